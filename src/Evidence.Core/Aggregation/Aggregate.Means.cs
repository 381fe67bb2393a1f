namespace Evidence.Stages;

public static partial class Aggregate
{
    /// <summary>ln of the mean of weights given as logarithms, with an error that allows for autocorrelation.</summary>
    public static Estimate Mean(Series logWeights) => Sum(LogMean(logWeights), Relative(logWeights));

    /// <summary>
    /// ln of the harmonic mean of weights given as logarithms. For π/f at posterior draws it is reverse importance
    /// sampling.
    /// </summary>
    public static Estimate HarmonicMean(Series logWeights) =>
        Quotient(new(0, 0), Mean(logWeights.Select(value => -value)));

    /// <summary>ln(Σ numerators / Σ denominators) over the same draws, from their logarithms.</summary>
    public static Estimate Ratio(Series logNumerators, double[] logDenominators)
    {
        Series below = logNumerators.With(logDenominators);
        return Sum(LogMean(logNumerators) - LogMean(below), Difference(Relative(logNumerators), Relative(below)));
    }

    /// <summary>Of two independent estimates.</summary>
    internal static Estimate Product(Estimate first, Estimate second) =>
        new(
            first.LogValue + second.LogValue,
            first.StandardError is double one && second.StandardError is double other ? double.Hypot(one, other) : null
        );

    /// <summary>Of two independent estimates.</summary>
    internal static Estimate Quotient(Estimate above, Estimate below) =>
        Product(above, below with { LogValue = -below.LogValue });

    /// <summary>ln of the fraction of the draws that pass a test.</summary>
    internal static Estimate Fraction(Series values, Func<double, bool> test) =>
        Mean(values.Select(value => test(value) ? 0 : double.NegativeInfinity));

    /// <summary>ln of the fraction of independent draws whose likelihood is positive.</summary>
    internal static Estimate PositiveFraction(Population draws) =>
        Fraction(new([.. draws.LogLikelihoods]), double.IsFinite);

    /// <summary>
    /// A value whose error is, to first order, a sum of the means of these independent series (the delta method).
    /// </summary>
    internal static Estimate Sum(double logValue, params ReadOnlySpan<Series> influences)
    {
        double variance = 0;
        foreach (Series influence in influences)
            variance += influence.VarianceOfMean();
        return new(logValue, double.IsFinite(logValue) && double.IsFinite(variance) ? Math.Sqrt(variance) : null);
    }

    /// <summary>Each weight over the mean weight: its influence on ln of that mean.</summary>
    private static Series Relative(Series logWeights)
    {
        double[] relative = new double[logWeights.Count];
        Simd.AddScaled(relative, relative.Length, LogSpace.Normalize(logWeights.Values));
        return logWeights.With(relative);
    }

    private static Series Difference(Series first, Series second)
    {
        double[] difference = [.. first.Values];
        Simd.AddScaled(difference, -1, second.Values);
        return first.With(difference);
    }

    private static double LogMean(Series logWeights) =>
        logWeights.Count == 0 ? throw new EvidenceException("There are no weights to average.")
        : Simd.Max(logWeights.Values) < double.PositiveInfinity ? LogSpace.Mean(logWeights.Values)
        : throw new EvidenceException(
            "A log weight is NaN or +∞. Check that no draw lies where the density it came from is zero."
        );
}
