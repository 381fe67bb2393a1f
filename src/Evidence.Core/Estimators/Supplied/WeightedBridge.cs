namespace Evidence.Estimators;

/// <summary>
/// <see cref="Bridge.Of"/> for posterior draws that carry weights: the same iteration, with the sum over those draws
/// weighted. With equal weights it gives the same estimate and error.
/// </summary>
/// <param name="Estimate">ln Z.</param>
/// <param name="IsConverged">Whether the iteration settled.</param>
/// <param name="LogFractionsAtDraws">ln of the proposal's fraction of the mixture at each posterior draw.</param>
/// <param name="LogFractionsAtFresh">ln of the posterior's fraction at each draw of the proposal.</param>
internal sealed record WeightedBridge(
    Estimate Estimate,
    bool IsConverged,
    double[] LogFractionsAtDraws,
    double[] LogFractionsAtFresh
)
{
    /// <summary>From ln(π/q) at each set of draws. The posterior draws' weights have a mean of 1.</summary>
    public static WeightedBridge Of(SuppliedDraws draws, Series atDraws, Series atFresh, double efficiency)
    {
        // The iteration's own error ignores the weights, so it is spared the autocorrelation too.
        FixedPoint solution = Aggregate.BridgeBy(Step, new Series([.. atDraws.Values]), atFresh, efficiency);
        double logEvidence = solution.Estimate.LogValue;
        if (!double.IsFinite(logEvidence))
            return new(solution.Estimate, false, [], []);
        BridgeFractions settled = BridgeFractions.At(logEvidence, atDraws, atFresh, efficiency);
        double[] ofDraws = settled.ProposalFractionAtTarget;
        double[] ofFresh = settled.TargetFractionAtProposal;
        Estimate ratio = Aggregate.Quotient(Aggregate.Mean(new Series(ofFresh)), draws.LogMean(ofDraws));
        return new(new(logEvidence, ratio.StandardError), solution.IsConverged, ofDraws, ofFresh);

        double Step(BridgeFractions fractions) =>
            LogSpace.Sum(fractions.TargetFractionAtProposal)
            - Math.Log(efficiency)
            - LogSpace.Sum(new Series(fractions.ProposalFractionAtTarget).Times(draws.LogWeights).Values);
    }
}
