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
        return session.Estimate(model);
    }

    /// <summary>Estimates each model's evidence, from its own random stream, and ranks the models.</summary>
    /// <exception cref="EvidenceException">
    /// The options or a model cannot be used, or a plain Bayes factor is asked for under an improper prior.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ModelComparison Compare(
        this IEnumerable<Model> models,
        ComparisonOptions? comparison = null,
        EstimateOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using Session session = new(options ?? new(), progress, cancellation);
        return session.Compare([.. models.Select(Candidate.Of)], comparison ?? new());
    }

    /// <summary>
    /// Fits a model and scores its predictions: leave-one-out, WAIC, information criteria, and checks against simulated
    /// data.
    /// </summary>
    /// <exception cref="EvidenceException">
    /// The options or the model cannot be used, as when the likelihood has no term for each observation.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static PredictiveResult Predictive(
        this Model model,
        PredictiveOptions? predictive = null,
        EstimateOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using Session session = new(options ?? new(), progress, cancellation);
        return session.Predictive([model], predictive ?? new())[0];
    }

    /// <summary>
    /// Scores the predictions of each model, from its own random stream, and ranks them by leave-one-out.
    /// </summary>
    /// <exception cref="EvidenceException">The options or a model cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static PredictiveComparison ComparePredictive(
        this IEnumerable<Model> models,
        PredictiveOptions? predictive = null,
        EstimateOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using Session session = new(options ?? new(), progress, cancellation);
        return PredictiveComparison.Of(session.Predictive([.. models], predictive ?? new()));
    }
}
