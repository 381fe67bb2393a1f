using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>Points to fit a density to.</summary>
/// <param name="Points">Distinct points.</param>
/// <param name="Weights">Their positive weights, which sum to 1 over a whole set.</param>
/// <param name="RelativeEfficiency">
/// The part of their effective size that is left after autocorrelation, at most 1.
/// </param>
internal sealed record WeightedPoints(Points Points, double[] Weights, double RelativeEfficiency)
{
    /// <summary>
    /// Points below this fraction of the mean weight are dropped: together they hold no more than it.
    /// </summary>
    private const double NegligibleWeight = 1e-6;

    /// <summary>
    /// Drops points of no weight, and merges the runs of equal points that a Markov chain leaves when it stays put.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static WeightedPoints Of(Points points, ReadOnlySpan<double> weights, double relativeEfficiency = 1)
    {
        int[] kept = new int[points.Count];
        double[] keptWeights = new double[points.Count];
        double scale = 1 / Simd.Sum(weights);
        int count = 0;
        for (int i = 0; i < points.Count; i++)
        {
            if (!(weights[i] * scale > NegligibleWeight / points.Count))
                continue;
            if (count == 0 || !points[i].SequenceEqual(points[kept[count - 1]]))
            {
                kept[count] = i;
                count++;
            }
            keptWeights[count - 1] += weights[i] * scale;
        }
        return new(points.Pick(kept.AsSpan(0, count)), keptWeights[..count], relativeEfficiency);
    }

    public double EffectiveSize => RelativeEfficiency * Math.Pow(Simd.Sum(Weights), 2) / Simd.Dot(Weights, Weights);

    public WeightedPoints Pick(ReadOnlySpan<int> indices) =>
        new(Points.Pick(indices), Arrays.Pick(Weights, indices), RelativeEfficiency);

    /// <summary>At most about <paramref name="count"/> of the points, by systematic resampling.</summary>
    [MethodImpl(Simd.Hot)]
    public WeightedPoints Thinned(int count)
    {
        if (Points.Count <= count)
            return this;
        int[] kept = new int[count + 1];
        double[] keptWeights = new double[count + 1];
        double below = 0.5;
        double scale = count / Simd.Sum(Weights);
        int length = 0;
        for (int i = 0; i < Points.Count; i++)
        {
            int copies = (int)(below + Weights[i] * scale) - (int)below;
            below += Weights[i] * scale;
            if (copies > 0)
            {
                kept[length] = i;
                keptWeights[length] = (double)copies / count;
                length++;
            }
        }
        WeightedPoints thinned = new(Points.Pick(kept.AsSpan(0, length)), keptWeights[..length], 1);
        return thinned with { RelativeEfficiency = 1 / (1 + thinned.EffectiveSize / EffectiveSize) };
    }
}
