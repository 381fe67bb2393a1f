namespace Evidence.Densities;

/// <summary>A user's own density, given by a sampler and a log density.</summary>
internal sealed class CustomDensity(int dimension, Func<RandomKey, double[]> draw, Func<double[], double> logDensity)
    : Density(dimension)
{
    internal override double[] LogAtBlock(Points points)
    {
        double[] results = new double[points.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = logDensity(points[i].ToArray());
            if (!(results[i] < double.PositiveInfinity))
                throw new EvidenceException($"Density.Custom: the log density is NaN or +∞ at {Describe(points[i])}.");
        }
        return results;
    }

    /// <summary>The bits of each uniform selector seed the key of one draw.</summary>
    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals)
    {
        Points results = new(selectors.Length, Dimension);
        for (int i = 0; i < results.Count; i++)
        {
            double[] point = draw(new RandomKey(BitConverter.DoubleToInt64Bits(selectors[i])));
            if (point?.Length != Dimension || !Array.TrueForAll(point, double.IsFinite))
                throw new EvidenceException(
                    $"Density.Custom: a draw must have {Dimension} finite coordinates, but is {Describe(point)}."
                );
            point.CopyTo(results.Row(i));
        }
        return results;
    }

    private static string Describe(ReadOnlySpan<double> point) =>
        $"[{string.Join(", ", point.ToArray().Select(value => Format.Number(value)))}]";
}
