using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>Likely ways to cut a sample in two, each given as every point's signed distance from the cut.</summary>
internal static class Cuts
{
    /// <summary>A threshold that gains less in mean log density is not worth trying as a cut.</summary>
    private const double FaintestGap = 0.02;

    /// <summary>A cut needs only a rough direction.</summary>
    private const int PowerIterations = 8;

    /// <summary>Keeps the largest value inside the last bin.</summary>
    private const double EdgeInset = 1e-6;

    /// <summary>In squared bin widths. It keeps the score of tied values finite.</summary>
    private const double LeastVariance = 1e-6;

    /// <summary>A bin with less of the weight is empty, so that stray points do not close a gap.</summary>
    private const double EmptyFraction = 2e-4;

    /// <summary>One empty bin may be chance.</summary>
    private const int FewestEmptyBins = 2;

    /// <summary>
    /// Empty bins times points on a gap's lighter side must exceed this: small samples have chance gaps.
    /// </summary>
    private const double SignificantGap = 150.0;

    /// <summary>Thresholds are sought among the edges of a histogram, so that no sort is needed.</summary>
    private const int Bins = 40;

    /// <summary>A cut that gains this much in mean log density is at a gap, and no other need be tried.</summary>
    private const double ClearGap = 0.2;

    /// <summary>At the clearest gap, and through the centre across the longest and the most skewed direction.</summary>
    public static (List<double[]> Cuts, bool HasGap) Of(Ellipsoid shape, WeightedPoints sample)
    {
        double[] longest = Project(sample.Points, LongestDirection(shape), shape.Mean);
        double[] skewed = SkewScores(shape, sample);
        double fewest = ClusterTree.SmallestCluster(shape.Dimension) / sample.RelativeEfficiency;
        IEnumerable<double[]> axes = Enumerable.Range(0, shape.Dimension).Select(sample.Points.Column);

        (Gap Gap, double[] Values)? clearest = null;
        foreach (double[] values in axes.Prepend(skewed).Prepend(longest))
        {
            if (FindGap(values, sample.Weights, fewest) is not { } gap)
                continue;
            if (gap.Gain > (clearest?.Gap.Gain ?? FaintestGap))
                clearest = (gap, values);
        }
        if (clearest is not { } best)
            return ([longest, skewed], false);

        double[] sides = Arrays.Filled(sample.Points.Count, -best.Gap.Threshold);
        Simd.AddScaled(sides, 1, best.Values);
        return best.Gap.Gain > ClearGap ? ([sides], true) : ([sides, longest, skewed], false);
    }

    /// <summary>The leading eigenvector of the covariance, by power iteration.</summary>
    private static double[] LongestDirection(Ellipsoid shape)
    {
        int size = shape.Dimension;
        int widest = 0;
        double[] covariance = shape.Covariance();
        for (int axis = 1; axis < size; axis++)
            if (covariance[axis * size + axis] > covariance[widest * size + widest])
                widest = axis;
        double[] direction = covariance.AsSpan(widest * size, size).ToArray();
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            double[] next = new double[size];
            double scale = 1 / Math.Sqrt(Simd.Dot(direction, direction));
            for (int axis = 0; axis < size; axis++)
                Simd.AddScaled(next, scale * direction[axis], covariance.AsSpan(axis * size));
            direction = next;
        }
        return direction;
    }

    /// <summary>Whitened points projected on E[|y|² y], the direction in which the sample is skewed.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] SkewScores(Ellipsoid shape, WeightedPoints sample)
    {
        Points whitened = shape.Whiten(sample.Points);
        double[] direction = new double[shape.Dimension];
        for (int i = 0; i < whitened.Count; i++)
            Simd.AddScaled(direction, sample.Weights[i] * Simd.Dot(whitened[i], whitened[i]), whitened[i]);
        return Project(whitened, direction, new double[shape.Dimension]);
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Project(Points points, ReadOnlySpan<double> direction, ReadOnlySpan<double> centre)
    {
        double[] values = new double[points.Count];
        double offset = Simd.Dot(direction, centre);
        for (int i = 0; i < values.Length; i++)
            values[i] = Simd.Dot(direction, points[i]) - offset;
        return values;
    }

    /// <summary>
    /// The threshold at which two normals fit the values best, if they beat one: minimum error thresholding
    /// (Kittler and Illingworth 1986).
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static Gap? FindGap(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double fewest)
    {
        double low = values[0];
        double high = low;
        foreach (double value in values)
        {
            low = double.MinNative(low, value);
            high = double.MaxNative(high, value);
        }
        if (!(high > low))
            return null;
        Span<Bin> bins = stackalloc Bin[Bins];
        double scale = (Bins - EdgeInset) / (high - low);
        for (int i = 0; i < values.Length; i++)
        {
            double position = (values[i] - low) * scale;
            double weight = weights[i];
            bins[(int)position] += new Bin(weight, weight * weight, weight * position, weight * position * position);
        }

        Bin all = default;
        Bin below = default;
        foreach (Bin bin in bins)
            all += bin;
        Gap? best = null;
        for (int edge = 1; edge < Bins; edge++)
        {
            if (bins[edge - 1].Mass == 0)
                continue;
            below += bins[edge - 1];
            Bin above = all - below;
            if (
                below.Mass * below.Mass < fewest * below.SquaredMass
                || above.Mass * above.Mass < fewest * above.SquaredMass
            )
                continue;
            // Cutting one row off a lattice gains little at once, so an empty stretch that chance would not leave
            // counts for itself.
            int empty = 0;
            while (edge + empty < Bins && bins[edge + empty].Mass < EmptyFraction * all.Mass)
                empty++;
            bool isSignificant = empty * Math.Min(below.Mass, above.Mass) * values.Length > SignificantGap * all.Mass;
            bool isClear = empty >= FewestEmptyBins && isSignificant;
            double gain = (below.Score + above.Score - all.Score) / all.Mass + (isClear ? ClearGap : 0);
            if (gain > (best?.Gain ?? 0))
                best = new(gain, low + (edge + 0.5 * empty) / scale);
        }
        return best;
    }

    private readonly record struct Gap(double Gain, double Threshold);

    /// <summary>Σ w, Σ w², Σ w x and Σ w x² over some of the values.</summary>
    private readonly record struct Bin(double Mass, double SquaredMass, double Sum, double Squares)
    {
        public double Score =>
            Mass
            * (Math.Log(Mass) - 0.5 * Math.Log(Math.Max(Squares / Mass - Sum * Sum / (Mass * Mass), LeastVariance)));

        public static Bin operator +(Bin left, Bin right) =>
            new(
                left.Mass + right.Mass,
                left.SquaredMass + right.SquaredMass,
                left.Sum + right.Sum,
                left.Squares + right.Squares
            );

        public static Bin operator -(Bin left, Bin right) =>
            new(
                left.Mass - right.Mass,
                left.SquaredMass - right.SquaredMass,
                left.Sum - right.Sum,
                left.Squares - right.Squares
            );
    }
}
