using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A piecewise linear map through a sample's normal quantile plot. Beyond its ends the value grows with the square of
/// the normal score, so the tails are exponential: heavier than the sample can show.
/// </summary>
internal sealed class QuantileMap
{
    /// <summary>Knots are picked from this many evenly spaced normal scores, which bounds the search.</summary>
    private const int Candidates = 64;

    /// <summary>The coefficient of the squared score beyond the ends, which makes the tails exponential.</summary>
    private const double TailCurvature = 0.25;

    /// <summary>The quantiles of a smaller effective sample are too noisy to follow.</summary>
    private const double FewestPoints = 100.0;

    /// <summary>The map ends with this many effective points beyond it, since the extremes are noisy.</summary>
    private const double PointsInTail = 4.0;

    /// <summary>The slope of a piece with fewer effective points is mostly noise.</summary>
    private const double FewestPointsInPiece = 12.0;

    /// <summary>
    /// A knot must raise the log-likelihood by this, since the best of many always raises it a little.
    /// </summary>
    private const double KnotPenalty = 5;

    /// <summary>
    /// The same for each number of a mixture, which is not picked from many. It is 1 by Akaike's rule.
    /// </summary>
    private const double ParameterPenalty = 1.2;

    /// <summary>Jarque and Bera's statistic above which a mixture is tried. A normal exceeds it once in 400.</summary>
    private const double LeastNonNormality = 12;

    private readonly double[] values;
    private readonly double[] scores;
    private readonly double[] slopes;
    private readonly double[] logSlopes;

