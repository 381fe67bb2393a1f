namespace Evidence;

/// <summary>The way in: from a model to a result in one call.</summary>
public static partial class Estimation
{
    /// <summary>Estimates ln Z, with an error bar and a verdict.</summary>
    /// <exception cref="EvidenceException">
    /// The options or the model cannot be used, or the likelihood threw or gave NaN or +∞.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static EvidenceResult Estimate(
        this Model model,
        EstimateOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using Session session = new(options ?? new(), progress, cancellation);
        return session.Estimate(model, new RandomKey(session.Options.Seed));
    }
}
