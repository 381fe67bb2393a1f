using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// Returns axes with flat priors to their own scale, on which a ridge of the likelihood is straight. Points off that
/// scale's ends have no normal coordinate: they are draws of weight zero, which cost no call.
/// </summary>
internal sealed class FlatPriorTransform : CoordinateTransform
{
    /// <summary>A narrower axis would lose its digits to rounding on the scale of probabilities.</summary>
    private const double NarrowestAxis = 1e-10;

    private readonly (int Axis, double Sign)[] axes;

    private FlatPriorTransform((int Axis, double Sign)[] axes) => this.axes = axes;

    /// <summary>
    /// Null if no prior is flat. Each axis is measured from the bound nearer to the sample, and one too narrow for that
    /// is left as it is.
    /// </summary>
    public static FlatPriorTransform? Of(JointPrior prior, Ellipsoid shape)
    {
        List<(int, double)> axes = [];
        foreach (Parameter parameter in prior.Parameters)
        {
            if (parameter.Prior.Family is not ScalarFamily { IsFlat: true })
                continue;
            for (int axis = parameter.Axis; axis < parameter.Axis + parameter.Copies; axis++)
                if (shape.Factor[axis * shape.Dimension + axis] > NarrowestAxis)
                    axes.Add((axis, shape.Mean[axis] > 0 ? -1 : 1));
        }
        return axes.Count > 0 ? new([.. axes]) : null;
    }

    [MethodImpl(Simd.Hot)]
    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points results = points.Copy();
        double[] column = new double[points.Count];
        foreach ((int axis, double sign) in axes)
        {
            points.ReadColumn(axis, 0, column);
            for (int i = 0; i < column.Length; i++)
                logJacobians[i] += StandardNormal.LogDensity(column[i]);
            Simd.Map(column, column, new Probability(sign));
            results.WriteColumn(axis, 0, column);
        }
        return results;
    }

    [MethodImpl(Simd.Hot)]
    public override Points Inverse(Points points)
    {
        Points results = points.Copy();
        double[] column = new double[points.Count];
        double[] normals = new double[points.Count];
        foreach ((int axis, double sign) in axes)
        {
            points.ReadColumn(axis, 0, column);
            for (int i = 0; i < column.Length; i++)
                normals[i] = column[i] is > 0 and < 1 ? column[i] : 0.5;
            NormalQuantile.Of(normals, normals);
            for (int i = 0; i < column.Length; i++)
                normals[i] = column[i] is > 0 and < 1 ? sign * normals[i] : double.NaN;
            results.WriteColumn(axis, 0, normals);
        }
        return results;
    }

    private readonly struct Probability(double sign) : ILaneFunction
    {
        [MethodImpl(Simd.Inline)]
        public Vector<double> Apply(Vector<double> value)
        {
            Vector<double> tail = StandardNormal.NearerTail(value);
            return Vector.ConditionalSelect(
                Vector.LessThanOrEqual(sign * value, Vector<double>.Zero),
                tail,
                Vector<double>.One - tail
            );
        }
    }
}
