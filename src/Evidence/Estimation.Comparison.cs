using Evidence.Stages;

namespace Evidence;

public static partial class Estimation
{
    /// <summary>Estimates each model's evidence, from its own random stream, and ranks the models.</summary>
    /// <exception cref="EvidenceException">The options or a model cannot be used, or a plain Bayes factor is asked for under an improper prior.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ModelComparison Compare(
        this IEnumerable<Model> models,
        ComparisonOptions? comparison = null,
        EstimateOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        using Session session = new(options ?? new(), progress, cancellation);
        RandomKey key = new(session.Options.Seed);
        return ModelComparison.Of(models.Select((model, i) => ResultChecks.Apply(model, session.Estimate(model, key.Split(i)))), comparison);
    }
}
