namespace Evidence.Numerics;

/// <summary>Moments and quantiles of one variable.</summary>
internal static class Statistics
{
    public static double Mean(ReadOnlySpan<double> values) => Simd.Sum(values) / values.Length;

    /// <summary>With divisor n − 1.</summary>
    public static double Variance(ReadOnlySpan<double> values)
    {
        double mean = Mean(values),
            squares = 0;
        foreach (double value in values)
            squares += (value - mean) * (value - mean);
        return squares / (values.Length - 1);
    }

    /// <summary>For shares that sum to 1. A value with no share is ignored, whatever it is.</summary>
    public static (double Mean, double Variance) Moments(ReadOnlySpan<double> values, ReadOnlySpan<double> shares)
    {
        // The weights sum to 1 only within rounding, which would give a constant a spread.
        if (values.Length > 0 && !values.ContainsAnyExcept(values[0]))
            return (values[0], 0);

        double mean = 0,
            variance = 0;
        for (int i = 0; i < values.Length; i++)
            if (shares[i] > 0)
                mean += shares[i] * values[i];
        for (int i = 0; i < values.Length; i++)
            if (shares[i] > 0)
                variance += shares[i] * (values[i] - mean) * (values[i] - mean);
        return (mean, variance);
    }

    /// <summary>For shares that sum to 1, at probabilities in rising order.</summary>
    public static double[] Quantiles(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> shares,
        params ReadOnlySpan<double> probabilities
    )
    {
        int[] order = Arrays.Order(values);
        double[] quantiles = new double[probabilities.Length];
        double below = shares[order[0]];
        for (int i = 0, rank = 0; i < quantiles.Length; i++)
        {
            while (below < probabilities[i] && rank + 1 < order.Length)
                below += shares[order[++rank]];
            quantiles[i] = values[order[rank]];
        }
        return quantiles;
    }
}
