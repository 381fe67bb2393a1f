using Evidence.Formats;

namespace Evidence;

public static partial class Estimation
{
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

    internal static ModelComparison Compare(
        this Session session,
        IReadOnlyList<Candidate> candidates,
        ComparisonOptions options
    )
    {
        session.Plan(candidates.Count(candidate => candidate.Model is not null));
        return ComparisonRun.Run(candidates, options, new RandomKey(session.Options.Seed), RunnerOf(session));
    }

    internal static PredictiveResult[] Predictive(
        this Session session,
        IReadOnlyList<Model> models,
        PredictiveOptions options
    )
    {
        Prediction.Validate(models, options);
        Runner runner = RunnerOf(session);
        return
        [
            .. models.Select(
                (model, i) =>
                {
                    using WorkingFolder? folder = WorkingFolder.Of(model);
                    return Prediction.Of(model, options, new RandomKey(session.Options.Seed).Split(i), runner);
                }
            ),
        ];
    }

    /// <summary>A model's result, with its sensitivity to the scales that it describes if that is wanted.</summary>
    internal static EvidenceResult Estimate(this Session session, Model model, bool variesScales)
    {
        RandomKey key = new(session.Options.Seed);
        EvidenceResult result = session.Estimate(model, key);
        return variesScales ? PriorSensitivity.WithScales(model, result, key, RunnerOf(session).Estimate) : result;
    }

    private static Runner RunnerOf(Session session) =>
        new(
            (model, key, looseness, frame) =>
                session.Estimate(
                    model,
                    key,
                    frame?.Around(session.Options.Method),
                    looseness * session.Options.Tolerance
                ),
            session.TargetOf
        );
}
