namespace Evidence.Estimators;

/// <summary>
/// A method that starts with a pilot run, which finds the posterior, fits densities to it and tunes Markov chains.
/// </summary>
public abstract record PilotedMethod : Method
{
    /// <summary>
    /// Enough chains for R-hat to be steady, and for a sweep to be a batch worth sharing among threads.
    /// </summary>
    private protected const int PosteriorChains = 128;

    private protected PilotedMethod() { }

    private protected virtual MoveKind PilotMoves => MoveKind.Automatic;

    internal override MethodState Start(Job job)
    {
        Validate(job.Target);
        return RunPilot(job, null, Measure);
    }

    private protected MethodState RunPilot(Job job, Density? reference, Func<Pilot, Job, MethodState> then)
    {
        RandomKey key = job.Key.Split(reference is null ? "pilot" : "reference");
        GeometricPath path = reference is null ? GeometricPath.FromPrior(job.Target.Dimension) : new(reference);
        return new PilotRun(Pilot.Start(key, job.Target, path, job.MaxEvaluations, PilotMoves), then);
    }

    /// <summary>Refines the draws, and holds the last estimate against the pilot's own.</summary>
    private protected static MethodState Refine<TDraws>(
        Pilot pilot,
        Job job,
        TDraws draws,
        Func<TDraws, Outcome> conclude
    )
        where TDraws : IGrowing<TDraws>
    {
        Estimate pilots = new(pilot.Last.LogNormaliser, Math.Sqrt(pilot.Smc.Variance));
        return RefineAndSearch(job, draws, conclude, estimate => Checks.Agreement(estimate, pilots));
    }

    /// <summary>Throws if the options are wrong, or the method cannot serve the model.</summary>
    private protected virtual void Validate(Target target) { }

    private protected abstract MethodState Measure(Pilot pilot, Job job);
}
