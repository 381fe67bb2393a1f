using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// Skews each axis: x = m + s (y + ε √(1 + y²)), whose slope passes smoothly from 1 − ε to 1 + ε. A value that the
/// data bound on one side only, as after all successes or a count of zero, is then nearly normal in y.
/// </summary>
internal sealed class SkewMap(double[] centres, double[] scales, double[] skews) : IScoredMap
{
    /// <summary>ε times this is about the skewness that it gives a standard normal.</summary>
    private const double SkewnessPerUnit = 1.55;

    /// <summary>Beyond this, the short tail would be too short for a draw that strays there.</summary>
    private const double MostSkew = 0.6;

    /// <summary>The mean of √(1 + y²) for a standard normal y.</summary>
    private const double MeanRoot = 1.35;

    /// <summary>A skewness is shrunk by this many of its standard errors √(6/n), in quadrature.</summary>
    private const double Shrinkage = 2.5;

    /// <summary>Draws farther out than this many standard deviations count as if they were there.</summary>
    private const double Farthest = 4;

    /// <summary>A map that takes less than this off the variance of the log weights does not repay its cost.</summary>
    private const double LeastGain = 1;

    /// <summary>Null where the axes are near enough to symmetric.</summary>
    public static SkewMap? Fit(Points draws)
    {
        double[] means = draws.Mean(),
            sds = [.. draws.Minus(means).SumsOfSquares().Select(squares => Math.Sqrt(squares / draws.Count))],
            cubes = new double[draws.Dimension];
        for (int i = 0; i < draws.Count; i++)
        for (int axis = 0; axis < cubes.Length; axis++)
        {
            double score = Math.Clamp((draws[i][axis] - means[axis]) / sds[axis], -Farthest, Farthest);
            cubes[axis] += score * score * score / draws.Count;
        }
        double noise = Shrinkage * Shrinkage * 6 / draws.Count;
        double[] skewness = Array.ConvertAll(cubes, cube => cube * Math.Max(0, 1 - noise / (cube * cube)));
        // A skewness γ adds γ²/6 to the variance of the log weights.
        if (!(Simd.Dot(skewness, skewness) / 6 > LeastGain))
            return null;
        double[] skews = Array.ConvertAll(skewness, each => Math.Clamp(each / SkewnessPerUnit, -MostSkew, MostSkew));
        return new([.. means.Select((mean, axis) => mean - sds[axis] * skews[axis] * MeanRoot)], sds, skews);
    }

    public (Points Points, double[] LogJacobians) Forward(Points points, IScheduler scheduler) =>
        (ByAxis(points, points, new Value()), LogJacobians(points));

    public (Points Points, double[] LogJacobians) Inverse(Points points, IScheduler scheduler)
    {
        Points standardised = ByAxis(points, points, new Root());
        return (standardised, LogJacobians(standardised));
    }

    public Points Pullback(Points standardised, Points scores, IScheduler scheduler) =>
        ByAxis(standardised, scores, new ScoreOverY());

    public Points PullbackInverse(Points normal, Points scores, IScheduler scheduler) =>
        ByAxis(ByAxis(normal, normal, new Root()), scores, new ScoreOverX());

    private double[] LogJacobians(Points standardised)
    {
        Points slopes = ByAxis(standardised, standardised, new Slope());
        Simd.Log(slopes.Values, slopes.Values);
        return [.. Enumerable.Range(0, slopes.Count).Select(i => Simd.Sum(slopes[i]))];
    }

    [MethodImpl(Simd.Hot)]
    private Points ByAxis<TFormula>(Points points, Points scores, TFormula formula)
        where TFormula : struct, IFormula
    {
        Points results = new(points.Count, points.Dimension);
        for (int i = 0, at = 0; i < points.Count; i++)
        for (int axis = 0; axis < skews.Length; axis++, at++)
            results.Values[at] = formula.At(
                points.Values[at],
                scores.Values[at],
                centres[axis],
                scales[axis],
                skews[axis]
            );
        return results;
    }

    private interface IFormula
    {
        double At(double y, double score, double m, double s, double e);
    }

    private readonly struct Value : IFormula
    {
        public double At(double y, double score, double m, double s, double e) =>
            m + s * (y + e * Math.Sqrt(1 + y * y));
    }

    /// <summary>y from x, by the root of a quadratic.</summary>
    private readonly struct Root : IFormula
    {
        public double At(double y, double score, double m, double s, double e) =>
            ((y - m) / s - e * Math.Sqrt((y - m) * (y - m) / (s * s) + 1 - e * e)) / (1 - e * e);
    }

    private readonly struct Slope : IFormula
    {
        public double At(double y, double score, double m, double s, double e) =>
            s * (1 + e * y / Math.Sqrt(1 + y * y));
    }

    /// <summary>score × x′ + x″/x′.</summary>
    private readonly struct ScoreOverY : IFormula
    {
        public double At(double y, double score, double m, double s, double e)
        {
            double root = Math.Sqrt(1 + y * y);
            return score * s * (root + e * y) / root + e / ((1 + y * y) * (root + e * y));
        }
    }

    private readonly struct ScoreOverX : IFormula
    {
        public double At(double y, double score, double m, double s, double e) =>
            (score - default(ScoreOverY).At(y, 0, m, s, e)) / default(Slope).At(y, 0, m, s, e);
    }
}
