namespace Evidence.Stages;

public static partial class Aggregate
{
    /// <summary>
    /// Σ ln mean ℓ^(βₖ₊₁ − βₖ) (Xie, Lewis, Fan, Kuo and Chen, 2011), from ln ℓ at independent runs at rising powers
    /// βₖ. The run at the last power is not used, and may be left out. For a path from q₂ to q₁, give ln(q₁/q₂) in
    /// place of ln ℓ.
    /// </summary>
    public static Estimate SteppingStones(double[] powers, Series[] logLikelihoods)
    {
        RequireLadder(powers, logLikelihoods, mayLackLast: true);
        Estimate total = new(0, 0);
        for (int k = 0; k + 1 < powers.Length; k++)
            total = Product(total, Mean(Raised(logLikelihoods[k], powers[k + 1] - powers[k])));
        return total;
    }

    /// <summary>
    /// ∫ mean ln ℓ dβ by a rule, from ln ℓ at independent runs at rising powers. The error leaves out the rule's own
    /// bias. Where the first run meets zero likelihood, its means are over the rest and ln of their fraction is added.
    /// </summary>
    public static Estimate Quadrature(double[] powers, Series[] logLikelihoods, QuadratureRule rule)
    {
        RequireLadder(powers, logLikelihoods, mayLackLast: false);
        Series[] influences = new Series[powers.Length];
        double total = 0;
        for (int k = 0; k < powers.Length; k++)
        {
            double below = k == 0 ? 0 : powers[k] - powers[k - 1],
                above = k + 1 == powers.Length ? 0 : powers[k + 1] - powers[k];
            double ofMean = rule == QuadratureRule.Rectangle ? above : (below + above) / 2;
            double ofVariance = rule == QuadratureRule.Corrected ? (above * above - below * below) / 12 : 0;

            Series positive = logLikelihoods[k].Select(value => double.IsNegativeInfinity(value) ? 0 : 1);
            double fraction = Statistics.Mean(positive.Values);
            if (k > 0 && fraction < 1)
                throw new EvidenceException(
                    $"A draw at power {Format.Number(powers[k])} has zero likelihood, "
                        + "which only a draw of the prior can."
                );
            (double mean, double variance) = Statistics.Moments(
                logLikelihoods[k].Values,
                positive.Select(one => one / (fraction * positive.Count)).Values
            );
            total += Math.Log(fraction) + ofMean * mean + ofVariance * variance;
            influences[k] = logLikelihoods[k]
                .Select(value =>
                    double.IsNegativeInfinity(value)
                        ? 0
                        : (1 + ofMean * (value - mean) + ofVariance * ((value - mean) * (value - mean) - variance))
                            / fraction
                );
        }
        return Sum(total, influences);
    }

    /// <summary>
    /// Σ ln(mean ℓ^(Δ/2) at the lower power / mean ℓ^(−Δ/2) at the upper). A run's two uses are correlated.
    /// </summary>
    internal static Estimate ChainedBridges(double[] powers, Series[] logLikelihoods)
    {
        RequireLadder(powers, logLikelihoods, mayLackLast: false);
        Series[] influences = new Series[powers.Length];
        double total = 0;
        for (int k = 0; k < powers.Length; k++)
        {
            Series up = Raised(logLikelihoods[k], (powers[Math.Min(k + 1, powers.Length - 1)] - powers[k]) / 2);
            Series down = Raised(logLikelihoods[k], (powers[Math.Max(k - 1, 0)] - powers[k]) / 2);
            total += LogMean(up) - LogMean(down);
            influences[k] = Difference(Relative(up), Relative(down));
        }
        return Sum(total, influences);
    }

    /// <summary>ln ℓ^power, with 0⁰ = 1.</summary>
    internal static Series Raised(Series logLikelihoods, double power)
    {
        double[] results = new double[logLikelihoods.Count];
        if (power != 0)
            Simd.AddScaled(results, power, logLikelihoods.Values);
        return logLikelihoods.With(results);
    }

    private static void RequireLadder(double[] powers, Series[] runs, bool mayLackLast)
    {
        if (powers.Length < 2 || !Ladder.IsRising(powers))
            throw new EvidenceException("A ladder needs at least two powers, in rising order.");
        if (runs.Length != powers.Length && !(mayLackLast && runs.Length == powers.Length - 1))
            throw new EvidenceException(
                $"The ladder has {powers.Length} powers, but there are log-likelihoods for {runs.Length}."
            );
        int bad = Array.FindIndex(runs, run => run.Count == 0 || !(Simd.Max(run.Values) < double.PositiveInfinity));
        if (bad >= 0)
            throw new EvidenceException(
                $"The log-likelihoods at power {Format.Number(powers[bad])} are missing, NaN or +∞."
            );
    }
}
