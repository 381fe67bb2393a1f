namespace Evidence.Sampling;

/// <summary>Lines through points, along which chains and climbs move.</summary>
internal static class Lines
{
    /// <summary>
    /// Normal steps with the covariance of one component, picked without regard to the chains' states.
    /// </summary>
    public static Points Directions(RandomKey key, NormalMixture shapes, int count)
    {
        int[][] members = Selection.Of([key.Uniform()], shapes.Weights).Members;
        Ellipsoid shape = shapes.Components[Array.FindIndex(members, picked => picked.Length > 0)];
        return shape.Steps(key.NormalPoints(count, shapes.Dimension));
    }

    /// <summary>Each point plus its own multiple of its own direction.</summary>
    public static Points Along(Points origins, Points directions, ReadOnlySpan<double> multiples)
    {
        Points results = origins.Slice(0, origins.Count);
        for (int i = 0; i < results.Count; i++)
            Simd.AddScaled(results.Row(i), multiples[i], directions[i]);
        return results;
    }
}
