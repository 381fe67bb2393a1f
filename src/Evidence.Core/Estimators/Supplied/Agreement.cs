using System.Runtime.CompilerServices;

namespace Evidence.Estimators;

/// <summary>
/// A test of the premise that the draws follow the density. If they do, suitably weighted supplied draws and fresh
/// draws of the fitted density describe one distribution, so every mean and spread agrees between the two.
/// </summary>
/// <param name="Gap">The largest disagreement, in standard errors.</param>
/// <param name="Limit">What chance would exceed in one run of 500.</param>
/// <param name="Axis">The coordinate that shows it; null if it is in a log density.</param>
internal sealed record Agreement(double Gap, double Limit, int? Axis)
{
    /// <summary>The chance that sound draws fail.</summary>
    private const double FalseAlarms = 0.002;

    /// <summary>Standard scores are clipped here, so that their means are near normal whatever the tails.</summary>
    private const double ScoreLimit = 2.5;

    /// <summary>
    /// A t quantile is z(1 + (1 + z²)/4ν). These are 4ν for the batch means of rows with runs, and the least for a
    /// chain.
    /// </summary>
    private const double BatchFreedom = 80,
        LeastFreedom = 20;

    /// <summary>A feature whose variance is below this fraction of its square is constant but for rounding.</summary>
    private const double Rounding = 1e-20;

    public bool Holds => Gap <= Limit;

    public static string Subject(int? axis, string[] names) =>
        axis is int known ? $"\"{names[known]}\"" : "the log density";

    public string Describe(string[] axisNames) =>
        $"{Format.Number(Math.Min(Gap, 999), "F1")} standard errors in {Subject(Axis, axisNames)}";

    public static Agreement Between(
        SuppliedDraws draws,
        WeightedSide supplied,
        WeightedSide fresh,
        double effectiveSize
    )
    {
        double[] weights = LogSpace.Normalize(supplied.LogWeights);
        double[] freshWeights = LogSpace.Normalize(fresh.LogWeights);
        int axes = supplied.Points.Dimension;
        int features = axes + supplied.Extras.Length;

        // Bonferroni's bound, widened as for Student's t, since the errors are themselves estimated.
        double normal = -NormalQuantile.Of(FalseAlarms / (4 * features));
        double freedom = draws.HasRuns ? BatchFreedom : Math.Max(effectiveSize, LeastFreedom);
        Agreement worst = new(0, normal * (1 + (1 + normal * normal) / freedom), null);
        for (int feature = 0; feature < features; feature++)
        {
            double[] values = supplied.Feature(feature);
            double[] freshValues = fresh.Feature(feature);
            (double centre, double variance) = Statistics.Moments(freshValues, freshWeights);
            if (!(variance > Rounding * centre * centre && double.IsFinite(variance)))
                continue;
            double spread = Math.Sqrt(variance);
            for (int power = 1; power <= 2; power++)
            {
                Moment own = Mean(values, weights, draws.VarianceOfMean, centre, spread, power);
                Moment other = Mean(freshValues, freshWeights, OfIndependent, centre, spread, power);
                double gap = Math.Abs(own.Mean - other.Mean) / Math.Sqrt(own.Variance + other.Variance);
                if (gap > worst.Gap)
                    worst = worst with { Gap = gap, Axis = feature < axes ? feature : null };
            }
        }
        return worst;
    }

    /// <summary>
    /// The weighted mean of a power of the clipped standard score, and the variance of that mean.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static Moment Mean(
        double[] values,
        double[] weights,
        Func<double[], double> varianceOfMean,
        double centre,
        double spread,
        int power
    )
    {
        double[] terms = new double[values.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            double score = weights[i] > 0 ? Math.Clamp((values[i] - centre) / spread, -ScoreLimit, ScoreLimit) : 0;
            terms[i] = power == 1 ? score : score * score;
        }
        double mean = Simd.Dot(terms, weights);
        for (int i = 0; i < terms.Length; i++)
            terms[i] = terms.Length * weights[i] * (terms[i] - mean);
        return new(mean, varianceOfMean(terms));
    }

    private static double OfIndependent(double[] values) => new Series(values).VarianceOfMean();

    private readonly record struct Moment(double Mean, double Variance);
}

/// <summary>One of the two sets of draws that should agree.</summary>
/// <param name="Points">The draws.</param>
/// <param name="LogWeights">ln of their weights.</param>
/// <param name="Extras">More values to compare, such as a log density.</param>
internal sealed record WeightedSide(Points Points, double[] LogWeights, params double[][] Extras)
{
    public double[] Feature(int index) =>
        index < Points.Dimension ? Points.Column(index) : Extras[index - Points.Dimension];
}
