namespace Evidence.Estimators;

/// <summary>
/// Locally restricted reverse importance sampling: the fraction of q's draws in a high-density region, over the
/// posterior mean of q/π within it.
/// </summary>
public sealed record LocalReverse : TwoProposalMethod
{
    internal override MethodDescription Description =>
        new(
            "local-reverse",
            Families.TwoProposals,
            "chains that mix",
            "When the proposal's tails are too heavy for reverse-importance.",
            Families.Cap
        );

    /// <summary>
    /// From ln(q/π) at posterior draws, with −∞ for those outside the region, and 1 or 0 for each draw of q inside or
    /// outside it.
    /// </summary>
    public static Estimate Of(Series logReverseWeightsInside, Series isInside) =>
        Aggregate.Quotient(Aggregate.Mean(isInside.Select(Math.Log)), Aggregate.Mean(logReverseWeightsInside));

    private protected override Outcome Conclude(Pilot pilot, PairedRun run)
    {
        Func<double, double, bool> isInside = HighDensityRegion(pilot, run.Direct.Density);
        (Series below, Series above) = Terms(
            run,
            (target, proposal) => isInside(target, proposal) ? proposal - target : double.NegativeInfinity,
            (target, proposal) => isInside(target, proposal) ? 0 : double.NegativeInfinity
        );
        return Concluded(run, Of(below, above.Select(Math.Exp)), above, below);
    }
}
