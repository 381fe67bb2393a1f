namespace Evidence.Estimators;

/// <summary>
/// A geometric bridge across each step Δ of a ladder: Z = Π (mean ℓ^(Δ/2) at the lower power / mean ℓ^(−Δ/2) at the
/// upper).
/// </summary>
public sealed record ChainedBridge : LadderMethod
{
    internal override MethodDescription Description =>
        new(
            "chained-bridge",
            Families.ManyProposals,
            "chains that mix at every power",
            "As stepping-stone, with each run serving two steps.",
            Families.WalkingCap
        );

    /// <summary>From ln ℓ at independent runs at rising powers. For a path from q₂ to q₁, give ln(q₁/q₂).</summary>
    public static Estimate Of(double[] powers, Series[] logLikelihoods) =>
        Aggregate.ChainedBridges(powers, logLikelihoods);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        RunLadder(pilot, job, PowersFor(pilot), (powers, potentials) =>
            (Of(powers, potentials), Checks.Bridges(powers, potentials))
        );
}
