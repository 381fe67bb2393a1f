namespace Evidence.Estimators;

/// <summary>
/// Locally restricted importance sampling: the mean of π/q within a high-density region, over the fraction of posterior
/// draws in it.
/// </summary>
public sealed record LocalImportance : TwoProposalMethod
{
    internal override MethodDescription Description =>
        new(
            "local-importance",
            Families.TwoProposals,
            "chains that mix",
            "When the proposal's tails are too light for importance.",
            Families.Cap
        );

    /// <summary>
    /// From ln(π/q) at draws of q, with −∞ for those outside the region, and 1 or 0 for each posterior draw inside or
    /// outside it.
    /// </summary>
    public static Estimate Of(Series logWeightsInside, Series isInside) =>
        Aggregate.Quotient(Aggregate.Mean(logWeightsInside), Aggregate.Mean(isInside.Select(Math.Log)));

    private protected override Outcome Conclude(Pilot pilot, PairedRun run)
    {
        Func<double, double, bool> isInside = HighDensityRegion(pilot, run.Direct.Density);
        (Series below, Series above) = Terms(
            run,
            (target, proposal) => isInside(target, proposal) ? 0 : double.NegativeInfinity,
            (target, proposal) => isInside(target, proposal) ? target - proposal : double.NegativeInfinity
        );
        return Concluded(run, Of(above, below.Select(Math.Exp)), above, below);
    }
}
