using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>Straightens curved ridges and funnels, one pair of axes at a time.</summary>
internal sealed class QuadraticTransform : CoordinateTransform
{
    /// <summary>
    /// The optimism in log-likelihood of one regression: six coefficients, and a parent picked from many.
    /// </summary>
    private const double RegressionPenalty = 10.0;

    /// <summary>A smaller rise in mean log density does not repay the cost at every draw.</summary>
    private const double LeastGain = 0.04;

    /// <summary>A pair with a weaker correlation has too little to gain, however large the sample.</summary>
    private const double LeastCorrelation = 0.15;

    /// <summary>A correlation must be this far from zero, since every pair of axes is screened.</summary>
    private const double LeastStandardErrors = 5.0;

    /// <summary>Bounds the cost of screening every pair of axes.</summary>
    private const int MostPoints = 1500;

    private readonly List<QuadraticRegression> regressions;

    private QuadraticTransform(List<QuadraticRegression> regressions) => this.regressions = regressions;

    /// <summary>Null where no pair of axes has a curved ridge or a funnel.</summary>
    public static QuadraticTransform? Fit(WeightedPoints all)
    {
        WeightedPoints sample = all.Thinned(MostPoints);
        double size = sample.EffectiveSize;
        double penalty = RegressionPenalty / size;
        List<QuadraticRegression> candidates = [];
        List<QuadraticRegression> kept = [];
        foreach ((int axis, int parent) in ScreenPairs(sample, size))
            if (
                QuadraticRegression.Fit(sample, axis, parent) is { } regression
                && regression.Gain > LeastGain + 2 * penalty
            )
                candidates.Add(regression);
        candidates.Sort((first, second) => second.Gain.CompareTo(first.Gain));

        // Children are straightened before their parents, so every regression reads its parent as it was fitted.
        foreach (QuadraticRegression regression in candidates)
            if (
                !kept.Exists(other => other.Axis == regression.Axis)
                && !Descends(kept, regression.Parent, regression.Axis)
            )
                kept.Add(regression);
        int Depth(QuadraticRegression regression) => kept.Count(other => Descends(kept, regression.Axis, other.Axis));
        return kept.Count > 0 ? new([.. kept.OrderByDescending(Depth)]) { Optimism = penalty * kept.Count } : null;
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points results = points.Copy();
        foreach (QuadraticRegression regression in regressions)
            regression.Forward(results, logJacobians);
        return results;
    }

    public override Points Inverse(Points points)
    {
        Points results = points.Copy();
        for (int i = regressions.Count - 1; i >= 0; i--)
            regressions[i].Inverse(results);
        return results;
    }

    private static bool Descends(List<QuadraticRegression> regressions, int axis, int ancestor) =>
        axis == ancestor
        || (
            regressions.Find(regression => regression.Axis == axis) is { } step
            && Descends(regressions, step.Parent, ancestor)
        );

    /// <summary>
    /// For each axis, the one whose square best predicts it and the one that best predicts its size, if chance would
    /// not.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static List<(int Axis, int Parent)> ScreenPairs(WeightedPoints sample, double size)
    {
        int dimension = sample.Points.Dimension;
        double[] roots = Array.ConvertAll(sample.Weights, Math.Sqrt);
        double[][] plain = new double[dimension][];
        double[][] squares = new double[dimension][];
        double[][] sizes = new double[dimension][];
        for (int axis = 0; axis < dimension; axis++)
        {
            double[] values = sample.Points.Column(axis);
            double[] square = new double[values.Length];
            double[] magnitude = new double[values.Length];
            double mean = Simd.Dot(values, sample.Weights);
            for (int i = 0; i < values.Length; i++)
            {
                double offset = values[i] - mean;
                values[i] = roots[i] * offset;
                square[i] = roots[i] * offset * offset;
                magnitude[i] = roots[i] * Math.Sqrt(Math.Abs(offset));
            }
            plain[axis] = Orthonormalise(values, roots);
            squares[axis] = Orthonormalise(Orthonormalise(square, roots), plain[axis]);
            sizes[axis] = Orthonormalise(magnitude, roots);
        }

        List<(int, int)> pairs = [];
        for (int axis = 0; axis < dimension; axis++)
        {
            int? curving = MostCorrelated(plain[axis], squares, axis, size);
            int? widening = MostCorrelated(sizes[axis], plain, axis, size);
            if (curving is not null)
                pairs.Add((axis, curving.Value));
            if (widening is not null && widening != curving)
                pairs.Add((axis, widening.Value));
        }
        return pairs;
    }

    /// <summary>Removes the part along a unit vector, and scales what is left to length 1, in place.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Orthonormalise(double[] values, double[] removed)
    {
        Simd.AddScaled(values, -Simd.Dot(values, removed), removed);
        double scale = 1 / Math.Sqrt(Simd.Dot(values, values));
        for (int i = 0; i < values.Length; i++)
            values[i] *= scale;
        return values;
    }

    private static int? MostCorrelated(double[] values, double[][] others, int except, double size)
    {
        int? best = null;
        double highest = Math.Max(LeastCorrelation, LeastStandardErrors / Math.Sqrt(size));
        for (int axis = 0; axis < others.Length; axis++)
        {
            if (axis == except)
                continue;
            double correlation = Math.Abs(Simd.Dot(values, others[axis]));
            if (correlation > highest)
            {
                best = axis;
                highest = correlation;
            }
        }
        return best;
    }
}
