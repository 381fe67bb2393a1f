using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Evidence.Estimators;

/// <summary>
/// The log-likelihood as a function of the flat parameters alone, near one point, with its principal directions there.
/// </summary>
internal sealed class FlatSlice
{
    /// <summary>
    /// The powers of ten that are tried for a width, the strides along a ridge, and the Newton steps after each.
    /// </summary>
    private const int Scales = 40,
        Strides = 5,
        Corrections = 3;

    /// <summary>Differences are taken over this fraction of each parameter's width.</summary>
    private const double Step = 0.02;

    /// <summary>Each stride is this many times the last, so a ridge is followed for 10¹⁰ widths.</summary>
    private const double Growth = 100;

    /// <summary>A width of this fraction of its value is a few hundred times the last digit.</summary>
    private const double RoundingWidth = 1e-13;

    /// <summary>A direction that curves more, in units of the widths, is no ridge and is not followed.</summary>
    private const double RidgeCurvature = 1e-2;

    /// <summary>A ridge may lose this much in ln ℓ over all its strides, to rounding and the corrections.</summary>
    private const double MostFall = 5;

    /// <summary>Less curvature than this is the rounding of its differences.</summary>
    private const double SingularCurvature = 1e-10;

    /// <summary>With less curvature, a Newton step would be mostly noise.</summary>
    private const double LeastClimbed = 1e-6;

    /// <summary>The search for a width starts from a step that only just changes the value.</summary>
    private const double LeastRelativeStep = 1e-14,
        LeastStep = 1e-30;

    /// <summary>A second difference of ln ℓ this large stands clear of rounding.</summary>
    private const double ClearDifference = 1e-3;

    private readonly Target target;
    private readonly Points start;
    private readonly int[] axes;
    private readonly Vector<double> origin;
    private readonly double atOrigin;

    /// <summary>The width of each parameter with the others held fixed, as a diagonal matrix.</summary>
    private readonly Matrix<double> units;

    /// <summary>The curvature in those units; null where it is not finite.</summary>
    private readonly Evd<double>? eigen;

    /// <summary>From one point that fits the data well, and the coordinates that have flat priors.</summary>
    public FlatSlice(Target target, Points start, int[] axes)
    {
        (this.target, this.start, this.axes) = (target, start, axes);
        origin = Vector<double>.Build.Dense(axes.Length, i => Prior.Improper.Flat.FromNormal(start[0][axes[i]]));
        atOrigin = LogLikelihoods([origin])[0];
        units = Matrix<double>.Build.DenseOfDiagonalArray([.. Enumerable.Range(0, axes.Length).Select(Width)]);
        if (
            double.IsFinite(units.Trace())
            && Curvature() is { } curvature
            && curvature.Enumerate().All(double.IsFinite)
        )
            eigen = curvature.Evd(Symmetricity.Symmetric);
    }

    public double[] Widths => units.Diagonal().ToArray();

    /// <summary>Whether the likelihood fixes some value to its last few digits.</summary>
    public bool IsAtRounding => Widths.Where((width, axis) => width < RoundingWidth * Math.Abs(origin[axis])).Any();

    public static long MostCalls(int axes) =>
        2L * axes * (axes + 1 + Scales + (Strides + 1) * Corrections) + Strides + 2;

    /// <summary>
    /// The direction of a straight line along which the parameters can move for ever at no cost, as when only their sum
    /// matters; or null. It is too thin for a sampler, so this follows the least curvature, with Newton steps across
    /// it.
    /// </summary>
    public double[]? Ridge()
    {
        if (eigen?.D.Diagonal().AbsoluteMinimumIndex() is not int flattest)
            return null;
        if (Math.Abs(eigen.D[flattest, flattest]) > RidgeCurvature)
            return null;
        Vector<double> place = origin + units * eigen.EigenVectors.Column(flattest);
        for (int stride = 0; stride < Strides; stride++)
        {
            place = Climb(origin + Growth * (place - origin), flattest);
            if (!(LogLikelihoods([place])[0] > atOrigin - MostFall))
                return null;
        }
        return eigen.EigenVectors.Column(flattest).ToArray();
    }

