namespace Evidence.Results;

/// <summary>
/// A model's derived quantities at the draws of a result. One that fails is left out with a note, as the run is sound.
/// </summary>
internal static class DerivedDraws
{
    public static EvidenceResult AddTo(EvidenceResult result, Model model, IScheduler scheduler)
    {
        if (model.Parts.Derivations.Count == 0 || result.Posterior is not { Source: not null } posterior)
            return result;
        PointBatch draws = new(model.Prior.Layout, posterior.Values, 0, posterior.Count) { Scheduler = scheduler };
        HashSet<string> taken = [.. model.Prior.Layout.Slots.Select(slot => slot.Name), .. posterior.Names];
        List<DerivedValues> quantities = [];
        List<Finding> findings = [.. result.Findings];
        foreach (Derivation derivation in model.Parts.Derivations)
        {
            try
            {
                foreach (DerivedValues quantity in derivation.At(draws))
                {
                    if (taken.Add(quantity.Name))
                        quantities.Add(quantity);
                    else
                        findings.Add(Findings.DerivedFailed(quantity.Name, "Its name is declared twice."));
                }
            }
            catch (EvidenceException error)
            {
                findings.Add(Findings.DerivedFailed(derivation.Name, error.Message));
            }
        }
        foreach (DerivedValues quantity in quantities)
        {
            int[] undefined = Arrays.Where(draws.Count, i => !double.IsFinite(Simd.Sum(quantity.Values[i])));
            if (undefined.Length > 0)
                findings.Add(
                    Findings.DerivedUndefined(quantity.Name, Simd.Sum(Arrays.Pick(posterior.WeightSpan, undefined)))
                );
        }
        return result with { Findings = findings, Posterior = posterior.WithDerived(Joined(quantities, posterior)) };
    }

    private static Posterior Joined(List<DerivedValues> quantities, Posterior posterior)
    {
        Layout layout = quantities.Aggregate(Layout.Empty, (before, quantity) =>
            before.Add(quantity.Name, quantity.Values.Dimension, quantity.IsVector)
        );
        Points values = new(posterior.Count, layout.Length);
        string[] names = layout.ValueNames();
        foreach ((Slot slot, DerivedValues quantity) in layout.Slots.Zip(quantities))
        {
            for (int i = 0; i < values.Count; i++)
                quantity.Values[i].CopyTo(values.Row(i)[slot.Offset..]);
            quantity.Labels?.Select(label => $"{slot.Name}[{label}]").ToArray().CopyTo(names, slot.Offset);
        }
        return new(names, values, [.. posterior.WeightSpan]);
    }
}
