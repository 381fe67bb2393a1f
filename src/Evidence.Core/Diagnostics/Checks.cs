namespace Evidence.Diagnostics;

/// <summary>The checks that estimators share. Each gives a finding, or none when it passes.</summary>
internal static partial class Checks
{
    /// <summary>A bias of half the error lowers the coverage of two errors only from 95 % to 93 %.</summary>
    private const double BiasInErrors = 0.5;

    /// <summary>
    /// A step that keeps this fraction of its effective draws is sound, whatever its tail looks like.
    /// </summary>
    private const double SoundStepEfficiency = 0.25;

    /// <summary>Whether more draws of the same kind might lift this finding.</summary>
    public static bool FadesWithDraws(Finding finding) =>
        finding.Code is "few-draws" or "heavy-tail" or "chains-disagree" or "poor-overlap" or "missed-mass";

    public static Finding[] Mixing(double rHat) => rHat <= Thresholds.RHat ? [] : [Findings.NotMixed(rHat)];

    public static Finding[] Bridge(FixedPoint bridge) =>
        bridge.IsConverged ? Overlap(bridge.Estimate) : [Findings.NotConverged(bridge.Iterations)];

    /// <summary>
    /// For means of bounded terms, an error this large shows that only a handful of draws lie where two densities meet.
    /// </summary>
    public static Finding[] Overlap(Estimate estimate) =>
        estimate.StandardError <= Thresholds.OverlapError ? [] : [Findings.PoorOverlap];

    /// <summary>
    /// Each step of a ladder is an importance sample of the next temperature, and must be a sound one.
    /// </summary>
    public static Finding[] Steps(double[] powers, Series[] logLikelihoods) => Steps(powers, logLikelihoods, 1);

    /// <summary>Each step of a chain of bridges is two importance samples of its middle.</summary>
    public static Finding[] Bridges(double[] powers, Series[] logLikelihoods) =>
        Steps(powers, logLikelihoods, 0.5) is [Finding finding] ? [finding] : Steps(powers, logLikelihoods[1..], -0.5);

    /// <summary>
    /// A rule's bias is its gap to the chained bridge on the same draws, which has none. It must be small beside the
    /// error.
    /// </summary>
    public static Finding[] Discretisation(double[] powers, Series[] logLikelihoods, Estimate quadrature)
    {
        double gap = Math.Abs(quadrature.LogValue - Aggregate.ChainedBridges(powers, logLikelihoods).LogValue);
        return gap <= BiasInErrors * quadrature.StandardError + Thresholds.SlightWeight
            ? Bridges(powers, logLikelihoods)
            : [Findings.CoarseLadder.Saying($"The quadrature rule is off by about {Format.Number(gap, "G2")}.")];
    }

    /// <summary>
    /// Among many temperatures some tail will look heavy by chance, so a step fails only if it also keeps less than
    /// this fraction of the effective size.
    /// </summary>
    public static bool IsWeakStep(Series logWeights, double soundEfficiency = SoundStepEfficiency) =>
        Weight.FromLogs(logWeights.Values).EffectiveSize() < soundEfficiency * logWeights.Count
        && Tail(logWeights).Length > 0;

    private static Finding[] Steps(double[] powers, Series[] runs, double stepFraction)
    {
        for (int step = 0; step + 1 < powers.Length; step++)
        {
            if (!IsWeakStep(Aggregate.Raised(runs[step], stepFraction * (powers[step + 1] - powers[step]))))
                continue;
            string from = Format.Number(powers[step], "G3");
            string to = Format.Number(powers[step + 1], "G3");
            return [Findings.CoarseLadder.Saying($"A few draws carry the step from power {from} to {to}.")];
        }
        return [];
    }
}
