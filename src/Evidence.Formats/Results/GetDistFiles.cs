using System.Text.RegularExpressions;

namespace Evidence.Formats;

/// <summary>Posterior draws as the files that GetDist loads from a root name.</summary>
internal static partial class GetDistFiles
{
    private const string Chain = ".txt";

    /// <summary>
    /// The chain, the names, the ranges and the properties. The path is the root, with or without .txt.
    /// </summary>
    public static string[] PathsOf(string path) =>
        Array.ConvertAll([Chain, ".paramnames", ".ranges", ".properties.ini"], ending => RootOf(path) + ending);

    public static string RootOf(string path) =>
        path.EndsWith(Chain, StringComparison.Ordinal) ? path[..^Chain.Length] : path;

    public static void Write(Posterior posterior, string path)
    {
        string[] paths = PathsOf(path);
        Column[] columns = Columns(posterior);
        double largest = Simd.Max(posterior.WeightSpan);
        AtomicFile.WriteNumbers(paths[0], ' ', [], posterior.Count, row =>
            [
                posterior.WeightSpan[row] / largest,
                MinusLogPosterior(posterior, row),
                .. columns.Select(column => column.Values[row]),
            ]
        );
        AtomicFile.WriteText(
            paths[1],
            string.Concat(columns.Select(column => $"{column.Name}{(column.IsDerived ? "*" : "")}\t{column.Label}\n"))
        );
        AtomicFile.WriteText(paths[2], string.Concat(columns.Select(column => $"{column.Name} {column.Range}\n")));

        // Unless told, GetDist takes rows for a Markov chain's, and may drop the first as burn-in.
        string sampler = posterior.AreEquallyWeighted ? "mcmc" : "uncorrelated";
        AtomicFile.WriteText(paths[3], $"sampler = {sampler}\nburn_removed = T\n");
    }

    /// <summary>
    /// GetDist has no use for a quantity that is not finite at every draw, so such a one is left out.
    /// </summary>
    private static Column[] Columns(Posterior posterior)
    {
        HashSet<string> taken = [];
        List<Column> columns = [];
        foreach ((int place, string name) in posterior.AllNames.Index())
        {
            bool isParameter = place < posterior.Names.Count;
            double[] values = isParameter
                ? posterior.Values.Column(place)
                : posterior.DerivedDraws!.Values.Column(place - posterior.Names.Count);
            if (!Array.TrueForAll(values, double.IsFinite))
                continue;
            string plain = NotWord().Replace(name, "_").Trim('_') is { Length: > 0 } word ? word : "p";
            while (!taken.Add(plain))
                plain += "_";
            Parameter? parameter = isParameter
                ? posterior.Source?.Model.Prior.Parameters.First(one => place < one.Slot.Offset + one.Slot.Length)
                : null;
            bool isDerived = !isParameter || (parameter is not null && !IsSampled(parameter, place));
            columns.Add(new(plain, LabelOf(name), RangeOf(parameter), isDerived, values));
        }

        // GetDist expects the derived ones last.
        return [.. columns.OrderBy(column => column.IsDerived)];
    }

    /// <summary>A fixed value has no coordinate, and nor has the last share of a Dirichlet.</summary>
    private static bool IsSampled(Parameter parameter, int place) =>
        (place - parameter.Slot.Offset) % parameter.Prior.Family.Length < parameter.Prior.Family.Dimension;

    /// <summary>
    /// LaTeX for a name, with a vector's index as a subscript. Nothing of the name is read as a command.
    /// </summary>
    private static string LabelOf(string name)
    {
        Match element = Element().Match(name);
        string stem = NotWord().Replace(element.Success ? element.Groups[1].Value : name, " ").Trim();
        return $"\\mathrm{{{stem.Replace("_", "\\_").Replace(" ", "\\ ")}}}"
            + (element.Success ? $"_{{{element.Groups[2].Value}}}" : "");
    }

    /// <summary>The prior's bounds, with N for none, at which GetDist corrects its kernel estimates.</summary>
    private static string RangeOf(Parameter? parameter)
    {
        const string Unbounded = "N N";
        if (parameter is null)
            return Unbounded;
        Prior prior = parameter.Prior.Family is OrderedFamily ordered ? ordered.Each : parameter.Prior;
        return prior.Family switch
        {
            DirichletFamily => "0 1",
            LkjFamily => "-1 1",
            not ScalarFamily { IsDiscrete: false } => Unbounded,
            ScalarFamily { HasFixedSupport: false } when parameter.Dependent is not null => Unbounded,
            { } family when family.CircleOf(prior) is { } circle =>
                $"{Format.Number(circle.Low, "R")} {Format.Number(circle.High, "R")} periodic",
            _ => $"{End(-1)} {End(1)}",
        };

        // A map stops a rounding error short of its bound.
        string End(int side) =>
            Widening.Bound(prior, side) switch
            {
                double bound when Math.Abs(bound) < 1e-30 * Math.Abs(prior.FromNormal(0)) => "0",
                double bound when double.IsFinite(bound) => Format.Number(bound, "G14"),
                _ => "N",
            };
    }

    /// <summary>−ln(likelihood × prior), by which GetDist finds the best draw; 0 where it is not known.</summary>
    private static double MinusLogPosterior(Posterior posterior, int row) =>
        posterior.Source is ({ Prior: { } prior }, { } draws)
            ? prior.LogImproperFactor(draws.Points[row])
                - draws.LogLikelihoods[row]
                - prior.LogDensity(posterior.Values, row)
            : 0;

    [GeneratedRegex(@"\W+")]
    private static partial Regex NotWord();

    [GeneratedRegex(@"^(.*)\[([\d,]+)\]$")]
    private static partial Regex Element();

    private sealed record Column(string Name, string Label, string Range, bool IsDerived, double[] Values);
}
