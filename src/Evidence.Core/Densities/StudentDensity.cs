using MathNet.Numerics;

namespace Evidence.Densities;

/// <summary>A multivariate t: a normal divided by √(χ²/ν).</summary>
internal sealed class StudentDensity(Ellipsoid shape, double freedom) : Density(shape.Dimension)
{
    internal override double[] LogAtBlock(Points points)
    {
        double power = 0.5 * (freedom + Dimension);
        double constant =
            SpecialFunctions.GammaLn(power)
            - SpecialFunctions.GammaLn(0.5 * freedom)
            - 0.5 * Dimension * Math.Log(Math.PI * freedom)
            - shape.LogRootDeterminant;
        double[] results = shape.SquaredDistances(points);
        for (int i = 0; i < results.Length; i++)
            results[i] = 1 + results[i] / freedom;
        Simd.Log(results, results);
        for (int i = 0; i < results.Length; i++)
            results[i] = constant - power * results[i];
        return results;
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals)
    {
        Prior precision = Prior.Gamma(0.5 * freedom, 0.5 * freedom);
        double[] precisions = new double[normals.Count];
        NormalQuantile.Of(selectors[..normals.Count], precisions);
        precision.Family.FromNormal(precision, precisions, precisions);
        Points scaled = new(normals.Count, Dimension);
        for (int i = 0; i < normals.Count; i++)
            Simd.AddScaled(scaled.Row(i), 1 / Math.Sqrt(precisions[i]), normals[i]);
        return shape.Unwhiten(scaled);
    }
}
