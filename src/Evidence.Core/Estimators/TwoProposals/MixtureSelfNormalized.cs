namespace Evidence.Estimators;

/// <summary>
/// Self-normalised importance sampling on the posterior's and the proposal's draws together: Z ← Σ(π/m) / Σ(q/m), with
/// m = N₁π + N₂Zq. It settles on the optimal bridge.
/// </summary>
public sealed record MixtureSelfNormalized : TwoProposalMethod
{
    internal override MethodDescription Description =>
        new(
            "mixture-self-normalized",
            Families.TwoProposals,
            "chains that mix",
            "The bridge estimate by another iteration; for study.",
            Families.Cap
        );

    /// <summary>ln(c₁/c₂) from ln(q₁/q₂) at draws of q₁ and at draws of q₂.</summary>
    public static FixedPoint Of(Series atTarget, Series atProposal) => Aggregate.BridgeBy(Step, atTarget, atProposal);

    /// <summary>ln of the factor by which one round changes the estimate.</summary>
    internal static double Step(BridgeFractions fractions) =>
        MixtureImportance.Step(fractions)
        - LogSpace.Sum([.. fractions.ProposalFractionAtTarget, .. fractions.ProposalFractionAtProposal])
        + Math.Log(fractions.AtProposal.Count);

    private protected override Outcome Conclude(Pilot pilot, PairedRun run) => Concluded(run, Of);
}
