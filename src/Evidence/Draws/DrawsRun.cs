using Evidence.Estimators;
using Evidence.Formats;
using Evidence.Running;

namespace Evidence;

/// <summary>Another tool's run, read and paired with a method.</summary>
internal sealed record DrawsRun(SuppliedRun Run, Model? Model, DrawsOptions Options, string Method)
{
    public static DrawsRun Read(
        IEnumerable<string> paths,
        Model? model,
        DrawsOptions options,
        CancellationToken cancellation
    )
    {
        options.Validate();
        options = options with { Method = DrawsMethods.Named(options.Method) };
        if (model is not null && options is not { Parameters: null, Bounds: null, Density: null, ConstantsKept: false })
            throw new EvidenceException(
                "A model gives the parameters, their bounds and their density, so those cannot be given as options too."
            );
        if (model?.Prior.Dimension == 0)
            throw new EvidenceException(
                $"The model \"{model.Name}\" has no parameters, so it needs no draws. Use {OptionName.Run}."
            );
        Model? columns = model is null ? null : JointDraws.Columns(model);
        SuppliedRun run = RunReader.Read(paths, columns, options, cancellation);
        if (model?.Parts.Joint is not null && run is PosteriorRun draws)
            (run, model) = JointDraws.Unconstrained(draws, model);
        return new(run, model, options, DrawsMethods.For(run, model is not null, options.Method));
    }

    /// <summary>The result of work on draws that was stopped, which has no estimate until it ends.</summary>
    public static EvidenceResult Stopped(string name, string? method, RunStoppedException stop, Session session) =>
        new(name, method ?? "auto", null, [Findings.WithoutResult(stop.Finding)]) { Seed = session.Options.Seed };

    public EvidenceResult Estimate(Session session)
    {
        try
        {
            return session.Whole(_ => EstimateUnstopped(session));
        }
        catch (RunStoppedException stop)
        {
            return Stopped(Model?.Name ?? Run.Name, Method, stop, session);
        }
    }

    private EvidenceResult EstimateUnstopped(Session session)
    {
        RandomKey key = session.Key.Split("draws");
        EvidenceResult result = Run switch
        {
            PowerRun ladder => ResultOf(
                SuppliedLadder.Run(ladder, byQuadrature: Method == DrawsMethods.PowerPosterior)
            ),
            StoneRatios stones => ResultOf(SuppliedStones.Run(stones)),
            NestedRun nested => FromNested(key, nested),
            _ => Model is null
                ? FromDensity(key, (PosteriorRun)Run, session)
                : FromModel(key, (PosteriorRun)Run, Model, session),
        };
        result = result with { Seed = session.Options.Seed };
        return Model is null ? result : ResultChecks.Apply(Model, result, session.Scheduler);
    }

    private EvidenceResult ResultOf(Outcome outcome, params IEnumerable<Finding> more)
    {
        bool callsModel = Run is PosteriorRun && Model is not null;
        IEnumerable<Finding> checks = SuppliedVerdict.Check(Run, outcome.Estimate, callsModel);
        Finding[] findings = [.. Run.Findings, .. outcome.Findings, .. checks, .. more];
        return new(Model?.Name ?? Run.Name, Method, outcome.Estimate, findings) { Curves = outcome.Curves };
    }

    private EvidenceResult FromNested(RandomKey key, NestedRun run)
    {
        Outcome outcome = SuppliedNested.Run(key, run);
        return outcome.Estimate is null
            ? ResultOf(outcome)
            : ResultOf(outcome) with
            {
                BestLogLikelihood = run.Points.LogLikelihoods[^1],
                Posterior = new(run.Names, run.Values, run.Weights.Shares()),
            };
    }

    private EvidenceResult FromDensity(RandomKey key, PosteriorRun run, Session session)
    {
        (run, IScheduler scheduler) = GarbageLimit.On(run, session.Scheduler);
        (Outcome outcome, (Points Values, double[] Weights)? draws) = DrawsWithDensity.Run(
            key,
            run,
            Bounds(run.Names),
            Options.BurnIn,
            scheduler
        );
        return ResultOf(outcome) with
        {
            Posterior = draws is { } kept ? new(run.Names, kept.Values, kept.Weights) : null,
        };
    }

    private EvidenceResult FromModel(RandomKey key, PosteriorRun run, Model model, Session session)
    {
        (run, IScheduler scheduler) = GarbageLimit.On(run, session.Scheduler);
        LikelihoodMonitor monitor = session.Monitor(model, session.TargetOf(model).Evaluator, long.MaxValue);
        Job job = new(key, new Target(model, monitor, scheduler), session.Options.Tolerance, monitor.Allowance);
        Outcome outcome = ConstrainedRun.Around(job, own =>
            DrawsWithModel.Run(own, run, Options.BurnIn, byBridge: Method == DrawsMethods.Bridge)
        );
        List<Finding> findings = [.. monitor.Noticed()];
        if (outcome.Estimate?.StandardError is double error && error > job.Tolerance)
            findings.Add(Findings.DrawsLimitError(error, job.Tolerance));
        double? best = monitor.Best * model.Parts.Power;
        try
        {
            findings.AddRange(ImproperPosterior.Probe(job with { Spent = monitor.Spent }, outcome));
        }
        catch (RunStoppedException stop)
        {
            findings.Add(stop.Finding);
        }
        return ResultOf(outcome, findings) with
        {
            Evaluations = monitor.Evaluations,
            BestLogLikelihood = best,
            Posterior = outcome.Draws is null ? null : Posterior.Of(model, outcome.Draws, outcome.Weights),
        };
    }

    private BoundsTransform[]? Bounds(string[] names)
    {
        if (Options.Bounds is null)
            return null;
        BoundsTransform[] bounds = Array.ConvertAll(names, _ => BoundsTransform.None);
        foreach ((string name, (double low, double high)) in Options.Bounds)
        {
            int[] columns = ParameterColumns.Named(names, name);
            if (columns.Length == 0)
                throw new EvidenceException(
                    $"Bounds are given for \"{name}\", which is not among the parameters: {Excerpt.List(names)}."
                );
            foreach (int column in columns)
                bounds[column] = new(low, high);
        }
        return bounds;
    }
}
