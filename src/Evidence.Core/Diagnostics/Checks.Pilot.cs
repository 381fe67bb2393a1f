namespace Evidence.Diagnostics;

internal static partial class Checks
{
    /// <summary>
    /// A pilot's draws are not independent, so its error is about twice what it would be if they were.
    /// </summary>
    private const double PilotErrorFactor = 2;

    /// <summary>A gap within the default tolerance is not worth a finding, however small the errors.</summary>
    private const double SlightGap = 0.02;

    /// <summary>Equal weights may differ by this much in their logarithms, from rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The pilot's error is the one that independent draws would give.</summary>
    public static Finding[] Agreement(Estimate estimate, Estimate pilot)
    {
        double? error = Errors.Combine(estimate.StandardError, PilotErrorFactor * pilot.StandardError);
        double gap = Math.Abs(estimate.LogValue - pilot.LogValue);
        return gap > Thresholds.StandardErrors * error + SlightGap ? [Findings.PilotDisagrees(pilot.LogValue)] : [];
    }

    /// <summary>
    /// Where posterior draws outweigh every draw of the proposal, that proposal never went, and the estimate lacks
    /// their mass.
    /// </summary>
    public static Finding[] Coverage(Series logWeights, Population posterior, Density proposal)
    {
        double heaviest = Simd.Max(logWeights.Values);
        return Missed(
            new Series(posterior.LogTargets()).Over(proposal.LogAt(posterior.Points)),
            logWeight => logWeight > heaviest + Rounding,
            "posterior",
            "low"
        );
    }

    /// <summary>
    /// An estimate that divides by the chains' view of the prior is too high by the fraction of the prior that lies
    /// below all their draws.
    /// </summary>
    public static Finding[] Depth(Population chains, Population prior)
    {
        double[] positive = [.. prior.LogLikelihoods.ToArray().Where(double.IsFinite)];
        double lowest = chains
            .LogLikelihoods.ToArray()
            .Where(double.IsFinite)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
        return Missed(new(positive), logLikelihood => logLikelihood < lowest, "prior", "high");
    }

    /// <summary>Ratios of two normalised densities average 1, unless the draws miss part of the upper one.</summary>
    public static Finding[] Normalised(Series logRatios)
    {
        Estimate mean = Aggregate.Mean(logRatios);
        bool averagesOne = mean.LogValue > -Thresholds.StandardErrors * mean.StandardError - Thresholds.NegligibleMass;
        return averagesOne ? [] : [Findings.NormaliserMissed];
    }

    private static Finding[] Missed(Series values, Func<double, bool> isMissed, string whole, string direction)
    {
        double fraction = Statistics.Mean(values.Select(value => isMissed(value) ? 1 : 0).Values);
        return fraction > Thresholds.NegligibleMass ? [Findings.MassBeyondDraws(fraction, whole, direction)] : [];
    }
}
