namespace Evidence.Estimators;

/// <summary>
/// Stepping-stone sampling (Xie, Lewis, Fan, Kuo and Chen, 2011): Z = Π mean ℓ^(βₖ₊₁ − βₖ), each mean over draws at
/// power βₖ.
/// </summary>
public sealed record SteppingStone : LadderMethod
{
    internal override MethodDescription Description =>
        new(
            "stepping-stone",
            Families.ManyProposals,
            "chains that mix at every power",
            "The usual tempering method; it has no quadrature bias.",
            Families.WalkingCap
        );

    /// <summary>From ln ℓ at independent runs at rising powers. The last run may be left out.</summary>
    public static Estimate Of(double[] powers, Series[] logLikelihoods) =>
        Aggregate.SteppingStones(powers, logLikelihoods);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        RunLadder(pilot, job, PowersFor(pilot), (powers, potentials) =>
            (Of(powers, potentials), Checks.Steps(powers, potentials))
        );
}
