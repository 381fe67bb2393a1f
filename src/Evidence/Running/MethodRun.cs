using System.Diagnostics;
using Evidence.Estimators;

namespace Evidence.Running;

/// <summary>
/// One run of a method: the loop that steps it until it ends or is stopped, and the checks that follow.
/// </summary>
/// <param name="job">What it is asked to do. Its target keeps a record of the calls.</param>
/// <param name="state">Where it starts.</param>
/// <param name="monitor">The evaluator of that target.</param>
/// <param name="interruption">What can stop it.</param>
internal sealed class MethodRun(Job job, MethodState state, LikelihoodMonitor monitor, Interruption interruption)
{
    /// <summary>
    /// A stopped run keeps about this many coordinates of its draws, so that summing them up is quick.
    /// </summary>
    private const int MostCoordinates = 2_000_000;

    /// <summary>A fit is cubic in the dimension, and takes about a second at three times this.</summary>
    private const int MostDimensionsInPlace = 100;

    /// <summary>A step whose own arithmetic takes this long may be followed by one that takes seconds.</summary>
    private static readonly TimeSpan LongStep = TimeSpan.FromSeconds(0.5);

    private long nextProbe = InfiniteEvidence.FirstProbe;

    /// <summary>Whether a step may go long without looking for a stop, as large fits do.</summary>
    private bool mayBeLong = job.Target.Dimension > MostDimensionsInPlace;

    /// <summary>Why its search was ended early, to leave time or calls for measuring.</summary>
    private Finding? hurry;

    /// <summary>Why it was stopped, if it was.</summary>
    private Finding? stop;

    /// <summary>Whether the method goes on until its checks pass, for as long as it has calls.</summary>
    public bool MendsItself { get; init; }

    /// <summary>The estimate after each step.</summary>
    public List<TracePoint> Trace { get; } = [];

    /// <summary>The latest state.</summary>
    public MethodState State => state;

    /// <summary>Whether a limit or a signal changed its course.</summary>
    public bool IsStopped => (stop ?? hurry) is not null;

    /// <summary>Another attempt costs about as much as the run so far.</summary>
    private bool IsShortOfCalls => job.Remaining < job.Spent;

    private Model Model => job.Target.Model;

    private CallRecord Record => job.Target.Record!;

    /// <summary>The job of a check that calls absurd points, whose values must not count as seen.</summary>
    private Job Probing =>
        job with
        {
            Target = new(Model, monitor.Unseen, job.Target.Scheduler),
            Spent = monitor.Spent,
        };

    /// <summary>Runs to the end or to a stop. The outcome has the findings of the run's own checks too.</summary>
    public Outcome Complete(Action<MethodState, Job> beforeStep)
    {
        stop = Attempt(() =>
        {
            while (!state.IsDone)
            {
                interruption.ThrowIfStopped();
                beforeStep(state, job);
                Step();
                job = job with { Spent = monitor.Spent };
                if (state.Current is { } current)
                    Trace.Add(new(monitor.Evaluations, current));
            }
        });

        // A method that sees the limit on calls coming ends by itself, without the repairs that would not fit.
        Outcome outcome = state.Finish(job);
        if (IsStopped || (MendsItself && IsShortOfCalls))
            outcome = Thinned(outcome.CutShort());
        List<Finding> findings = [.. outcome.Findings, .. monitor.Noticed()];
        stop ??= Attempt(() => Check(outcome, findings));
        if (Slips.Concern(Model) && outcome.Estimate is not null && Finding.Worst(findings) != Verdict.Failed)
            AddNotes(outcome, findings);
        if ((stop ?? hurry) is { } cause)
        {
            // The stop says why the run is unfinished, and why there is no number if there is none.
            findings.RemoveAll(finding => Findings.Unfinished.Matches(finding) || finding == cause);
            bool isCause = outcome.Estimate is null && !monitor.IsAlwaysZero;
            findings.Insert(0, isCause ? cause with { Verdict = Verdict.Failed } : cause);
        }
        else if (outcome is { IsFinite: true, Estimate.StandardError: double error } && error > job.Tolerance)
        {
            findings.Add(Findings.ToleranceNotMet(error, job.Tolerance, needsCalls: !MendsItself || IsShortOfCalls));
        }
        return outcome with { Findings = findings };
    }

