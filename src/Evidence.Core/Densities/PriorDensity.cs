using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>Independent standard normals, which is every prior in normal coordinates.</summary>
internal sealed class PriorDensity(int dimension) : Density(dimension)
{
    [MethodImpl(Simd.Hot)]
    public static double[] LogOf(Points points)
    {
        double[] results = new double[points.Count];
        for (int i = 0; i < results.Length; i++)
            results[i] = Evidence.Numerics.StandardNormal.LogDensity(points[i]);
        return results;
    }

    internal override double[] LogAtBlock(Points points) => LogOf(points);

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals) => normals;

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps)
    {
        Points normals = key.NormalPoints(points.Count, Dimension);
        Points results = new(points.Count, Dimension);
        for (int i = 0; i < points.Count; i++)
        {
            Simd.AddScaled(results.Row(i), Math.Sqrt(1 - steps[i] * steps[i]), points[i]);
            Simd.AddScaled(results.Row(i), steps[i], normals[i]);
        }
        return results;
    }
}
