namespace Evidence.Sampling;

/// <summary>A rule for resampling particles with these log weights.</summary>
internal delegate Resampling Resampler(RandomKey key, double[] logWeights);

/// <summary>The particle that each new one copies, and the new log weights.</summary>
internal sealed record Resampling(int[] Ancestors, double[] LogWeights)
{
    /// <summary>Systematic resampling. Each copy takes the mean weight, so that the mean is unchanged.</summary>
    public static Resampling Systematic(RandomKey key, double[] logWeights, int count) =>
        new(Sample.Resample(key, logWeights, count), Arrays.Filled(count, LogSpace.Mean(logWeights)));

    /// <summary>Resamples within each island of particles that asks for it, so that islands stay independent.</summary>
    public static Resampler InIslands(int size, Func<double[], bool> isNeeded) =>
        (key, logWeights) =>
        {
            List<int> ancestors = [];
            List<double> results = [];
            foreach (double[] island in logWeights.Chunk(size))
            {
                int first = ancestors.Count;
                Resampling resampling =
                    Simd.Max(island) > double.NegativeInfinity && isNeeded(island)
                        ? Systematic(key.Split(first), island, size)
                        : new([.. Enumerable.Range(0, size)], island);
                ancestors.AddRange(resampling.Ancestors.Select(ancestor => first + ancestor));
                results.AddRange(resampling.LogWeights);
            }
            return new([.. ancestors], [.. results]);
        };
}
