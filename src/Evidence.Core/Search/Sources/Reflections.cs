namespace Evidence.Search;

/// <summary>
/// Looks at mirror images of a mode. Factor loadings, weights and amplitudes often enter through products, so that a
/// run of them can change sign together at little or no cost.
/// </summary>
internal static class Reflections
{
    /// <summary>Every run of neighbouring axes is tried up to this dimension, which makes 780 of them.</summary>
    private const int MostForAllRuns = 40;

    /// <summary>The origin with runs of two or more coordinates negated. A scan of each axis sees the rest.</summary>
    public static Points Of(JointPrior prior, double[] origin)
    {
        int size = origin.Length;
        int[] edges =
            size <= MostForAllRuns
                ? [.. Enumerable.Range(0, size + 1)]
                : [.. prior.Parameters.Take(MostForAllRuns).Select(parameter => parameter.Axis), size];
        List<double> images = [];
        foreach (int start in edges)
        {
            foreach (int end in edges.Where(end => end >= start + 2))
                images.AddRange(origin.Select((value, axis) => axis >= start && axis < end ? -value : value));
        }
        return new(size, [.. images]);
    }
}
