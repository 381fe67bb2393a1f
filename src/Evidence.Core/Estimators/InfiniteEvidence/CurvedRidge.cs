using MathNet.Numerics.LinearAlgebra;

namespace Evidence.Estimators;

/// <summary>
/// Follows a ridge of any shape along one coordinate, by predictor–corrector continuation, and takes the marginal
/// density of that coordinate by Laplace's method across it. Z is infinite if that density has not fallen when the
/// coordinate ends, or when the ridge has become as thin as rounding.
/// </summary>
internal static class CurvedRidge
{
    /// <summary>Each correction takes a Hessian, so the cost grows as the square of this.</summary>
    public const int MostDimensions = 12;

    /// <summary>
    /// A stride multiplies a value with an improper prior by about e. It is halved where the ridge is lost.
    /// </summary>
    private const double LongestStride = 0.25,
        ShortestStride = 0.002;

    /// <summary>The points that predict the next. A thin ridge must be met to many digits.</summary>
    private const int PredictorPoints = 6;

    /// <summary>The first correction starts from a sampler's point, and knows nothing of the widths.</summary>
    private const int FirstRounds = 40,
        LaterRounds = 6;

    /// <summary>Differences of half a standard deviation stay clear of rounding, and ln Z need only be rough.</summary>
    private static readonly Newton.Accuracy Rough = new(Spacing: 0.5, Tolerance: 0.02);

    /// <summary>A fall in the log density that is beyond the error of Laplace's method along a ridge.</summary>
    private const double Fall = 0.5;

    /// <summary>A width of some hundreds of the last digit of its coordinate.</summary>
    private const double Rounding = 2e-13;

    /// <summary>A proper prior's map has ended when its value is beyond this size or its reciprocal.</summary>
    private const double Absurd = 1e100;

    /// <summary>A ridge that was followed for less than this shows nothing.</summary>
    private const double LeastLength = 1;

    /// <summary>The ridge is first taken to be this many times narrower than the prior.</summary>
    private const double FirstNarrowing = 100;

    /// <summary>A stride grows back slowly, since each loss of the ridge wastes a correction.</summary>
    private const double StrideGrowth = 1.1;

    /// <summary>Whether the mass is infinite from this point on, as the coordinate rises (1) or falls (−1).</summary>
    public static bool IsEndless(Target target, Points start, int axis, int direction, long calls)
    {
        CallCounter counter = new(target);
        Objective objective = Objective.LogPosterior(new(counter.Target));
        long callsPerRound = Newton.CallsPerRound(target.Dimension - 1);
        Matrix<double>? across =
            target.Dimension == 1
                ? null
                : Matrix<double>.Build.DenseIdentity(target.Dimension).RemoveColumn(axis) / FirstNarrowing;
        List<double[]> path = [];
        double highest = double.NegativeInfinity;
        double stride = LongestStride;
        while (stride >= ShortestStride)
        {
            int rounds = path.Count == 0 ? FirstRounds : LaterRounds;
            if (counter.Calls + 1 + rounds * callsPerRound > calls)
                return false;
            double[] guess = path.Count == 0 ? start.Values : Predict(path, axis, path[^1][axis] + direction * stride);
            if (Correct(objective, guess, across, rounds) is not var (top, axes))
            {
                if (path.Count == 0)
                    return false;
                stride /= 2;
                continue;
            }

            across = axes;
            path.Add(top.Point);
            double logDensity = top.Value + (axes?.QR().R.Diagonal().Sum(width => Math.Log(Math.Abs(width))) ?? 0);
            highest = Math.Max(highest, logDensity);
            if (!(logDensity > highest - Fall))
                return false;
            if (IsAtEnd(target, top, axis, direction) || IsAtRounding(top, axes))
                return Math.Abs(top.Point[axis] - start[0][axis]) > LeastLength;
            stride = Math.Min(StrideGrowth * stride, LongestStride);
        }
        return false;
    }

    /// <summary>The crest near a guess, and the axes of its normal; null if it was not reached.</summary>
    private static (Maximum Top, Matrix<double>? Axes)? Correct(
        Objective objective,
        double[] guess,
        Matrix<double>? across,
        int rounds
    )
    {
        Points place = new(1, guess.Length, guess);
        objective = objective with { Target = objective.Target.Including(place) };
        Maximum from = new(guess, objective.At(place)[0], null);
        if (!double.IsFinite(from.Value))
            return null;
        if (across is null)
            return (from, null);
        (Maximum top, Matrix<double>? axes) = Newton.Climb(objective, from, across, rounds, Rough);
        return axes is null ? null : (top, axes);
    }

    /// <summary>The Lagrange polynomial through the latest points, at this value of the coordinate.</summary>
    private static double[] Predict(List<double[]> path, int axis, double at)
    {
        double[][] known = [.. path.TakeLast(PredictorPoints)];
        double[] guess = new double[known[0].Length];
        foreach (double[] point in known)
        {
            double weight = 1;
            foreach (double[] other in known.Where(other => other != point))
                weight *= (at - other[axis]) / (point[axis] - other[axis]);
            Simd.AddScaled(guess, weight, point);
        }
        guess[axis] = at;
        return guess;
    }

    private static bool IsAtEnd(Target target, Maximum top, int axis, int direction)
    {
        JointPrior prior = target.Model.Prior;
        if (Array.Exists(ImproperAxis.Of(prior), improper => improper.Axis == axis))
            return direction * top.Point[axis] > ImproperFamily.Farthest - 2 * LongestStride;
        double size = Math.Abs(target.ToValues(top.Place)[0][prior.PlaceOf(axis)]);
        return size is > Absurd or (> 0 and < 1 / Absurd);
    }

    /// <summary>Whether some coordinate, with the others held, is fixed to its last digits.</summary>
    private static bool IsAtRounding(Maximum top, Matrix<double>? axes) =>
        axes is not null
        && axes.EnumerateColumns()
            .Any(step =>
                step.Enumerate().Zip(top.Point).All(pair => Math.Abs(pair.First) <= Rounding * Math.Abs(pair.Second))
            );
}
