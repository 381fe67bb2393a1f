using Evidence.Estimators;
using Evidence.Formats;

namespace Evidence;

public static partial class Estimation
{
    /// <summary>
    /// Estimates ln Z from another tool's output: posterior draws, a nested-sampling run or power posteriors. The
    /// format is recognised and the method picked; the first finding says what was read.
    /// </summary>
    /// <param name="paths">The files of one run, or their folder.</param>
    /// <param name="model">
    /// The model that was sampled. Posterior draws need it, unless they have a stored log density.
    /// </param>
    /// <param name="draws">What the files leave unsaid.</param>
    /// <param name="options">
    /// The tolerance, the limits, the seed and the threads. The method may be <see cref="Bridge"/>,
    /// <see cref="ReverseImportance"/>, <see cref="Nested"/>, <see cref="SteppingStone"/> or
    /// <see cref="PowerPosterior"/>, whose own options are not used; by default the files decide.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="EvidenceException">
    /// The files cannot be read, or do not match the model or the options.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static EvidenceResult FromDraws(
        IEnumerable<string> paths,
        Model? model = null,
        DrawsOptions? draws = null,
        EstimateOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        draws ??= new();
        if (options?.Method is { } method and not Auto)
            draws = draws with { Method = method.Name };
        using Session session = new(options ?? new(), progress: null, cancellation);
        try
        {
            return session.Whole(stop => DrawsRun.Read(paths, model, draws, stop)).Estimate(session);
        }
        catch (RunStoppedException stop)
        {
            return DrawsRun.Stopped(model?.Name ?? "draws", draws.Method, stop, session);
        }
    }

    /// <summary>
    /// Leave-one-out and WAIC from another tool's posterior draws of the log-likelihood of each observation.
    /// </summary>
    /// <param name="paths">The files of one run, or their folder.</param>
    /// <param name="name">The columns are this name with an index, such as log_lik.1 or log_lik[1].</param>
    /// <param name="burnIn">The rows to drop from each chain, or below 1 their share; null to detect them.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="EvidenceException">The files cannot be read, or have no such columns.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static PredictiveResult PredictiveFromDraws(
        IEnumerable<string> paths,
        string name = "log_lik",
        double? burnIn = null,
        CancellationToken cancellation = default
    )
    {
        new DrawsOptions { BurnIn = burnIn }.Validate();
        using Session session = new(new(), progress: null, cancellation);
        return session.Whole(stop =>
            SuppliedPrediction.Of(RunReader.ReadLogLikelihoods(paths, name, stop), burnIn, session.Scheduler)
        );
    }
}
