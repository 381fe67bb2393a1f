using MathNet.Numerics;

namespace Evidence.Densities;

/// <summary>The uniform density on the points within a Mahalanobis distance of 1.</summary>
internal sealed class UniformEllipsoid(Ellipsoid shape) : Density(shape.Dimension)
{
    internal override double[] LogAtBlock(Points points)
    {
        double inside =
            SpecialFunctions.GammaLn(0.5 * Dimension + 1)
            - 0.5 * Dimension * Math.Log(Math.PI)
            - shape.LogRootDeterminant;
        return Array.ConvertAll(shape.SquaredDistances(points), squared =>
            squared <= 1 ? inside : double.NegativeInfinity
        );
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals)
    {
        Points inBall = new(normals.Count, Dimension);
        for (int i = 0; i < normals.Count; i++)
            Simd.AddScaled(
                inBall.Row(i),
                Math.Pow(selectors[i], 1.0 / Dimension) / Math.Sqrt(Simd.Dot(normals[i], normals[i])),
                normals[i]
            );
        return shape.Unwhiten(inBall);
    }
}
