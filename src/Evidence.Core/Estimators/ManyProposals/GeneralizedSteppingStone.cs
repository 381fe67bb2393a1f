namespace Evidence.Estimators;

/// <summary>
/// Stepping stones on the path q^(1 − β) π^β (Fan, Wu, Chen, Kuo and Lewis, 2011). The reference q is by default a fit
/// to the posterior, so the path is short however wide the prior is.
/// </summary>
public sealed record GeneralizedSteppingStone : LadderMethod
{
    /// <summary>
    /// A good reference needs one step, which would be plain importance sampling with no check by chains.
    /// </summary>
    private const int FewestSteps = 4;

    internal override MethodDescription Description =>
        new(
            "generalized-stepping-stone",
            Families.ManyProposals,
            "chains that mix",
            "Tempering for a diffuse prior, at a fraction of the cost.",
            Families.Cap
        );

    /// <summary>
    /// ln(c₁/c₂) from ln(q₁/q₂) at independent runs on q₂^(1 − β) q₁^β at rising powers. The last run may be left out.
    /// </summary>
    public static Estimate Of(double[] powers, Series[] logRatios) => Aggregate.SteppingStones(powers, logRatios);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Reference is null ? RunPilot(job, pilot.Proposal, Walk) : Walk(pilot, job);

    private MethodState Walk(Pilot pilot, Job job)
    {
        double[] powers = PowersFor(pilot);
        return RunLadder(
            pilot,
            job,
            Powers is null && powers.Length <= FewestSteps ? Ladder.BetaQuantiles(FewestSteps, 0.5) : powers,
            (ladder, logRatios) => (Of(ladder, logRatios), Checks.Steps(ladder, logRatios))
        );
    }
}
