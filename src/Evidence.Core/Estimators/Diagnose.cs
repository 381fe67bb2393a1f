using Evidence.Estimators;

namespace Evidence.Stages;

/// <summary>
/// The checks that the built-in methods make, for a pipeline of your own. Each gives its findings, which are none when
/// it passes, and <see cref="Verdict"/> turns them into a verdict.
/// </summary>
public static class Diagnose
{
    /// <summary>
    /// Whether importance weights have enough effective draws and a light enough tail for their mean.
    /// </summary>
    public static IReadOnlyList<Finding> Weights(Weights weights) => Checks.Tail(new([.. weights.LogValues]));

    /// <summary>Whether Markov chains agree with each other, by R-hat.</summary>
    public static IReadOnlyList<Finding> Chains(Chains chains) => Checks.Mixing(chains.RHat());

    /// <summary>Whether a bridge converged, and its two sets of draws overlap.</summary>
    public static IReadOnlyList<Finding> Bridge(FixedPoint bridge) => Checks.Bridge(bridge);

    /// <summary>Whether each step of a ladder is a sound importance sample, from ln ℓ at each power.</summary>
    public static IReadOnlyList<Finding> Ladder(double[] powers, Series[] logLikelihoods)
    {
        _ = Aggregate.SteppingStones(powers, logLikelihoods);
        return Checks.Steps(powers, logLikelihoods);
    }

    /// <summary>
    /// Searches for a mode that posterior draws lack, which no check of the draws alone can see. It calls the
    /// likelihood up to about 12,000 times, and 1,200 more for each dimension.
    /// </summary>
    /// <param name="key">The randomness.</param>
    /// <param name="target">The model.</param>
    /// <param name="draws">The draws.</param>
    /// <param name="weights">Their weights; null if they are equal.</param>
    public static IReadOnlyList<Finding> Modes(
        RandomKey key,
        Target target,
        Population draws,
        Weights? weights = null
    ) =>
        weights is null || weights.Count == draws.Count
            ? MissedModes.Check(
                key,
                target,
                draws,
                weights,
                MissedModes.Calls(target.Dimension),
                SearchPlan.LoosestTolerance
            )
            : throw new EvidenceException($"There are {draws.Count} draws, but {weights.Count} weights for them.");

    /// <summary>
    /// The worst verdict of the findings. Without a finite number it is failed, and without an error it is approximate.
    /// </summary>
    public static Verdict Verdict(Estimate estimate, IEnumerable<Finding> findings) => Of(estimate, findings);

    internal static Verdict Of(Estimate? estimate, IEnumerable<Finding> findings)
    {
        Verdict own = estimate switch
        {
            not { LogValue: > double.NegativeInfinity and < double.PositiveInfinity } => Evidence.Verdict.Failed,
            { StandardError: null } => Evidence.Verdict.Approximate,
            { StandardError: >= 0 and < double.PositiveInfinity } => Evidence.Verdict.Reliable,
            _ => Evidence.Verdict.Suspect,
        };
        return (Verdict)Math.Max((int)own, (int)Finding.Worst(findings));
    }
}