    /// <summary>
    /// The starting point with the flat parameters moved to their best fit; or left, if the curvature does not lead
    /// there.
    /// </summary>
    public Points BestFit() =>
        eigen is not null && Climb(origin, -1) is { } top && LogLikelihoods([top])[0] >= atOrigin
            ? PointsAt([top])
            : start;

    /// <summary>
    /// A square root of the covariance that the curvature implies; null unless it curves downwards in every direction.
    /// </summary>
    public Matrix<double>? Shape() =>
        eigen?.D.Diagonal().Minimum() > SingularCurvature
            ? units
                * eigen.EigenVectors
                * Matrix<double>.Build.DenseOfDiagonalVector(eigen.D.Diagonal().PointwisePower(-0.5))
            : null;

    /// <summary>The standard deviation that the curvature along one axis implies; NaN if it has none.</summary>
    private double Width(int axis)
    {
        Vector<double> step = Vector<double>.Build.Dense(axes.Length);
        step[axis] = Math.Max(LeastRelativeStep * Math.Abs(origin[axis]), LeastStep);
        for (int scale = 0; scale < Scales; scale++, step *= 10)
        {
            double secondDifference = Math.Abs(LogLikelihoods([origin + step, origin - step]).Sum() - 2 * atOrigin);
            if (secondDifference > ClearDifference)
                return step[axis] / Math.Sqrt(secondDifference);
        }
        return double.NaN;
    }

    /// <summary>Minus the second derivatives, by central differences.</summary>
    private Matrix<double> Curvature()
    {
        Hessian hessian = new(LogLikelihoodsAt, origin.ToArray(), atOrigin);
        Points steps = new(axes.Length, axes.Length, (Step * units).ToColumnMajorArray());
        double[] curvature = hessian.Negative(steps, Array.ConvertAll(hessian.Along(steps), falls => falls.Mean));
        return Matrix<double>.Build.Dense(axes.Length, axes.Length, curvature) / (Step * Step);
    }

    private double[] LogLikelihoodsAt(Points places) =>
        LogLikelihoods([.. places.Values.Chunk(axes.Length).Select(Vector<double>.Build.Dense)]);

    /// <summary>Newton steps along each principal direction that curves downwards, but for one.</summary>
    private Vector<double> Climb(Vector<double> place, int skipped)
    {
        Vector<double> sizes = eigen!.D.Diagonal();
        Vector<double>[] directions =
        [
            .. Arrays
                .Where(axes.Length, i => i != skipped && sizes[i] > LeastClimbed)
                .Select(i => units * eigen.EigenVectors.Column(i) / Math.Sqrt(sizes[i])),
        ];
        for (int correction = 0; correction < Corrections; correction++)
        {
            double[] sides = LogLikelihoods([
                .. directions.SelectMany(direction => new[] { place + Step * direction, place - Step * direction }),
            ]);
            if (!sides.All(double.IsFinite))
                break;
            for (int i = 0; i < directions.Length; i++)
                place += (sides[2 * i] - sides[2 * i + 1]) / (2 * Step) * directions[i];
        }
        return place;
    }

    private double[] LogLikelihoods(Vector<double>[] places)
    {
        Points points = PointsAt(places);
        double[] logLikelihoods = target.Evaluate(points).LogLikelihoods.ToArray();
        for (int i = 0; i < logLikelihoods.Length; i++)
            logLikelihoods[i] -= target.Model.Prior.LogImproperFactor(points[i]);
        return logLikelihoods;
    }

    /// <summary>The flat parameters at these values, and every other coordinate as at the start.</summary>
    private Points PointsAt(Vector<double>[] places)
    {
        Points points = start.Pick(new int[places.Length]);
        for (int i = 0; i < places.Length; i++)
        for (int axis = 0; axis < axes.Length; axis++)
            points.Row(i)[axes[axis]] = Prior.Improper.Flat.ToNormal(places[i][axis]);
        return points;
    }
}
