namespace Evidence.Estimators;

/// <summary>
/// The default method's one loop: chains explore, sources propose and what they find is absorbed, and then the regions
/// are measured and checked. New mass, or a failed check, sends it round again. docs/auto.md has the formulas.
/// </summary>
internal sealed record AutoLoop(Regions Known) : MethodState
{
    /// <summary>Laplace's approximation is rough, so it overrules only an estimate that is lower by this.</summary>
    private const double LaplaceRoom = 3;

    public override bool IsDone => Known.Next == AutoStep.End;

    public override string Stage =>
        Known.Next switch
        {
            AutoStep.Explore => "exploring",
            AutoStep.Search => "climbing",
            _ => "measuring",
        };

    public override Estimate? Current => Known.Current;

    public override MethodState Step(Job job) =>
        Known.Next switch
        {
            AutoStep.Explore => new AutoLoop(Known.Explored(Known.Steered(job))),
            AutoStep.Search => new AutoLoop(Known.Searched(Known.Steered(job))),
            _ => Known.Measure(Known.Steered(job)),
        };

    public override MethodState? Hurried(Job job) =>
        Known.MayAbridge ? new Shortcut(this, now => new AutoLoop(Known.Abridged(now, Finish(now)))) : null;

    /// <summary>A mode that climbs had reached when they were stopped has no draws, but it has a mass.</summary>
    public override Outcome Finish(Job job)
    {
        Outcome explored = Known.Unmeasured();
        return job.Target.Record?.LogModeMass is double climbed && climbed > explored.Estimate?.LogValue + LaplaceRoom
            ? new(new(climbed, null), [Findings.NotMeasured])
            : explored;
    }
}
