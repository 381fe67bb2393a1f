using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>The posterior on one side of a valley in a scale's density, and points from which to sample it.</summary>
internal sealed record ScaleMode(TruncatedTarget Target, Population Starts)
{
    public HamiltonianTempering WarmUp(HamiltonianRoute route) =>
        HamiltonianTempering.From(route, Target, Starts, power: 1);
}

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

    /// <summary>Starts differ by this fraction of the chains' own spread, so that their scores show a scale.</summary>
    private const double Jitter = 0.01;

    /// <summary>Both sides of the first valley that matters, the higher first; null if there is none.</summary>
    public static ScaleMode[]? Find(RandomKey key, ChainStates chains, double leastDepth = LeastDepth)
    {
        TruncatedTarget target = chains.Target;
        JointPrior prior = target.Target.Model.Prior;
        Points draws = chains.Draws.Points;
        if (!Hierarchy.IsPossible(prior))
            return null;
        if (Hierarchy.Of(prior, new(draws, Objective.LogPosterior(target).Gradients!(draws))) is not { } hierarchy)
            return null;

        IntegratedPosterior posterior = new(key, target, hierarchy, draws);
        foreach (int axis in hierarchy.Scales)
        {
            double[] places = draws.Column(axis);
            bool isCut = Array.Exists(target.HalfSpaces, half => half.Direction[axis] != 0);
            bool isFixed = places.Max() - places.Min() < LeastRange && !ScaleProfile.IsInTail(posterior.Centre[axis]);
            if (isCut || isFixed)
                continue;
            ScalePoint[] profile = ScaleProfile.Of(posterior, prior, axis, hierarchy.Scales);
            Valley? valley = Valleys(profile)
                .Where(each => each.Depth > leastDepth && Matters(each, axis, places))
                .MaxBy(each => each.Depth);
            if (valley is null)
                continue;
            ScalePoint cut = LeastProbableBetween(profile, valley.Higher, valley.Lower);
            return [Side(chains, axis, cut, valley.Higher), Side(chains, axis, cut, valley.Lower)];
        }
        return null;
    }

    /// <summary>
    /// Whether chains that disagree show such modes by themselves: some stay in the prior's tail of a scale, and fit
    /// the data better than the rest.
    /// </summary>
    public static bool AreStraddled(ChainWindow window, ScoredPoints scored)
    {
        Hierarchy? hierarchy = Hierarchy.Of(window.Chains.States.Target.Target.Model.Prior, scored);
        return hierarchy is not null && Array.Exists(hierarchy.Scales, IsStraddled);

        bool IsStraddled(int axis)
        {
            double[] places = window.Draws.Points.Column(axis);
            double[] means = [.. places.Chunk(window.Kept.Length).Select(chain => chain.Average())];
            int[] inTail = Arrays.Where(means.Length, chain => ScaleProfile.IsInTail(means[chain]));
            int[] others = [.. Arrays.Indices(means.Length).Except(inTail)];
            return inTail.Length > 0 && others.Length > 0 && MeanFit(inTail) > MeanFit(others);
        }

        double MeanFit(int[] chains) =>
            Statistics.Mean(Arrays.Pick(window.Draws.LogLikelihoods, window.PlacesOf(chains)));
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

    private static ScaleMode Side(ChainStates chains, int axis, ScalePoint cut, ScalePoint peak)
    {
        Points draws = chains.Draws.Points;
        Points peaks = new Points(draws.Dimension, peak.Point).Pick(new int[draws.Count]);
        Points starts = Lines.Along(peaks, draws.Minus(draws.Mean()), Arrays.Filled(draws.Count, Jitter));
        TruncatedTarget side = chains.Target.Including(starts).Within(HalfSpace.Across(axis, cut.Point, peak.Point));
        return new(side, side.Evaluate(starts));
    }

    /// <summary>A point of the profile, and the highest on either side of it.</summary>
    private sealed record Valley(ScalePoint Bottom, ScalePoint Higher, ScalePoint Lower)
    {
        public double Depth => Height(Lower) - Height(Bottom);
    }
}
