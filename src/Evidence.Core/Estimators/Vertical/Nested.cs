namespace Evidence.Estimators;

/// <summary>
/// Nested sampling (Skilling, 2006): Z = Σ ℓᵢ(Xᵢ₋₁ − Xᵢ), where X is the prior volume above each likelihood level. Runs
/// with ever more live points are merged until the tolerance is met. Each goes on until not even the highest likelihood
/// that a climb could find would add much in the volume that is left.
/// </summary>
public sealed record Nested : Method
{
    /// <summary>With fewer live points, the survivors of a round are too few to fit a kernel to.</summary>
    private const int FewestLive = 20,
        FewestPerAxis = 4;

    /// <summary>The live points of the first run, unless calls are short.</summary>
    private const int UsualLive = 200,
        UsualPerAxis = 10;

    /// <summary>About what a live point costs in a few dimensions.</summary>
    private const int CallsPerLive = 500;

    /// <summary>The live points of the first run; null for 200 and 10 more for each dimension.</summary>
    public int? LivePoints { get; init; }

    /// <summary>
    /// A run stops when the volume left, at the highest likelihood known, would be this share of Z. Its last live
    /// points still count.
    /// </summary>
    public double RemainingShare { get; init; } = 0.05;

    internal override MethodDescription Description =>
        new(
            "nested",
            Families.Vertical,
            "any model",
            "Several modes, plateaus or a phase transition; its error falls slowly.",
            Families.WalkingCap
        );

    /// <summary>From the points of a run, with an error from simulated volumes.</summary>
    public static Estimate Of(RandomKey key, DeadPoints points) => Aggregate.Nested(key, points);

    internal override MethodState Start(Job job)
    {
        int fewest = FewestLive + FewestPerAxis * job.Target.Dimension;
        int usual = UsualLive + UsualPerAxis * job.Target.Dimension;
        Require(LivePoints is null || LivePoints >= fewest, $"at least {fewest} live points for this model");
        Require(RemainingShare is > 0 and < 1, "a remaining share above 0 and below 1");
        int live = LivePoints ?? (int)Math.Clamp(job.MaxEvaluations / CallsPerLive, fewest, usual);
        NestedPasses first = new(new(job.Target), live, RemainingShare, job.MaxEvaluations);
        return RefineAndSearch(job, first, runs => runs.Conclude(job.Key.Split("volumes")));
    }
}
