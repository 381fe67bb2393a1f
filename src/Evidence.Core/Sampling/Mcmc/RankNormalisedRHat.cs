using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>
/// The R-hat of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021): the larger of the split R-hats of the ranks'
/// normal scores, and of those of the distances from the median. So it sees chains that differ in scale, and needs no
/// finite variance.
/// </summary>
internal static class RankNormalisedRHat
{
    /// <summary>
    /// Longer half chains are thinned to this, which keeps the sort quick and moves R-hat by about 1/1000.
    /// </summary>
    private const int LongestHalf = 500;

    /// <summary>Values go chain after chain. It is +∞ if the chains are too short to tell.</summary>
    public static double Of(ReadOnlySpan<double> values, int[] lengths)
    {
        (double[] halves, int[] halfLengths) = Split(values, lengths);
        if (halves.Length == 0)
            return double.PositiveInfinity;
        if (Autocorrelation.IsConstant(halves))
            return 1;
        int[] order = Arrays.Order(halves);
        double median = (halves[order[(halves.Length - 1) / 2]] + halves[order[halves.Length / 2]]) / 2;
        double bulk = Plain(NormalScores(halves, order), halfLengths);
        if (!double.IsFinite(median))
            return bulk;
        double[] distances = Array.ConvertAll(halves, value => Math.Abs(value - median));
        return Math.Max(bulk, Plain(NormalScores(distances, Folded(order, distances)), halfLengths));
    }

    /// <summary>The two halves of each chain, one after another, without the middle value of an odd one.</summary>
    private static (double[] Values, int[] Lengths) Split(ReadOnlySpan<double> values, int[] lengths)
    {
        List<double> halves = [];
        List<int> halfLengths = [];
        for (int chain = 0, start = 0; chain < lengths.Length; start += lengths[chain++])
        {
            int half = lengths[chain] / 2;
            int kept = Math.Min(half, LongestHalf);
            for (int side = 0; side < 2 && half >= 2; side++)
            {
                ReadOnlySpan<double> part = values.Slice(start + side * (lengths[chain] - half), half);
                for (long i = 0; i < kept; i++)
                    halves.Add(part[(int)(i * half / kept)]);
                halfLengths.Add(kept);
            }
        }
        return ([.. halves], [.. halfLengths]);
    }

    /// <summary>The order of the distances, by merging the sorted values inwards from their two ends.</summary>
    [MethodImpl(Simd.Hot)]
    private static int[] Folded(int[] order, double[] distances)
    {
        int[] folded = new int[order.Length];
        int low = 0;
        int high = order.Length - 1;
        for (int rank = order.Length - 1; rank >= 0; rank--)
            folded[rank] = distances[order[low]] > distances[order[high]] ? order[low++] : order[high--];
        return folded;
    }

    /// <summary>Φ⁻¹((r − 3/8)/(n + 1/4)) for ranks r from 1, where tied values share their mean rank.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] NormalScores(double[] values, int[] order)
    {
        double[] scores = new double[values.Length];
        for (int start = 0, end; start < order.Length; start = end)
        {
            end = start + 1;
            while (end < order.Length && values[order[end]] == values[order[start]])
                end++;
            double rank = (start + 1 + end) / 2.0;
            for (int i = start; i < end; i++)
                scores[order[i]] = (rank - 0.375) / (values.Length + 0.25);
        }
        NormalQuantile.Of(scores, scores);
        return scores;
    }

    /// <summary>√(variance over all chains / variance within them).</summary>
    private static double Plain(double[] values, int[] lengths)
    {
        double[] means = new double[lengths.Length];
        double within = 0;
        double varianceOfMeans = 0;
        for (int chain = 0, start = 0; chain < lengths.Length; start += lengths[chain++])
        {
            ReadOnlySpan<double> part = values.AsSpan(start, lengths[chain]);
            double variance = Statistics.Variance(part);
            means[chain] = Statistics.Mean(part);
            within += variance;
            varianceOfMeans += variance / part.Length;
        }
        double total = within - varianceOfMeans + means.Length * Statistics.Variance(means);
        return Autocorrelation.IsConstant(values) ? 1 : Math.Sqrt(total / within);
    }
}
