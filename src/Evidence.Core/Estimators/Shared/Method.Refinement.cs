namespace Evidence.Estimators;

public abstract partial record Method
{
    /// <summary>
    /// Adds draws until the tolerance is met, then makes the last checks and searches for a missed mode.
    /// </summary>
    private protected static MethodState RefineAndSearch<TDraws>(
        Job job,
        TDraws draws,
        Func<TDraws, Outcome> conclude,
        Func<Estimate, Finding[]>? lastChecks = null
    )
        where TDraws : IGrowing<TDraws>
    {
        return new Refinement<TDraws>(draws, conclude, (_, outcome, _) => Close(outcome))
        {
            Reserved = MissedModes.Calls(job),
        };

        MethodState Close(Outcome outcome) =>
            outcome is { IsApproximate: false, Estimate: { LogValue: > double.NegativeInfinity } estimate }
                ? new Next(
                    "checking",
                    job => new Finished(outcome.With([.. lastChecks?.Invoke(estimate) ?? [], .. Search(job, outcome)])),
                    outcome
                )
                : new Finished(outcome);

        static Finding[] Search(Job job, Outcome outcome)
        {
            long calls = Math.Min(MissedModes.Calls(job), job.Remaining);
            RandomKey key = job.Key.Split("modes");
            return MissedModes.Check(key, job.Target, outcome.Draws!, outcome.Weights, calls, job.Tolerance);
        }
    }
}
