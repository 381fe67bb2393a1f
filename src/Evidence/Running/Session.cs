using Evidence.Estimators;
using Evidence.Stages;

namespace Evidence;

/// <summary>The workers that serve one call of the library, and the one loop that steps every method.</summary>
internal sealed class Session : IDisposable
{
    private readonly IProgress<RunProgress>? progress;
    private readonly CancellationToken cancellation;
    private readonly ThreadScheduler scheduler;
    private readonly ScheduledEvaluator evaluator;

    public Session(EstimateOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        options.Validate();
        (Options, this.progress, this.cancellation) = (options, progress, cancellation);
        scheduler = new(options.Threads ?? Environment.ProcessorCount, cancellation);
        evaluator = new(scheduler);
    }

    public EstimateOptions Options { get; }

    /// <summary>A target on this session's workers, for work outside a method. Its calls are not counted.</summary>
    public Target TargetOf(Model model) => new(model, evaluator, scheduler);

    /// <summary>Runs the session's method, or another, to the session's tolerance, or another.</summary>
    public EvidenceResult Estimate(Model model, RandomKey key, Method? method = null, double? tolerance = null)
    {
        method ??= Options.Method;
        _ = model.Likelihood;
        LikelihoodMonitor monitor = new(evaluator, Options.MaxEvaluations ?? method.Description.DefaultCap, Options.NaNAsZero);
        Job job = new(key, new Target(model, monitor, scheduler), tolerance ?? Options.Tolerance, monitor.Allowance);
        MethodState state = job.Target.Dimension == 0 ? new PointModelState() : method.Start(job);
        List<TracePoint> trace = [];
        List<Finding> findings = [];
        try
        {
            while (!state.IsDone)
            {
                cancellation.ThrowIfCancellationRequested();
                Report(model, state, job);
                state = state.Step(job);
                job = job with { Spent = monitor.Spent };
                if (state.Current is { } current) trace.Add(new(monitor.Evaluations, current));
            }
        }
        catch (RunStoppedException stop)
        {
            findings.Add(stop.Finding);
        }

        Outcome outcome = state.Finish(job);
        findings.InsertRange(0, outcome.Findings);
        findings.AddRange(monitor.Findings());
        if (outcome.Estimate is not { LogValue: > double.NegativeInfinity } && Finding.Worst(findings) != Verdict.Failed)
        {
            findings.Add(monitor.Best is null && monitor.Evaluations > 0
                ? Findings.NoPositiveLikelihood(monitor.Evaluations)
                : Finding.Failed("no-estimate", "The run ended before there was an estimate."));
        }
        if (state.IsDone && outcome.Estimate?.StandardError is double error && error > job.Tolerance) findings.Add(Findings.ToleranceNotMet(error, job.Tolerance));
        return new(model.Name, method.Name, outcome.Estimate, findings)
        {
            Evaluations = monitor.Evaluations,
            Seed = Options.Seed,
            BestLogLikelihood = monitor.Best * model.Parts.Power,
            ImproperParameters = [.. model.Prior.Improper.Select(parameter => parameter.Name)],
            Posterior = outcome.Draws is null ? null : Posterior.Of(model, outcome.Draws, outcome.Weights),
            Trace = trace,
            Curves = outcome.Curves,
        };
    }

    public void Dispose() => scheduler.Dispose();

    private void Report(Model model, MethodState state, Job job) => progress?.Report(new(model.Name, state.Stage)
    {
        Evaluations = job.Spent,
        EvaluationsLeft = state.CallsLeft(job),
        LogEvidence = state.Current?.LogValue,
        StandardError = state.Current?.StandardError,
    });
}
