namespace Evidence.Estimators;

/// <summary>
/// Stan adapts its metric to the variance of each coordinate that it samples. Where the declared bounds give a
/// coordinate of quite another variance, the sampler had another transform, and so its density another Jacobian.
/// </summary>
internal static class SamplerMetric
{
    /// <summary>Warm-up estimates a variance from as few as 25 draws, but is seldom off by this factor.</summary>
    private const double Slack = 4;

    /// <summary>Stan adds 0.005/(n + 5) to a variance from n draws, which is below this for any window.</summary>
    private const double Regularisation = 2.5e-4;

    /// <summary>The interquartile range of a standard normal.</summary>
    private const double NormalRange = 1.349;

    /// <summary>A parameter is named only if every chain's metric is off.</summary>
    public static Finding[] Check(
        StoredDensity density,
        SuppliedDraws draws,
        BoundsTransform[] transforms,
        string[] names
    )
    {
        if (density.Metrics.Count == 0)
            return [];
        Points coordinates = BoundsTransform.Apply(transforms, draws.AllPoints());
        for (int axis = 0; axis < names.Length; axis++)
        {
            double[] values = Array.FindAll(coordinates.Column(axis), double.IsFinite);
            if (
                values.Length < Thresholds.FewestRows
                || !density.Metrics.All(metric => metric.ContainsKey(names[axis]))
            )
                continue;
            // Under long tails, a short window sees anything from the variance of the core to that of the whole.
            double[] quartiles = Statistics.Quantiles(
                values,
                Arrays.Filled(values.Length, 1.0 / values.Length),
                0.25,
                0.75
            );
            double whole = Statistics.Variance(values);
            double core = Math.Min(whole, Math.Pow((quartiles[1] - quartiles[0]) / NormalRange, 2));
            double[] adapted = [.. density.Metrics.Select(metric => metric[names[axis]])];
            if (adapted.Max() < core / Slack || adapted.Min() > Slack * whole + Regularisation)
                return [Findings.MetricDisagrees(names[axis], Math.Sqrt(adapted.Average()), Math.Sqrt(whole))];
        }
        return [];
    }
}
