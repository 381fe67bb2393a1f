using Evidence.Estimators;
using Evidence.Formats;
using Evidence.Running;

namespace Evidence;

/// <summary>
/// The workers that serve one call of the library, and the runs that they make. A batch of likelihood
/// calls passes from the run's monitor through the checkpoint, if there is one, to the workers.
/// </summary>
internal sealed class Session : IDisposable
{
    private readonly ProgressReporter progress;
    private readonly Interruption interruption;
    private readonly ThreadScheduler scheduler;
    private readonly Dispatcher dispatcher;
    private readonly Checkpoint? checkpoint;
    private readonly IEvaluator evaluator;
    private readonly bool isThreaded;
    private int runs;

    public Session(EstimateOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation)
        : this(options, new SessionHost(), progress, cancellation) { }

    public Session(
        EstimateOptions options,
        SessionHost host,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation
    )
    {
        options.Validate();
        (Options, this.progress) = (options, new(progress));
        scheduler = new(options.Threads ?? Environment.ProcessorCount, cancellation);
        ThreadWorkers threads = new(scheduler);
        IWorkers workers = host.Spread?.Invoke(threads) ?? threads;

        // MPI belongs to this thread, which passes messages while others call, and so is never caught in a call.
        interruption = new(options, host.Signal, cancellation)
        {
            MayAbandon = host.Signal.CanBeCanceled && workers == threads,
        };
        dispatcher = new(workers, interruption, this.progress);
        isThreaded = scheduler.Threads > 1 || host.Spread is not null;
        checkpoint = options.Checkpoint is string path ? new(Path.GetFullPath(path), options, host, dispatcher) : null;
        evaluator = checkpoint is null ? dispatcher : checkpoint;
        Scheduler = interruption.Heeding(scheduler);

        // A resumed run's time counts from its first new call, so that it always gets further.
        if (checkpoint is not { IsResuming: true })
            interruption.StartClock(host.TimeSpent);
    }

    public EstimateOptions Options { get; }

    public RandomKey Key => new(Options.Seed);

    /// <summary>The threads, which look for a stop before each block.</summary>
    public IScheduler Scheduler { get; }

    /// <summary>Lets progress say how many runs there are to be.</summary>
    public void Plan(int count) => progress.PlannedRuns = count;

    /// <summary>
    /// A target on this session's workers, for work outside a method. Its calls are not counted, and a second after a
    /// stop they throw <see cref="RunStoppedException"/>.
    /// </summary>
    public Target TargetOf(Model model)
    {
        model.RequireUnchanged();
        FolderEvaluator calls = new(evaluator, model);
        return new(model, Options.NaNAsZero ? new NaNAsZeroEvaluator(calls) : calls, Scheduler);
    }

    /// <summary>Watches a run's calls, and holds them to the session's limit, or else to this cap.</summary>
    public LikelihoodMonitor Monitor(Model model, IEvaluator calls, long cap) =>
        new(calls, Options.MaxEvaluations ?? cap, Options.NaNAsZero, model.Likelihood.Selection)
        {
            IsThreaded = isThreaded,
        };

    /// <summary>Runs the session's method, or another, to the session's tolerance, or another.</summary>
    public EvidenceResult Estimate(Model model, RandomKey key, Method? method = null, double? tolerance = null)
    {
        model.RequireUnchanged();
        using WorkingFolder? folder = WorkingFolder.Of(model);
        method ??= Options.Method;
        LikelihoodMonitor monitor = Monitor(model, evaluator, method.Description.DefaultCap);
        CallRecord record = new();
        if (model.Parts.Joint is null)
            monitor.Failures = new(model, record, key.Split("failures"), evaluator, dispatcher, monitor);
        Job job = new(
            key,
            new Target(model, monitor, Scheduler) { Record = record },
            tolerance ?? Options.Tolerance,
            monitor.Allowance
        )
        {
            // With a checkpoint, a limit only pauses a run, which must then go on as it would have.
            IsBudget = Options is { MaxEvaluations: not null, Checkpoint: null },
        };
        ModelRun work = new(method, job, monitor, interruption, (at, now, calls) =>
            progress.BeginStep(runs, model, at, now, calls)
        );
        checkpoint?.Begin(model);
        runs++;

        RunRecord run = work.Complete();
        Outcome outcome = run.Outcome;
        model = run.Surveyed ?? model;
        progress.EndRun();

        if (!run.IsStopped)
            checkpoint?.CheckReused();
        List<Finding> findings =
        [
            .. outcome.Findings,
            .. monitor.Failures?.Judge(outcome, run.IsStopped) ?? [],
            .. checkpoint?.Unsaved(run.IsStopped) ?? [],
        ];
        (double? best, double? worst) = (monitor.Best * model.Parts.Power, monitor.Worst * model.Parts.Power);
        if (!outcome.IsFinite && Finding.Worst(findings) != Verdict.Failed)
            findings.Add(monitor.ExplainNoEstimate());

        return ResultChecks.Apply(
            model,
            new(model.Name, method.Name, outcome.Estimate, findings)
            {
                Evaluations = monitor.Evaluations,
                CountedGradients = monitor.Gradients,
                Seed = Options.Seed,
                Data = ColumnRecord.Of(model),
                BestLogLikelihood = outcome.BestLogLikelihood ?? best,
                WorstLogLikelihood = run.Integrated is null ? worst : null,
                ListedIntegrated = run.Integrated ?? [],
                Posterior = outcome.Draws is null
                    ? null
                    : Posterior.Of(model, outcome.Draws, outcome.Weights, outcome.OuterDraws),
                Request = new(method, job.Tolerance, Options.MaxEvaluations, Options.NaNAsZero),
                Trace = run.Trace,
                Curves = outcome.Curves,
                Search = outcome.Search,
            },
            Scheduler
        );
    }

    /// <summary>
    /// Does work that has no estimate until it ends, such as reading draws and fitting them. It is given a token to
    /// look at, and is left behind at a stop whether it looks or not.
    /// </summary>
    /// <exception cref="RunStoppedException">A signal or the time limit came first.</exception>
    public T Whole<T>(Func<CancellationToken, T> work)
    {
        interruption.Heed = Heed.Stop;
        CancellationToken token = interruption.Token;
        try
        {
            return interruption.Apart(() => work(token));
        }
        catch (OperationCanceledException error) when (error is not RunStoppedException)
        {
            interruption.ThrowIfStopped();
            throw;
        }
        finally
        {
            interruption.Heed = Heed.Overdue;
        }
    }

    public void Dispose()
    {
        checkpoint?.Dispose();
        scheduler.Dispose();
        interruption.Dispose();
    }
}
