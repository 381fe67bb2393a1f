namespace Evidence.Estimators;

/// <summary>
/// Importance sampling that takes the posterior's and the proposal's draws together as draws of their mixture:
/// Z ← Σ Zπ/(N₁π + N₂Zq). It settles, slowly, on the optimal bridge.
/// </summary>
public sealed record MixtureImportance : TwoProposalMethod
{
    internal override MethodDescription Description =>
        new(
            "mixture-importance",
            Families.TwoProposals,
            "chains that mix",
            "The bridge estimate by a slower iteration; for study.",
            Families.Cap
        );

    /// <summary>ln(c₁/c₂) from ln(q₁/q₂) at draws of q₁ and at draws of q₂.</summary>
    public static FixedPoint Of(Series atTarget, Series atProposal) => Aggregate.BridgeBy(Step, atTarget, atProposal);

    /// <summary>ln of the factor by which one round changes the estimate.</summary>
    internal static double Step(BridgeFractions fractions) =>
        LogSpace.Sum([.. fractions.TargetFractionAtTarget, .. fractions.TargetFractionAtProposal])
        - Math.Log(fractions.AtTarget.Count);

    private protected override Outcome Conclude(Pilot pilot, PairedRun run) => Concluded(run, Of);
}
