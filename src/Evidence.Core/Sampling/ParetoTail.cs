namespace Evidence.Sampling;

/// <summary>
/// A generalised Pareto law fitted to the largest weights, by the method of Zhang and Stephens (2009) with the weak
/// prior on the shape of Vehtari, Simpson, Gelman, Yao and Gabry (2024). Weights are taken over the largest one.
/// </summary>
/// <param name="Shape">k: −∞ when the tail is tied, and so bounded; +∞ when there are too few weights to tell.</param>
/// <param name="Scale">σ.</param>
/// <param name="Threshold">The largest weight outside the tail.</param>
/// <param name="Length">The number of weights in the tail.</param>
internal readonly record struct ParetoTail(double Shape, double Scale, double Threshold, int Length)
{
    /// <summary>Above this shape, no practical number of draws makes the mean of the weights reliable.</summary>
    public const double Limit = 0.7;

    /// <summary>A shorter tail cannot be fitted.</summary>
    private const int ShortestTail = 5;

    /// <summary>Weights that differ by less than this fraction are tied.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The grid has this many points, and √n more.</summary>
    private const int LeastGrid = 30;

    /// <summary>The weak prior: as if this many more weights had shown this shape.</summary>
    private const double PriorCount = 10,
        PriorShape = 0.5;

    /// <summary>min(n/5, 3√n), as Vehtari et al. have it.</summary>
    public static int LengthFor(long count) => (int)Math.Ceiling(Math.Min(0.2 * count, 3 * Math.Sqrt(count)));

    public static ParetoTail Of(ReadOnlySpan<double> logWeights)
    {
        double[] sorted = Arrays.Sorted(logWeights);
        return OfLargest(sorted.AsSpan(Math.Max(0, sorted.Length - LengthFor(sorted.Length) - 1)));
    }

    /// <summary>From the log weights of the tail in rising order, preceded by the one below them.</summary>
    public static ParetoTail OfLargest(ReadOnlySpan<double> sorted)
    {
        int length = sorted.Length - 1;
        if (length < ShortestTail || double.IsNegativeInfinity(sorted[^1]))
            return new(double.PositiveInfinity, 0, 0, 0);
        double threshold = Math.Exp(sorted[0] - sorted[^1]);
        double[] excesses = new double[length];
        for (int i = 0; i < length; i++)
            excesses[i] = Math.Exp(sorted[i + 1] - sorted[^1]) - threshold;
        if (excesses[^1] < Rounding)
            return new(double.NegativeInfinity, 0, threshold, length);

        // Weights tied with the threshold say nothing about the shape above it.
        int first = 0;
        while (excesses[first + Quartile(length - first)] <= 0)
            first++;
        (double shape, double scale) = Fit(excesses.AsSpan(first));
        return new(shape, scale, threshold, length);
    }

    private static int Quartile(int count) => Math.Max((int)(count / 4.0 + 0.5) - 1, 0);

    /// <summary>Averages θ = −k/σ over a grid, weighted by its profile likelihood.</summary>
    private static (double Shape, double Scale) Fit(ReadOnlySpan<double> excesses)
    {
        int count = excesses.Length;
        double[] slopes = new double[LeastGrid + (int)Math.Sqrt(count)],
            logLikelihoods = new double[slopes.Length];
        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] = 1 / excesses[^1] + (1 - Math.Sqrt(slopes.Length / (i + 0.5))) / (3 * excesses[Quartile(count)]);
            double candidate = ShapeAt(slopes[i], excesses);
            logLikelihoods[i] =
                candidate == 0 ? double.NegativeInfinity : count * (Math.Log(-slopes[i] / candidate) - candidate - 1);
        }
        double slope = Simd.Dot(slopes, LogSpace.Normalize(logLikelihoods)),
            shape = ShapeAt(slope, excesses);
        return (
            double.IsNaN(shape)
                ? double.PositiveInfinity
                : (count * shape + PriorCount * PriorShape) / (count + PriorCount),
            -shape / slope
        );
    }

    private static double ShapeAt(double slope, ReadOnlySpan<double> excesses)
    {
        double total = 0;
        foreach (double excess in excesses)
            total += LogSpace.LogOnePlus(-slope * excess);
        return total / excesses.Length;
    }
}
