namespace Evidence.Densities;

/// <summary>A density over a transform's coordinates, seen from the old ones.</summary>
internal sealed class TransformedDensity(CoordinateTransform transform, Density inner) : Density(inner.Dimension)
{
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
