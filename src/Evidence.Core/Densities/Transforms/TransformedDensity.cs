namespace Evidence.Densities;

/// <summary>A density over a transform's coordinates, seen from the old ones.</summary>
internal sealed class TransformedDensity(CoordinateTransform transform, Density inner) : Density(inner.Dimension)
{
    private CoordinateTransform Outer => transform;

    private Density Inner => inner;

    /// <summary>The parts of a mixture, with those under one transform joined, so that it is computed once.</summary>
    public static (double Weight, Density Density)[] Joined(IEnumerable<(double Weight, Density Density)> parts) =>
        [
            .. parts
                .GroupBy(part => (part.Density as TransformedDensity)?.Outer.Identity ?? new object())
                .Select(alike =>
                    alike.Count() == 1 ? alike.First() : (alike.Sum(part => part.Weight), Shared([.. alike]))
                ),
        ];

    private static TransformedDensity Shared((double Weight, Density Density)[] alike) =>
        new(
            ((TransformedDensity)alike[0].Density).Outer,
            new DensityMixture([.. alike.Select(part => (part.Weight, ((TransformedDensity)part.Density).Inner))])
        );

    internal override double[] LogAtBlock(Points points)
    {
        double[] results = new double[points.Count];
        Simd.AddScaled(results, 1, inner.LogAtBlock(transform.Forward(points, results)));
        // A point so extreme that the transform overflows is one that the density never gives.
        for (int i = 0; i < results.Length; i++)
            if (!double.IsFinite(results[i]))
                results[i] = double.NegativeInfinity;
        return results;
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals) =>
        transform.Inverse(inner.TransformBlock(selectors, normals));

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps) =>
        transform.Inverse(inner.ProposePcnBlock(key, transform.Forward(points, new double[points.Count]), steps));
}
