namespace Evidence.Estimators;

/// <summary>Another sampler's draws of a joint density, which its files hold as the user's own values.</summary>
internal static class JointDraws
{
    /// <summary>A model that only names the columns to be read.</summary>
    public static Model Columns(Model model) =>
        model.Parts.Joint switch
        {
            null => model,
            { Inverse: { } inverse } => inverse.Values.Slots.Aggregate(Model.Named(model.Name), (before, slot) =>
                slot.IsVector
                    ? before.Parameter(slot.Name, slot.Length, Prior.Improper.Flat)
                    : before.Parameter(slot.Name, Prior.Improper.Flat)
            ),
            _ => throw new EvidenceException(
                $"The joint density \"{model.Name}\" gives no way from draws to its own values."
            ),
        };

    /// <summary>The draws in the density's coordinates, and the model over a stand-in prior that covers them.</summary>
    public static (PosteriorRun Run, Model Model) Unconstrained(PosteriorRun run, Model model)
    {
        (Layout layout, Func<PointBatch, Points> invert) = model.Parts.Joint!.Inverse!.Value;
        Points free = invert(new(layout, run.Values, 0, run.Values.Count)),
            finite = free.Pick(Arrays.Where(free.Count, i => double.IsFinite(Simd.Sum(free[i]))));
        return (
            run with
            {
                Names = model.Prior.Layout.ValueNames(),
                Values = free,
                Draws = run.Draws with { Locate = rows => free.Pick(rows) },
            },
            JointSurvey.Covering(model, finite)
        );
    }
}
