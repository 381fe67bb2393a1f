namespace Evidence.Estimators;

/// <summary>The estimate of two-way annealing, and the tests that it must pass to be called reliable.</summary>
internal static class HamiltonianChecks
{
    /// <summary>
    /// A bridge centred this far above ln Z is nearly the forward runs' own mean, which needs no chains and so no
    /// mixing, but has bounded terms and so an error that holds.
    /// </summary>
    private const double Tilt = 4;

    /// <summary>
    /// A rare heavy forward run raises the gap's error with the gap, so three errors above are as rare as four below.
    /// </summary>
    private const double ErrorsAbove = 3;

    /// <summary>A gap of less than this fraction of the tolerance is harmless.</summary>
    private const double HarmlessGap = 0.25;

    /// <summary>
    /// Above this variance of the estimate for each pair of runs, only a tenth of them are where both sets meet.
    /// </summary>
    private const double PoorOverlap = 10;

    public static Outcome Conclude(TwoWayAnnealing run, double tolerance)
    {
        Series backward = run.Backward;
        Series forward = new(run.Forward);
        FixedPoint bridge = run.Bridge;
        Population draws = run.Kept!.Draws;
        Weights weights = run.Kept.Weights;
        bool overlaps =
            bridge.IsConverged
            && Math.Pow(bridge.Estimate.StandardError ?? double.NaN, 2) * backward.Count < PoorOverlap;
        double rHat = run.Moments.RHat();
        double divergent = (double)run.Divergences / run.Trajectories;
        Finding[] findings =
        [
            .. rHat <= Thresholds.RHat ? [] : new[] { Findings.HamiltonianNotMixed(rHat) },
            .. run.HasDiverged ? new[] { Findings.Diverged(divergent) } : [],
            .. overlaps
                ? Directions(backward, forward, bridge.Estimate.LogValue, tolerance)
                : [Findings.DirectionsApart],
            .. AutoChecks.Walls(run.Path.Target, draws, weights),
        ];
        return new(bridge.Estimate, findings) { Draws = draws, Weights = weights };
    }

    /// <summary>
    /// By Crooks's relation, a bridge centred anywhere gives the same Z. If the chains miss part of the posterior, the
    /// usual one is too low, and one that leans on the heaviest forward runs lies above it.
    /// </summary>
    public static Finding[] Directions(Series backward, Series forward, double logEvidence, double tolerance)
    {
        BridgeFractions usual = new(backward, forward, logEvidence);
        BridgeFractions tilted = new(backward, forward, logEvidence + Tilt);
        Estimate ofForward = Aggregate.Ratio(new(tilted.TargetFractionAtProposal), usual.TargetFractionAtProposal);
        Estimate ofBackward = Aggregate.Ratio(
            backward.With(tilted.ProposalFractionAtTarget),
            usual.ProposalFractionAtTarget
        );
        Estimate ratio = Aggregate.Quotient(ofForward, ofBackward);
        double gap = ratio.LogValue + Tilt;
        double errors = gap > 0 ? ErrorsAbove : Thresholds.StandardErrors;
        return Math.Abs(gap) <= errors * ratio.StandardError + HarmlessGap * tolerance
            ? []
            : [Findings.DirectionsDisagree(gap)];
    }
}
