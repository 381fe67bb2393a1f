using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// The search for two modes in a hierarchy's scale. A prior that favours a small variance and data that favour a large
/// one can give a mode each. Tempering keeps only the first, and climbs of the joint density pass by the second.
/// </summary>
internal static class ScaleModes
{
    /// <summary>
    /// Chains in the first mode follow the prior, and so span several of its standard deviations. A scale on which they
    /// span less than this is fixed by the data, and has no other mode unless that place is in the prior's tail.
    /// </summary>
    private const double LeastRange = 1;

    /// <summary>
    /// A shoulder in the prior's tail is as hard for chains to reach as a mode. Counting gains in the likelihood this
    /// many times makes it one, and leaves a log-concave posterior with one peak.
    /// </summary>
    private const double GainWeight = 2;

    /// <summary>In ln density. A shallower valley may be an error of the approximation.</summary>
    private const double LeastDepth = 0.5;

    /// <summary>Chains cross a dip that is within this of the highest peak, since they often stand in it.</summary>
    private const double LeastFall = 1;

    /// <summary>A peak on the grid may lie this far below the highest and yet matter, as the grid is coarse.</summary>
    private const double LargestDrop = 12;

    /// <summary>Places within this of the least ln density are as good for a cut.</summary>
    private const double NearlyLeast = 1;

    /// <summary>Enough draws to show which scales are in the likelihood, by an exact identity.</summary>
    private const int ScoredDraws = 64;

    /// <summary>Both sides of the first valley that matters, the higher first; null if there is none.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="target">The model, and any planes that bound it.</param>
    /// <param name="draws">Posterior draws. Each side gets a start for each.</param>
    /// <param name="leastDepth">That of a valley, in ln density.</param>
    /// <param name="isWanted">Which axes may be scanned; null for all.</param>
    public static PosteriorSide[]? Find(
        RandomKey key,
        TruncatedTarget target,
        Points draws,
        double leastDepth = LeastDepth,
        Predicate<int>? isWanted = null
    )
    {
        JointPrior prior = target.Target.Model.Prior;
        if (!Hierarchy.Hyperparameters(prior).Any())
            return null;
        Points scored = draws.Slice(0, Math.Min(ScoredDraws, draws.Count));
        Points scores = Objective.LogPosterior(target).Differentiable().Gradients!(scored);
        if (Hierarchy.Of(prior, new(scored, scores)) is not { } hierarchy)
            return null;

        IntegratedPosterior posterior = new(key, target, hierarchy, draws);
        foreach (int axis in Array.FindAll(hierarchy.Scales, isWanted ?? (_ => true)))
        {
            double[] places = draws.Column(axis);
            bool isFixed = places.Max() - places.Min() < LeastRange && !ScaleProfile.IsInTail(posterior.Centre[axis]);
            if (isFixed || target.IsCutAcross(axis))
                continue;
            ScalePoint[] profile = ScaleProfile.Of(
                posterior,
                prior,
                axis,
                [.. hierarchy.Scales, .. hierarchy.FlatPositives]
            );
            Valley? valley = Valleys(profile)
                .Where(each => each.Depth > leastDepth && Matters(each, axis, places))
                .MaxBy(each => each.Depth);
            if (valley is null)
                continue;
            ScalePoint cut = LeastProbableBetween(profile, valley.Higher, valley.Lower);
            return [Side(valley.Higher), Side(valley.Lower)];

            PosteriorSide Side(ScalePoint peak) =>
                PosteriorSide.At(
                    target,
                    HalfSpace.Across(axis, cut.Point, peak.Point),
                    draws,
                    peak.Point,
                    [.. hierarchy.Scales, .. hierarchy.RandomEffects]
                );
        }
        return null;
    }

    private static double Height(ScalePoint point) => point.LogPrior + Math.Max(point.Gain, GainWeight * point.Gain);

    private static IEnumerable<Valley> Valleys(ScalePoint[] profile)
    {
        for (int i = 1; i < profile.Length - 1; i++)
        {
            ScalePoint before = profile[..i].MaxBy(Height)!;
            ScalePoint after = profile[(i + 1)..].MaxBy(Height)!;
            yield return Height(before) > Height(after)
                ? new(profile[i], before, after)
                : new(profile[i], after, before);
        }
    }

    /// <summary>Whether it is low enough, and its lower side may hold mass or does hold a chain.</summary>
    private static bool Matters(Valley valley, int axis, double[] chains)
    {
        bool IsAbove(double place) => place > valley.Bottom.Point[axis];
        bool holdsChain = chains.Any(chain => IsAbove(chain) == IsAbove(valley.Lower.Point[axis]));
        bool mayHoldMass = Height(valley.Lower) > Height(valley.Higher) - LargestDrop;
        bool isLow = Height(valley.Higher) - Height(valley.Bottom) > LeastFall;
        return isLow && (holdsChain || mayHoldMass);
    }

    /// <summary>
    /// Mass near the cut is the hardest to reach, so it goes where there is least. Of like places it takes the one
    /// nearest the data's mode, whose chains reach a shoulder less easily than those that follow the prior.
    /// </summary>
    private static ScalePoint LeastProbableBetween(ScalePoint[] profile, ScalePoint one, ScalePoint other)
    {
        int[] ends = [Array.IndexOf(profile, one), Array.IndexOf(profile, other)];
        ScalePoint[] between = profile[(ends.Min() + 1)..ends.Max()];
        double least = between.Min(point => point.LogPrior + point.Gain);
        return between.Where(point => point.LogPrior + point.Gain < least + NearlyLeast).MaxBy(point => point.Gain)!;
    }

    /// <summary>A point of the profile, and the highest on either side of it.</summary>
    private sealed record Valley(ScalePoint Bottom, ScalePoint Higher, ScalePoint Lower)
    {
        public double Depth => Height(Lower) - Height(Bottom);
    }
}
