using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Evidence.Optimisation;

/// <summary>
/// Newton's method, for a maximum and its curvature to many digits. Differences are taken along the axes of the last
/// curvature found, so that every direction is measured on its own scale.
/// </summary>
internal static class Newton
{
    /// <summary>A smooth peak takes under ten; the rest are for the way along a curved ridge.</summary>
    private const int MostRounds = 60;

    /// <summary>The line search tries 4, 2, 1, ½… times the step, all in one batch.</summary>
    private const int Trials = 16;

    /// <summary>For many digits: this spacing balances truncation and rounding.</summary>
    private static readonly Accuracy Fine = new(Spacing: 0.01, Tolerance: 1e-7);

    /// <summary>
    /// The first guess at each standard deviation, and its factor when a difference meets zero density.
    /// </summary>
    private const double FirstScale = 0.1,
        Retreat = 1.0 / 8;

    /// <summary>A flat direction is stretched by at most ten in a round.</summary>
    private const double LeastCurvature = 0.01;

    /// <summary>It has not converged until the curvature is within a quarter of the last.</summary>
    private const double CurvatureRatio = 1.25;

    public static long CallsPerRound(int directions) => Hessian.Calls(directions) + Trials;

    /// <summary>
    /// Climbs at random from draws of the prior, then finishes from the highest. The maximum has a covariance only if
    /// it is a smooth peak. Null if the likelihood was always zero.
    /// </summary>
    public static Maximum? Maximise(RandomKey key, Objective objective, long budget)
    {
        int size = objective.Target.Dimension;
        long searching = Math.Min(budget / 2, EvolutionStrategy.Calls(size));
        if (EvolutionStrategy.FromPrior(key, objective, searching) is not { } best)
            return null;

        Matrix<double> axes = Matrix<double>.Build.DenseIdentity(size) * FirstScale;
        long rounds = Math.Min(MostRounds, (budget - searching) / CallsPerRound(size));
        (Maximum top, Matrix<double>? root) = Climb(objective, best, axes, rounds, Fine);
        return root is null ? top : top with { Covariance = root.TransposeAndMultiply(root).ToRowMajorArray() };
    }

    /// <summary>
    /// Climbs within the span of some axes, whose lengths guess at the standard deviations. At a smooth peak it also
    /// gives a square root of the covariance in that span.
    /// </summary>
    public static (Maximum Top, Matrix<double>? Root) Climb(
        Objective objective,
        Maximum best,
        Matrix<double> axes,
        long rounds,
        Accuracy accuracy
    )
    {
        for (long round = 0; round < rounds; round++)
        {
            objective = objective with { Target = objective.Target.Including(best.Place) };
            if (Derivatives(objective, best, axes, accuracy.Spacing) is not var (gradient, curvature))
            {
                axes *= Retreat;
                continue;
            }

            // Taking each curvature's size turns a saddle's step uphill.
            Evd<double> eigen = curvature.Evd(Symmetricity.Symmetric);
            Vector<double> curvatures = eigen.EigenValues.Real();
            Vector<double> scales = curvatures.Map(value => 1 / Math.Sqrt(Math.Max(Math.Abs(value), LeastCurvature)));
            Matrix<double> rescaling = eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalVector(scales);
            Maximum next = SearchLine(
                objective,
                best,
                axes * (rescaling * rescaling.TransposeThisAndMultiply(gradient))
            );
            axes *= rescaling;

            bool isSettled = curvatures.All(value => value is > 1 / CurvatureRatio and < CurvatureRatio);
            if (isSettled && next.Value - best.Value < accuracy.Tolerance)
                return (next, axes);
            best = next;
        }
        return (best, null);
    }

    /// <summary>
    /// The gradient and minus the Hessian, in units of the axes; null if a difference meets zero density.
    /// </summary>
    private static (Vector<double>, Matrix<double>)? Derivatives(
        Objective objective,
        Maximum at,
        Matrix<double> axes,
        double spacing
    )
    {
        int size = axes.ColumnCount;
        Hessian hessian = new(objective.At, at.Point, at.Value);
        Points steps = new(size, axes.RowCount, (axes * spacing).ToColumnMajorArray());
        Falls[] falls = hessian.Along(steps);
        double[] curvature = hessian.Negative(steps, Array.ConvertAll(falls, sides => sides.Mean));
        if (!curvature.All(double.IsFinite))
            return null;
        return (
            Vector<double>.Build.Dense(size, axis => falls[axis].Derivative / spacing),
            Matrix<double>.Build.Dense(size, size, curvature) / (spacing * spacing)
        );
    }

    private static Maximum SearchLine(Objective objective, Maximum from, Vector<double> step)
    {
        Points trials = from.Place.Pick(new int[Trials]);
        for (int trial = 0; trial < Trials; trial++)
            Simd.AddScaled(trials.Row(trial), Math.Pow(2, 2 - trial), step.ToArray());
        double[] values = objective.At(trials);
        int best = values.IndexOf(Simd.Max(values));
        return values[best] > from.Value ? new(trials[best].ToArray(), values[best], null) : from;
    }

    /// <param name="Spacing">The span of a difference, in standard deviations.</param>
    /// <param name="Tolerance">The gain of a step below which it has converged.</param>
    internal sealed record Accuracy(double Spacing, double Tolerance);
}
