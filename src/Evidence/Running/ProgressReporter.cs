using System.Diagnostics;
using Evidence.Estimators;

namespace Evidence.Running;

/// <summary>
/// Reports before each step, and a few times a second within long ones. What is left is given only when it is known:
/// while a measurement that has passed its checks is drawing on towards the tolerance.
/// </summary>
internal sealed class ProgressReporter(IProgress<RunProgress>? progress)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.1);

    private RunProgress? atStep;
    private long stepAt,
        reportedAt,
        spentAtStep,
        callsInStep;

    /// <summary>For a call or a gradient, with the method's own arithmetic, over the last step that made any.</summary>
    private double? secondsEach;

    public int PlannedRuns { get; set; }

    public void BeginStep(int run, Model model, MethodState state, Job job, long evaluations)
    {
        if (progress is null)
            return;
        if (atStep is not null && job.Spent > spentAtStep)
            secondsEach = Stopwatch.GetElapsedTime(stepAt).TotalSeconds / (job.Spent - spentAtStep);
        (stepAt, spentAtStep, callsInStep) = (Stopwatch.GetTimestamp(), job.Spent, 0);
        Estimate? current = state.Current;
        atStep = new(model.Name, state.Stage)
        {
            Run = run,
            PlannedRuns = PlannedRuns,
            Evaluations = evaluations,
            EvaluationsLeft =
                current?.StandardError is not null && state.CallsLeft(job) is long left
                    ? Math.Min(left, job.Remaining)
                    : null,
            LogEvidence = current?.LogValue,
            StandardError = current?.StandardError,
        };
        Report(atStep, TimeSpan.Zero);
    }

    public void EndRun() => (atStep, secondsEach) = (null, null);

    public void Called(int count)
    {
        callsInStep += count;
        if (atStep is not null && Stopwatch.GetElapsedTime(reportedAt) >= Interval)
            Report(atStep, Stopwatch.GetElapsedTime(stepAt));
    }

    private void Report(RunProgress step, TimeSpan timeInStep)
    {
        reportedAt = Stopwatch.GetTimestamp();
        long? left = step.EvaluationsLeft - callsInStep;
        double? seconds = step.EvaluationsLeft * secondsEach - timeInStep.TotalSeconds;

        // A step that outlasts its plan shows that the plan was wrong.
        bool isKnown = left > 0 && seconds is > 0 and < int.MaxValue;
        progress!.Report(
            step with
            {
                Evaluations = step.Evaluations + callsInStep,
                EvaluationsLeft = isKnown ? left : null,
                TimeLeft = isKnown ? TimeSpan.FromSeconds(seconds!.Value) : null,
            }
        );
    }
}
