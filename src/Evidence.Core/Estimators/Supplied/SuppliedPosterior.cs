namespace Evidence.Estimators;

/// <summary>
/// The steps that all posterior draws go through once each has a log density: burn-in, mixing, and the split into
/// folds.
/// </summary>
/// <param name="Draws">The draws that stand for the posterior.</param>
/// <param name="Noticed">What was noticed on the way.</param>
internal sealed record SuppliedPosterior(SuppliedDraws Draws, IReadOnlyList<Finding> Noticed)
{
    /// <summary>
    /// Sorts out the chains and drops their burn-in: the amount given, or else what their densities show.
    /// </summary>
    public static SuppliedPosterior Settled(PosteriorRun run, SuppliedDraws draws, double? burnIn)
    {
        List<Finding> findings = [];
        bool isEven = !draws.LogWeights.ContainsAnyExcept(draws.LogWeights[0]);
        if (draws.IsSequence && !isEven && ChainOrder.IsNoChain(draws with { Locate = run.Draws.Locate }))
            draws = draws with { IsSequence = false };
        if (ChainOrder.MergeResampled(draws, run.Values) is { } merged)
        {
            findings.Add(Findings.Resampled(merged.Count));
            draws = merged;
        }
        if (draws.IsSequence && isEven && ChainOrder.Deinterleave(draws) is { } dealt)
        {
            findings.Add(Findings.Interleaved(dealt.Chains[^1] + 1));
            draws = dealt;
        }
        SuppliedDraws kept =
            burnIn is double amount ? BurnIn.Given(draws, amount)
            : draws.IsSequence && !run.IsWarmedUp ? BurnIn.Detected(draws)
            : draws;
        if (kept.Count == 0)
            throw new EvidenceException(
                $"A burn-in of {Format.Number(burnIn ?? 0)} leaves none of the {Format.Count(draws.Count)} draws."
            );
        if (kept.Count < draws.Count)
            findings.Add(Findings.BurnIn(draws.Count - kept.Count, draws.Count, isGiven: burnIn is not null));
        return new(kept, findings);
    }

    /// <summary>Runs an estimator on the folds, and adds the checks of the chains themselves.</summary>
    public Outcome Estimate(RandomKey key, string[] axisNames, Func<Folds, Mixing, Outcome> estimator)
    {
        Mixing mixing = Mixing.Of(Draws);
        if (Draws.Count < Thresholds.FewestRows || Folds.Of(key, Draws, mixing.RelativeEfficiency) is not { } folds)
            return new(null, [.. Noticed, Findings.TooFewToFit(Draws.Count)]);
        Outcome outcome = estimator(folds, mixing);
        return outcome with { Findings = [.. Noticed, .. mixing.Check(axisNames), .. outcome.Findings] };
    }
}
