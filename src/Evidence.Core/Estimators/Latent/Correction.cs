namespace Evidence.Estimators;

/// <summary>The mean weight of draws of latent values, by which an approximate integral's Z is multiplied.</summary>
/// <param name="Sources">For each, the draw of the outer values that it was made from.</param>
/// <param name="LogWeights">Their log weights.</param>
/// <param name="AreClustered">Whether those draws differ, so that weights from one of them are correlated.</param>
internal sealed record Correction(int[] Sources, double[] LogWeights, bool AreClustered)
{
    /// <summary>
    /// With weights less even than this, the integral was too far off for the run to have seen all its mass.
    /// </summary>
    private const double LeastEfficiency = 0.4;

    public int Count => Sources.Length;

    /// <summary>The variance is Σ (Σ residuals of a cluster)², which includes that between the outer draws.</summary>
    public Estimate Estimate
    {
        get
        {
            double[] shares = LogSpace.Normalize(LogWeights);
            double variance = Enumerable
                .Range(0, Count)
                .GroupBy(i => AreClustered ? Sources[i] : i, i => shares[i] - 1.0 / Count)
                .Sum(cluster => Math.Pow(cluster.Sum(), 2));
            return new(LogSpace.Mean(LogWeights), Math.Sqrt(variance));
        }
    }

    public Correction With(int[] sources, double[] logWeights) =>
        new([.. Sources, .. sources], [.. LogWeights, .. logWeights], AreClustered);

    /// <summary>Whether the weights are even enough, and have no tail that would spoil their error.</summary>
    public bool IsSound =>
        double.IsFinite(LogSpace.Mean(LogWeights))
        && new Weights(LogWeights).EffectiveSize() >= LeastEfficiency * Count
        && Checks.Tail(new Series(LogWeights)).Length == 0;
}
