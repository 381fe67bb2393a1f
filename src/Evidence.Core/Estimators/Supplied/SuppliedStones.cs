namespace Evidence.Estimators;

/// <summary>
/// The evidence from stepping stones that another tool has already summed. With no draws, only the spread between
/// independent runs shows the error.
/// </summary>
internal static class SuppliedStones
{
    public static Outcome Run(StoneRatios run)
    {
        int runs = run.LogRatios.Length;
        double[] totals = Array.ConvertAll(run.LogRatios, logRatios => logRatios.Sum());
        // Each run is unbiased for Z, not for its logarithm.
        double logEvidence = LogSpace.Sum(totals) - Math.Log(runs);
        if (runs == 1)
            return new(new(logEvidence, null), [Findings.OneRun]);

        // The stones are nearly independent, so their variances add. The totals show what they have in common.
        double[] variances =
        [
            .. run.Powers.Select(
                (_, stone) => Statistics.Variance(Array.ConvertAll(run.LogRatios, each => each[stone]))
            ),
        ];
        double variance = Math.Max(variances.Sum(), Statistics.Variance(totals));
        Estimate estimate = new(logEvidence, StudentFactor(variances, runs) * Errors.Root(variance / runs));
        bool agree = variance > 0 && Math.Sqrt(variance) <= Thresholds.RunSpread;
        return new(estimate, agree ? [] : [Findings.RunsDisagree(totals.Max() - totals.Min(), Math.Sqrt(variance))]);
    }

    /// <summary>
    /// A few stones hold most of the variance, so it has few degrees of freedom (Satterthwaite, 1946). This is
    /// Student's 97.5 % point over the normal's, so that two errors still cover 95 %.
    /// </summary>
    private static double StudentFactor(double[] variances, int runs)
    {
        double freedom = (runs - 1) * Math.Pow(variances.Sum(), 2) / Simd.Dot(variances, variances);
        double normal = NormalQuantile.Of(0.975);
        return Prior.StudentT(double.IsNormal(freedom) ? freedom : 1, 0, 1).FromNormal(normal) / normal;
    }
}
