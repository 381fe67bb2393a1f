namespace Evidence.Densities;

/// <summary>A fitted density that carries the box within which its model may be called.</summary>
internal sealed class BoxedDensity(Density inner, TruncationBox box) : Density(inner.Dimension)
{
    internal override TruncationBox Box => box;

    internal override double[] LogAtBlock(Points points) => inner.LogAtBlock(points);

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals) =>
        inner.TransformBlock(selectors, normals);

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps) =>
        inner.ProposePcnBlock(key, points, steps);
}
