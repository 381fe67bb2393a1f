namespace Evidence.Stan;

// What follows from the values of the probes.
internal sealed partial class PriorAudit
{
    /// <summary>Two sums of logarithms agree to this, even if one has a constant typed to a few digits.</summary>
    private const double Rounding = 1e-3;

    /// <summary>Up to this many constants, any of them may be the ones that the program adds itself.</summary>
    private const int MostSubsets = 16;

    /// <summary>What is known of the density, and the weight that each probe has in a run.</summary>
    /// <param name="values">What each probe came to, at each of some points. With none, nothing is corrected.</param>
    /// <param name="rejection">Why the program rejected one of the points that were tried, if it did.</param>
    public (InspectedDensity Density, int[] Weights) Conclude(double[][] values, string rejection = "")
    {
        int[] weights = new int[probes.Count];
        List<Finding> findings = [.. read];
        if (rejection.Length > 0)
            findings.Add(Findings.PointsRejected.Saying($"The program rejects some points, saying \"{rejection}\"."));
        if (values.Length == 0)
        {
            if (probes.Count > 0)
                findings.Add(Findings.PriorUnchecked.Saying("The priors could not be checked.", Verdict.Suspect));
            return (new(findings), weights);
        }

        double[] first = values[0];
        findings.AddRange(coverages.Select(coverage => Miscounted(coverage, first)).OfType<Finding>());
        IEnumerable<string> improper =
            from coverage in coverages
            where first[coverage.Given] == 0 && first[coverage.Size] > 0
            where coverage.Otherwise is null && Supports.IsBox(coverage.Parameter)
            select coverage.Parameter.Name;

        Normaliser[] needed = [.. normalisers.Where(each => values.Any(at => Math.Abs(at[each.Probe]) > Rounding))];
        Normaliser[]? lacking = needed.Length == 0 ? [] : Lacking(needed, values);
        if (lacking is null)
            findings.Add(
                Findings.PriorNotNormalised.Saying(
                    string.Concat(needed.Select(each => $"{each.Cause}. "))
                        + $"That needs {Shown(needed.Sum(each => first[each.Probe]))} added to the log density, "
                        + $"but the program's own constants add {Shown(first[own!.Value])}."
                )
            );
        foreach ((int probe, string cause) in lacking ?? [])
        {
            bool isConstant = values.Length > 1 && values.All(at => Likelihood.Agree(at[probe], first[probe]));
            weights[probe] = isConstant ? 1 : 0;
            findings.Add(
                isConstant
                    ? Findings.PriorNormalised.Saying(
                        $"{cause}. To make that total 1, {Shown(first[probe])} was added to ln Z."
                    )
                    : Findings.PriorNotNormalised.Saying($"{cause}, by an amount that depends on other parameters.")
            );
        }
        return (new(findings) { Improper = [.. improper] }, weights);

        static string Shown(double value) => Format.Number(value, "G4");
    }

    /// <summary>Null if each element has one prior.</summary>
    private static Finding? Miscounted(Coverage coverage, double[] values)
    {
        (double given, double size) = (values[coverage.Given], values[coverage.Size]);
        string name = coverage.Parameter.Name;
        if (given > size)
            return Findings.PriorNotNormalised.Saying($"\"{name}\" is given more than one prior.");
        string seen =
            given == 0
                ? $"\"{name}\" has no prior."
                : $"Only {given} of the {size} elements of \"{name}\" have a prior.";
        return given == size ? null : coverage.Otherwise ?? Findings.PriorMissing.Saying(seen);
    }

    /// <summary>Those that the program's own constants do not stand for; null if they match none.</summary>
    private Normaliser[]? Lacking(Normaliser[] needed, double[][] values)
    {
        Normaliser[] Subset(int mask) => [.. needed.Where((_, i) => (mask >> i & 1) == 1)];
        IEnumerable<Normaliser[]> subsets =
            needed.Length > MostSubsets ? [Subset(0), needed] : Enumerable.Range(0, 1 << needed.Length).Select(Subset);
        return subsets.FirstOrDefault(left =>
            values.All(at => Math.Abs(needed.Except(left).Sum(each => at[each.Probe]) - at[own!.Value]) < Rounding)
        );
    }
}
