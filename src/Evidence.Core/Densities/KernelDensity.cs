using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>An equal mixture of normals of one shape, one at each centre.</summary>
internal sealed class KernelDensity : Density
{
    private readonly Points centres;
    private readonly Ellipsoid shape;
    private readonly double[][] axes;
    private readonly double[] constants;

    public KernelDensity(Points centres, Ellipsoid shape)
        : base(centres.Dimension)
    {
        this.centres = centres;
        this.shape = shape;
        Points whitened = shape.Whiten(centres);
        axes = whitened.Columns();
        constants = PriorDensity.LogOf(whitened);
    }

    /// <summary>One draw from each kernel, in order.</summary>
    public static Points Around(RandomKey key, Points centres, Ellipsoid shape) =>
        Shifted(centres, shape.Steps(key.NormalPoints(centres.Count, centres.Dimension)));

    /// <summary>−½|x − μ|² = −½|μ|² + x·μ − ½|x|², which runs over all centres an axis at a time.</summary>
    [MethodImpl(Simd.Hot)]
    internal override double[] LogAtBlock(Points points)
    {
        Points whitened = shape.Whiten(points);
        double[] results = new double[points.Count];
        double[] terms = new double[centres.Count];
        for (int i = 0; i < results.Length; i++)
        {
            constants.CopyTo(terms, 0);
            for (int axis = 0; axis < Dimension; axis++)
                Simd.AddScaled(terms, whitened[i][axis], axes[axis]);
            results[i] = LogSpace.Mean(terms) - 0.5 * Simd.Dot(whitened[i], whitened[i]) - shape.LogRootDeterminant;
        }
        return results;
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals) =>
        Shifted(
            centres.Pick(Array.ConvertAll(selectors.ToArray(), selector => (int)(selector * centres.Count))),
            shape.Steps(normals)
        );

    private static Points Shifted(Points origins, Points freshSteps)
    {
        Simd.AddScaled(freshSteps.Values, 1, origins.Values);
        return freshSteps;
    }
}
