using Evidence.Stages;

namespace Evidence;

/// <summary>The checks of the review's estimators. Each gives a finding, or none when it passes.</summary>
internal static partial class Checks
{
    public const double RHatLimit = 1.1;

    /// <summary>
    /// Weights whose variance looks infinite (k above 0.5) hide about k/(1 − k) times the share of the largest one, so
    /// they pass only while that share is slight. A chain that lingers on a draw multiplies its share.
    /// </summary>
    public static Finding[] Tail(Series logWeights)
    {
        double[] shares = LogSpace.Normalize(logWeights.Values);
        double largest = Simd.Max(shares), lingering = logWeights.Count / logWeights.With(shares).EffectiveSize();
        if (!(largest * lingering > 0.002)) return [];
        double size = 1 / (Simd.Dot(shares, shares) * lingering);
        if (size < 30)
        {
            return [Finding.Suspect(
                "few-draws",
                $"The estimate rests on about {Format.Number(Math.Max(size, 1), "F0")} of {Format.Count(shares.Length)} draws, so it and its error cannot be trusted. "
                + "Raise --max-evaluations, or use --method auto.")];
        }
        double shape = ParetoTail.Of(logWeights.Values).Shape;
        return shape > (largest * lingering > 0.005 ? 0.5 : ParetoTail.Limit) && size < 0.5 * shares.Length / lingering
            ? [Finding.Suspect(
                "heavy-tail",
                $"A few draws carry much of the weight (Pareto k = {Format.Number(shape, "F2")}), so ln Z may be further off than its error says. Use --method auto.")]
            : [];
    }

    public static Finding[] Mixing(double rHat) => rHat <= RHatLimit ? [] :
    [
        Finding.Suspect(
            "chains-disagree",
            $"The Markov chains have not mixed (R-hat = {Format.Number(rHat, "F2")}, above {Format.Number(RHatLimit)}). Raise --max-evaluations, or use --method auto."),
    ];

    /// <summary>An error this large means that only a handful of draws lie where the two densities meet.</summary>
    public static Finding[] Bridge(FixedPoint bridge) =>
        !bridge.IsConverged ? [Finding.Suspect("not-converged", $"The iteration had not settled after {Format.Count(bridge.Iterations)} rounds. Use --method auto.")]
        : bridge.Estimate.StandardError <= 0.2 ? []
        : [Finding.Suspect("poor-overlap", "The two sets of draws barely overlap, so the error cannot be trusted. Use more draws, or --method auto.")];

    /// <summary>Each step of a ladder is an importance sample of the next rung, and must be a sound one.</summary>
    public static Finding[] Steps(double[] powers, Series[] logLikelihoods)
    {
        for (int rung = 0; rung + 1 < powers.Length; rung++)
        {
            Series steps = Aggregate.Raised(logLikelihoods[rung], powers[rung + 1] - powers[rung]);
            if (Tail(steps).Length > 0)
                return [CoarseLadder($"A few draws carry the step from power {Format.Number(powers[rung], "G3")} to {Format.Number(powers[rung + 1], "G3")}")];
        }
        return [];
    }

    /// <summary>A rule's bias is its gap to the chained bridge on the same draws, which has none. It must be small beside the error.</summary>
    public static Finding[] Discretisation(double[] powers, Series[] logLikelihoods, Estimate quadrature)
    {
        double gap = Math.Abs(quadrature.LogValue - Aggregate.ChainedBridges(powers, logLikelihoods).LogValue);
        return gap <= 0.5 * quadrature.StandardError + 0.002
            ? Steps(powers, logLikelihoods)
            : [CoarseLadder($"The quadrature rule is off by about {Format.Number(gap, "G2")}")];
    }

    private static Finding CoarseLadder(string sign) => Finding.Suspect("coarse-ladder", $"{sign}. Use more rungs, closer together near power 0, or more draws at each.");
}