    /// <summary>The map through these knots, both rising.</summary>
    public QuantileMap(double[] values, double[] scores)
    {
        this.values = values;
        this.scores = scores;
        slopes = new double[values.Length - 1];
        logSlopes = new double[slopes.Length];
        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] = (scores[i + 1] - scores[i]) / (values[i + 1] - values[i]);
            logSlopes[i] = Math.Log(slopes[i]);
        }
    }

    /// <summary>The rise in mean log density over a plain normal, less <see cref="Optimism"/>.</summary>
    public double Gain { get; private init; }

    /// <summary>How much the fit flatters its own points' mean log density.</summary>
    public double Optimism { get; private init; }

    /// <summary>
    /// The better of a line through the sample's own quantiles and one through those of a few normals fitted to it.
    /// Null where neither is worth its penalty.
    /// </summary>
    public static QuantileMap? Fit(double[] sample, double[] weights, double size)
    {
        if (size < FewestPoints)
            return null;
        int[] order = Arrays.Order(sample);
        double[] quantiles = EvenQuantiles(sample, weights, order);
        QuantileMap? best = Segmented(sample, weights, order, quantiles, size);
        if (!(size * NonNormality(quantiles) > LeastNonNormality))
            return best;
        foreach (int components in (int[])[2, 3])
        {
            QuantileMap? smooth = Through(ScalarMixture.Fit(quantiles, components), quantiles, size);
            if (smooth?.Gain > (best?.Gain ?? 0))
                best = smooth;
        }
        return best;
    }

    [MethodImpl(Simd.Hot)]
    public void Forward(Points points, int axis, Span<double> logJacobians)
    {
        for (int i = 0; i < points.Count; i++)
        {
            ref double cell = ref points.Values[i * points.Dimension + axis];
            double inside = double.MinNative(double.MaxNative(cell, values[0]), values[^1]);
            int piece = Piece(values, inside);
            double beyond = (cell - inside) * slopes[piece];
            double score = scores[piece] + slopes[piece] * (inside - values[piece]);
            logJacobians[i] += logSlopes[piece];
            if (beyond != 0)
            {
                double root = Math.Sqrt(1 + 4 * TailCurvature * Math.Abs(beyond));
                score += 2 * beyond / (1 + root);
                logJacobians[i] -= Math.Log(root);
            }
            cell = score;
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Inverse(Points points, int axis)
    {
        for (int i = 0; i < points.Count; i++)
        {
            ref double cell = ref points.Values[i * points.Dimension + axis];
            double inside = double.MinNative(double.MaxNative(cell, scores[0]), scores[^1]);
            double beyond = cell - inside;
            int piece = Piece(scores, inside);
            cell = values[piece] + (cell - scores[piece] + TailCurvature * beyond * Math.Abs(beyond)) / slopes[piece];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static double[] EvenQuantiles(double[] sample, double[] weights, int[] order)
    {
        double[] quantiles = new double[ScalarMixture.Quantiles];
        double below = weights[order[0]];
        for (int i = 0, rank = 0; i < quantiles.Length; i++)
        {
            while (below < (i + 0.5) / quantiles.Length && rank + 1 < order.Length)
                below += weights[order[++rank]];
            quantiles[i] = sample[order[rank]];
        }
        return quantiles;
    }

    /// <summary>skewness²/6 + (excess kurtosis)²/24.</summary>
    [MethodImpl(Simd.Hot)]
    private static double NonNormality(double[] values)
    {
        double mean = Statistics.Mean(values);
        double sd = Math.Sqrt(Statistics.Variance(values));
        double skewness = 0;
        double kurtosis = -3;
        foreach (double value in values)
        {
            double score = (value - mean) / sd;
            skewness += score * score * score / values.Length;
            kurtosis += score * score * score * score / values.Length;
        }
        return skewness * skewness / 6 + kurtosis * kurtosis / 24;
    }

    /// <summary>The map of a mixture's distribution function, as far out as the sample can vouch for it.</summary>
    private static QuantileMap? Through(ScalarMixture mixture, double[] quantiles, double size)
    {
        // Across an empty gap the score must still rise, or the map would have no inverse.
        const double LeastRise = 1e-4;
        double largestScore = -NormalQuantile.Of(PointsInTail / size);
        List<double> values = [];
        List<double> scores = [];
        foreach (double knot in mixture.Knots())
        {
            double score = NormalQuantile.Of(mixture.Below(knot));
            if (!(Math.Abs(score) <= largestScore) || (scores.Count > 0 && score < scores[^1] + LeastRise))
                continue;
            values.Add(knot);
            scores.Add(score);
        }
        if (values.Count < 2)
            return null;

        return Scored([.. values], [.. scores], quantiles, ParameterPenalty * mixture.ExtraParameters / size);
    }

    /// <summary>A map with its gain, as measured at the sample's quantiles; null if it has none.</summary>
    private static QuantileMap? Scored(double[] values, double[] scores, double[] quantiles, double optimism)
    {
        Points mapped = new(1, quantiles);
        double[] logJacobians = new double[quantiles.Length];
        new QuantileMap(values, scores).Forward(mapped, 0, logJacobians);
        double narrowing = Statistics.Variance(quantiles) / Statistics.Variance(mapped.Values);
        double gain = Statistics.Mean(logJacobians) + 0.5 * Math.Log(narrowing) - optimism;
        return gain > 0 ? new(values, scores) { Gain = gain, Optimism = optimism } : null;
    }

    /// <summary>Knots among the sample's quantiles, by binary segmentation.</summary>
    [MethodImpl(Simd.Hot)]
    private static QuantileMap? Segmented(
        double[] sample,
        double[] weights,
        int[] order,
        double[] quantiles,
        double size
    )
    {
        double[] values = new double[Candidates];
        double[] scores = new double[Candidates];
        double[] probabilities = new double[Candidates];
        double largestScore = -NormalQuantile.Of(PointsInTail / size);
        double below = weights[order[0]];
        for (int i = 0, rank = 0; i < Candidates; i++)
        {
            scores[i] = largestScore * (2.0 * i / (Candidates - 1) - 1);
            probabilities[i] = StandardNormal.Below(scores[i]);
            while (below < probabilities[i] && rank + 1 < sample.Length)
            {
                rank++;
                below += weights[order[rank]];
            }
            values[i] = sample[order[rank]];
        }
        if (!(values[^1] > values[0]))
            return null;

        List<int> knots = [0];
        double MeanLogSlope(int from, int to) =>
            (probabilities[to] - probabilities[from])
            * Math.Log((scores[to] - scores[from]) / (values[to] - values[from]));
        // Binary segmentation: adds the knots of a stretch in order.
        void Divide(int from, int to)
        {
            int? best = null;
            double highest = MeanLogSlope(from, to) + KnotPenalty / size;
            for (int knot = from + 1; knot < to; knot++)
            {
                bool isSupported =
                    Math.Min(probabilities[knot] - probabilities[from], probabilities[to] - probabilities[knot]) * size
                        >= FewestPointsInPiece
                    && values[from] < values[knot]
                    && values[knot] < values[to];
                if (!isSupported)
                    continue;
                double split = MeanLogSlope(from, knot) + MeanLogSlope(knot, to);
                if (split > highest)
                {
                    best = knot;
                    highest = split;
                }
            }
            if (best is int chosen)
            {
                Divide(from, chosen);
                Divide(chosen, to);
                return;
            }
            knots.Add(to);
        }
        Divide(0, Candidates - 1);
        double optimism = KnotPenalty * (knots.Count - 2) / size;
        return knots.Count > 2
            ? Scored(Arrays.Pick(values, [.. knots]), Arrays.Pick(scores, [.. knots]), quantiles, optimism)
            : null;
    }

    [MethodImpl(Simd.Inline)]
    private static int Piece(double[] edges, double value)
    {
        if (edges.Length > Candidates)
        {
            int found = Array.BinarySearch(edges, value);
            return Math.Clamp(found < 0 ? ~found - 1 : found, 0, edges.Length - 2);
        }

        // Counting has no branches, and so beats a search among few edges.
        int piece = 0;
        for (int i = 1; i < edges.Length - 1; i++)
            piece += value > edges[i] ? 1 : 0;
        return piece;
    }
}
