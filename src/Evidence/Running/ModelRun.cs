using Evidence.Estimators;

namespace Evidence.Running;

/// <summary>What a run on a model found.</summary>
/// <param name="Outcome">With the findings of the run's own checks.</param>
/// <param name="Trace">The estimate after each step.</param>
/// <param name="IsStopped">Whether a limit or a signal changed its course.</param>
internal sealed record RunRecord(Outcome Outcome, IReadOnlyList<TracePoint> Trace, bool IsStopped)
{
    /// <summary>The names of the parameters that were integrated out; null if the user's function was run.</summary>
    public string[]? Integrated { get; init; }

    /// <summary>For a joint density, the model over the stand-in prior in whose coordinates the draws are.</summary>
    public Model? Surveyed { get; init; }
}

/// <summary>
/// A method's work on one model. The default method first integrates out what it can, and runs on the rest with all the
/// checks of any run. If the latent values cannot then be restored, it samples the whole model after all.
/// </summary>
internal sealed class ModelRun
{
    private readonly Method method;
    private readonly Job job;
    private readonly LikelihoodMonitor monitor;
    private readonly Interruption interruption;
    private readonly Action<MethodState, Job, long> beforeStep;
    private readonly MethodState first;

    /// <summary>The monitor is the job's evaluator. Each step is told of, with the calls so far.</summary>
    /// <exception cref="EvidenceException">The method cannot serve the model.</exception>
    public ModelRun(
        Method method,
        Job job,
        LikelihoodMonitor monitor,
        Interruption interruption,
        Action<MethodState, Job, long> beforeStep
    )
    {
        (this.method, this.job, this.monitor) = (method, job, monitor);
        (this.interruption, this.beforeStep) = (interruption, beforeStep);
        JointRun.Require(method, job.Target.Model);
        first =
            method is Auto { Integrates: true } && Planner.MayPay(job.Target.Model)
                ? new Structuring(Start)
                : Start(job);
        if (job.Target is { Model.Parts.Joint: not null, Dimension: > 0 })
            first = JointSurvey.Start;
    }

    private Job Now => job with { Spent = monitor.Spent };

    public RunRecord Complete()
    {
        (RunRecord record, MethodState last) = Run(job, first, monitor);
        if (last is JointSurvey survey)
            return Surveyed(survey);
        return last is Structuring { Found: { } reduced }
            ? Integrated(reduced) ?? Run(Now, Start(Now), monitor).Record
            : record;
    }

    private MethodState Start(Job from)
    {
        Limits.RequireSampled(from.Target.Model);
        return from.Target.Dimension == 0
            ? new PointModelState()
            : ImproperWatch.Around(ConstrainedRun.Start(method, from), from.Target.Model);
    }

    private (RunRecord Record, MethodState Last) Run(Job from, MethodState state, LikelihoodMonitor counter)
    {
        MethodRun run = new(from, state, counter, interruption) { MendsItself = method is Auto };
        long before = counter == monitor ? 0 : monitor.Evaluations;
        Outcome outcome = run.Complete((at, now) => beforeStep(at, now, before + counter.Evaluations));
        TracePoint[] trace = [.. run.Trace.Select(point => point with { Evaluations = before + point.Evaluations })];
        return (new(outcome, trace, run.IsStopped), run.State);
    }

    private RunRecord Surveyed(JointSurvey survey)
    {
        Job over = Now with { Target = new(survey.Model, monitor, job.Target.Scheduler) { Record = new() } };
        over = over with { Maxima = over.Target.FromValues(survey.Maxima) };
        MethodState start = method is Auto ? Start(over) : new JointRun(Start(over));
        return Run(over, start, monitor).Record with { Surveyed = survey.Model };
    }

    /// <summary>Null if the whole model must be sampled.</summary>
    private RunRecord? Integrated(ReducedModel reduced)
    {
        LikelihoodMonitor counter = monitor.Part(Math.Max(Now.Remaining - 2 * GraphCheck.Calls(job), 0));
        Target target = new(reduced.Model, counter, job.Target.Scheduler) { Record = new() };
        Job outer = new(job.Key, target, Restoration.OuterTolerance(job, reduced), counter.Allowance)
        {
            IsBudget = job.IsBudget,
        };
        RunRecord record = Run(outer, Start(outer), counter).Record;
        monitor.Add(counter);

        // Until the latent values are drawn, the user's function has seen only the prior.
        Outcome found = record.Outcome with { BestLogLikelihood = counter.Best * reduced.Model.Parts.Power };
        record = record with { Outcome = found };
        if (
            found is { IsFinite: true, Draws.Count: > 0 }
            && Finding.Worst(found.Findings) != Verdict.Failed
            && found.Weights?.EffectiveSize() is null or > 0
        )
            record = Restored(reduced, record)!;
        else if (record.IsStopped || found.Findings.Any(ImproperPosterior.Is))
            record = record with { Outcome = found with { Draws = null, Weights = null } };
        else
            return null;
        return record is null ? null : record with { Integrated = reduced.Names };
    }

    private RunRecord? Restored(ReducedModel reduced, RunRecord outer)
    {
        beforeStep(new Next("drawing latent values", _ => new Finished(outer.Outcome)), Now, monitor.Evaluations);
        Outcome found = outer.Outcome with
        {
            Findings = [.. outer.Outcome.Findings.Where(finding => !Findings.IsToleranceNotMet(finding))],
        };
        Outcome? whole = null;
        interruption.Heed = interruption.IsStopped ? Heed.Overdue : Heed.Stop;
        try
        {
            bool isHurried = interruption.IsStopped;
            interruption.Supervise(() =>
                whole = interruption.Apart(() => Restoration.Of(Now, reduced, found, isHurried))
            );
            if (whole is not null && Slips.Concern(job.Target.Model) && !outer.IsStopped)
                interruption.Supervise(() => whole = whole.With(Slips.OfIntegrated(Now, reduced, whole)));
        }
        catch (RunStoppedException stopped)
        {
            monitor.Abandon(stopped.Calls);
            if (whole is null)
                return Unchecked(outer.IsStopped ? found : found.With(stopped.Finding));
        }
        finally
        {
            interruption.Heed = Heed.Overdue;
        }
        if (whole is null)
            return outer.IsStopped ? Unchecked(found) : null;
        if (!outer.IsStopped && whole.Estimate?.StandardError is double error && error > job.Tolerance)
            whole = whole.With(Findings.ToleranceNotMet(error, job.Tolerance, needsCalls: Now.Remaining < Now.Spent));
        return outer with
        {
            Outcome = whole,
            Trace = [.. outer.Trace, new(monitor.Evaluations, whole.Estimate!.Value)],
        };

        RunRecord Unchecked(Outcome outcome)
        {
            Outcome cut = outcome.With(Findings.NotChecked).CutShort();
            return outer with
            {
                Outcome = cut with { Findings = [.. cut.Findings.Distinct()], Draws = null, Weights = null },
                IsStopped = true,
            };
        }
    }
}
