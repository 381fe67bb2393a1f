using System.Runtime.CompilerServices;

namespace Evidence.Estimators;

/// <summary>
/// A bounded, properly weighted subset of a stream of weighted draws, by priority sampling (Duffield, Lund and Thorup):
/// those with the largest weight/uniform stay, and none weighs less than the best priority that was dropped.
/// </summary>
internal sealed record Reservoir(Population Draws, double[] LogWeights, double[] Priorities, double Threshold)
{
    /// <summary>
    /// About 16 MB of coordinates, but enough draws for tail quantiles and no more than a report needs.
    /// </summary>
    private const int Coordinates = 2_000_000,
        FewestKept = 2000,
        MostKept = 20_000;

    public Weights Weights => new(Array.ConvertAll(LogWeights, value => Math.Max(value, Threshold)));

    [MethodImpl(Simd.Hot)]
    public static Reservoir Add(Reservoir? kept, RandomKey key, Population draws, double[] logWeights)
    {
        double threshold = kept?.Threshold ?? double.NegativeInfinity;
        double[] priorities = [.. logWeights];
        Simd.AddScaled(priorities, -1, Metropolis.LogUniforms(key, draws.Count));
        Reservoir all = new Reservoir(draws, logWeights, priorities, threshold).Above(threshold);
        // Every second point of a Sobol sequence lies in one half of an axis, so thinning needs a random order.
        all = all.Pick(Arrays.Order(key.Split("order").Uniforms(all.Draws.Count)));
        if (kept is not null)
        {
            Population joined = Population.Concat(kept.Draws, all.Draws);
            all = new(
                joined,
                [.. kept.LogWeights, .. all.LogWeights],
                [.. kept.Priorities, .. all.Priorities],
                threshold
            );
        }

        // Dropping a quarter at a time spares a sort for every batch.
        int capacity = Math.Clamp(Coordinates / draws.Points.Dimension, FewestKept, MostKept);
        return all.Draws.Count <= capacity ? all : all.Above(Arrays.Sorted(all.Priorities)[^(capacity * 3 / 4)]);
    }

    private Reservoir Above(double threshold) =>
        Pick(Arrays.Where(Draws.Count, i => Priorities[i] > threshold)) with
        {
            Threshold = threshold,
        };

    private Reservoir Pick(ReadOnlySpan<int> indices) =>
        new(Draws.Pick(indices), Arrays.Pick(LogWeights, indices), Arrays.Pick(Priorities, indices), Threshold);
}
