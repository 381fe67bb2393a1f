namespace Evidence.Sampling;

/// <summary>How well Markov chains mix. Values go chain after chain.</summary>
internal static class Autocorrelation
{
    private const int LongestChain = 1024;

    /// <summary>
    /// The integrated autocorrelation time, at least 1, by Geyer's (1992) initial monotone sequence. Deviations are
    /// from the mean of all chains, so a chain that sits apart shows as a correlation that never dies.
    /// </summary>
    public static double Time(ReadOnlySpan<double> values, int[] lengths)
    {
        if (values.Length < 2 || IsConstant(values))
            return 1;
        double squares = Statistics.Variance(values) * (values.Length - 1);
        if (!double.IsFinite(squares))
            return 1;

        double[][] chains = BlockSums(values, lengths);
        double total = -Products(chains, 0),
            previous = double.PositiveInfinity;
        for (int lag = 0; lag < LongestChain; lag += 2)
        {
            double pair = Math.Min(previous, Products(chains, lag) + Products(chains, lag + 1));
            if (pair <= 0)
                break;
            total += 2 * pair;
            previous = pair;
        }
        return Math.Max(1, total / squares);
    }

    /// <summary>Deviations that are only rounding would look like a correlation that never dies.</summary>
    public static bool IsConstant(ReadOnlySpan<double> values) =>
        Math.Sqrt(Statistics.Variance(values)) <= 1e-12 * Math.Abs(values[0]);

    /// <summary>
    /// Sums of neighbouring deviations have the same total, and keep the cost in proportion to the draws.
    /// </summary>
    private static double[][] BlockSums(ReadOnlySpan<double> values, int[] lengths)
    {
        int block = (lengths.Max() + LongestChain - 1) / LongestChain;
        double mean = Statistics.Mean(values);
        double[][] chains = new double[lengths.Length][];
        for (int chain = 0, start = 0; chain < lengths.Length; start += lengths[chain++])
        {
            chains[chain] = new double[(lengths[chain] + block - 1) / block];
            for (int i = 0; i < lengths[chain]; i++)
                chains[chain][i / block] += values[start + i] - mean;
        }
        return chains;
    }

    private static double Products(double[][] chains, int lag)
    {
        double total = 0;
        foreach (double[] chain in chains)
            if (chain.Length > lag)
                total += Simd.Dot(chain.AsSpan(lag), chain);
        return total;
    }
}