    private void Step()
    {
        MethodState? shortcut = state.Hurried(job);
        interruption.Heed = shortcut is null ? Heed.Stop : Heed.Reserve;
        monitor.KeepsReserve = shortcut is not null;
        try
        {
            state = Stepped(state, job);
            Record.EndStep();
        }
        catch (RunStoppedException early) when (early.IsEarly && shortcut is not null)
        {
            monitor.Abandon(early.Calls);
            (state, hurry) = (shortcut, early.Finding);
        }
        finally
        {
            (interruption.Heed, monitor.KeepsReserve) = (Heed.Stop, false);
        }

        if (monitor.Spent < nextProbe || state.IsDone)
            return;
        nextProbe = 2 * monitor.Spent;
        if (Infinite(Math.Min(monitor.Spent / 2, Probing.Remaining / 4)) is { } infinite)
            state = new Finished(new(null, [infinite]));
    }

    /// <summary>
    /// States are immutable, so a step that is left behind in the middle of a fit, or of tracing the model, can spoil
    /// nothing. A user's own gradient function stays on their thread, as their likelihood does.
    /// </summary>
    private MethodState Stepped(MethodState from, Job now)
    {
        bool mayTrace =
            from is Structuring || now is { Spent: 0, Target.Dimension: >= Target.LeastDimensionForGradient };
        if ((mayBeLong || mayTrace) && Model.Parts.Gradient is null)
            return interruption.Apart(() => from.Step(now));

        (long started, TimeSpan calling) = (Stopwatch.GetTimestamp(), interruption.TimeCalling);
        MethodState next = from.Step(now);
        mayBeLong = Stopwatch.GetElapsedTime(started) - (interruption.TimeCalling - calling) > LongStep;
        return next;
    }

    private Outcome Thinned(Outcome outcome)
    {
        int most = MostCoordinates / Math.Max(job.Target.Dimension, 1);
        if (outcome.Draws is not { } draws || draws.Count <= 2 * most || outcome.Weights?.EffectiveSize() == 0)
            return outcome;
        ReadOnlySpan<double> logWeights = outcome.Weights is null ? new double[draws.Count] : outcome.Weights.LogValues;
        return outcome with
        {
            Draws = draws.Pick(Sample.Resample(job.Key.Split("thin"), logWeights, most)),
            Weights = null,
        };
    }

    private void Check(Outcome outcome, List<Finding> findings)
    {
        findings.AddRange(ImproperPosterior.Probe(Probing, outcome));
        findings.AddRange(Resolution.Probe(Probing, outcome));
        if (Finding.Worst(findings) == Verdict.Suspect && Infinite(Probing.Remaining) is { } infinite)
            findings.Add(infinite);
    }

    /// <summary>A stop that comes now takes nothing from the estimate but these notes.</summary>
    private void AddNotes(Outcome outcome, List<Finding> findings)
    {
        if (monitor.Constant is double constant)
            findings.Add(Findings.ConstantLikelihood(constant));
        else if (!IsStopped)
            _ = Attempt(() =>
            {
                findings.AddRange(Slips.Seen(Model, Record, outcome));
                findings.AddRange(Slips.Probe(Probing, Record, outcome));
            });
    }

    private Finding? Infinite(long calls) =>
        Record.Best is { } best ? InfiniteEvidence.Probe(Probing.Target, best, calls) : null;

    /// <summary>Does work that may be stopped, and says why if it was.</summary>
    private Finding? Attempt(Action work)
    {
        interruption.Heed = Heed.Stop;
        try
        {
            interruption.Supervise(work);
            return null;
        }
        catch (RunStoppedException stopped)
        {
            monitor.Abandon(stopped.Calls);
            return stopped.Finding;
        }
        catch (EvidenceException error)
        {
            // A diagnosis calls the likelihood, so it is made while its files and processes are still there.
            _ = error.Message;
            throw;
        }
        finally
        {
            interruption.Heed = Heed.Overdue;
        }
    }
}
