namespace Evidence.Search;

/// <summary>
/// Looks beyond a mode that lies far in the prior's tail. The data have pulled that far against the prior, so they may
/// pull farther still, where no draw of the prior ever goes.
/// </summary>
internal static class PriorTail
{
    /// <summary>A coordinate is far out if it exceeds by this what the largest of d would be by chance.</summary>
    private const double Excess = 1.2;

    /// <summary>The points tried at each distance, for each climb from there.</summary>
    private const int TrialsEach = 24;

    /// <summary>Their scatter about the ray, as a fraction of each coordinate's way beyond the mode.</summary>
    private const double Scatter = 0.5;

    /// <summary>The distances along the ray from the prior's centre, with the mode's as 1.</summary>
    private static readonly double[] Factors = [1.1, 1.2, 1.35, 1.5, 1.75, 2];

    public static bool IsFarOut(double[] point) =>
        point.Max(Math.Abs) > Math.Max(3, Math.Sqrt(2 * Math.Log(point.Length)) + Excess);

    /// <summary>At each distance, the best of some points about the ray through the mode.</summary>
    public static Population Starts(RandomKey key, Multistart search, double[] mode, int climbs)
    {
        int climbsEach = Math.Max(1, climbs / 2);
        int trials = TrialsEach * climbsEach;
        Points points = key.NormalPoints(trials * Factors.Length, mode.Length);
        for (int i = 0; i < points.Count; i++)
        {
            Span<double> point = points.Row(i);
            for (int axis = 0; axis < mode.Length; axis++)
                point[axis] = mode[axis] * (1 + (Factors[i / trials] - 1) * (1 + Scatter * point[axis]));
        }

        // The likelihood is called only within the box round what is known, which grows if a mode is found.
        Population tried = search.Evaluate(points);
        return Population.Concat([
            tried.Slice(0, 0),
            .. Enumerable
                .Range(0, tried.Count / trials)
                .Select(distance => NearestBetter.Best(tried.Slice(distance * trials, trials), climbsEach)),
        ]);
    }
}
