using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>The sign of two modes in a hierarchy's scale that chains give by themselves, where they disagree.</summary>
internal static class Straddling
{
    /// <summary>Whether some chains stay in the tail of a scale's prior, and fit better than the rest.</summary>
    public static bool IsSeen(ChainWindow window, ScoredPoints scored)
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
}
