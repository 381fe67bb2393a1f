namespace Evidence.Search;

/// <summary>
/// Looks along every axis through the best point. A period, a position or an epoch has modes that differ mainly on its
/// own axis, and a line through one of them passes near the rest.
/// </summary>
internal static class AxisScans
{
    /// <summary>Enough cells to tell a smooth profile from a rugged one, at a small part of any run's cost.</summary>
    private const int FirstCells = 64;

    /// <summary>The most points on one axis, for each unit of effort: some tens of thousands of peaks.</summary>
    private const double MostPoints = 300_000;

    /// <summary>The longest cell of a rugged axis, over the mean. A longer one could hide a whole peak.</summary>
    private const double LongestCell = 4;

    /// <summary>At a top, a likelihood that the prior merely holds back has about this much left to gain.</summary>
    private const double ClearRise = 2;

    /// <summary>Normal coordinates within the last cell on each side, which is far longer than the rest.</summary>
    private static readonly double[] TailPlaces = [2.4, 2.6, 2.8, 3, 3.25, 3.5, 3.8];

    /// <summary>
    /// The first look along each axis, with every stretch halved until it is resolved. So the step follows the width of
    /// the peaks, wherever that changes, as it does for a period with a logarithmic prior.
    /// </summary>
    public static AxisProfile[] Resolved(Multistart search, double[] origin, IEnumerable<int> axes, double effort)
    {
        AxisProfile[] profiles = [.. axes.Select(axis => AxisProfile.Through(origin, axis))];
        double[] first = AxisProfile.EvenPlaces(FirstCells);
        double[][] places = Array.ConvertAll(profiles, _ => first);
        while (AxisProfile.Extended(search, profiles, places) is { } finer && finer != profiles)
        {
            profiles = finer;
            places = Array.ConvertAll(profiles, profile => profile.Count < MostPoints * effort ? Finer(profile) : []);
        }
        return Array.FindAll(profiles, profile => profile.Count > 0);
    }

    /// <summary>
    /// Fine fringes can hide under larger swings, so that a stretch seems resolved too soon. That costs most where the
    /// cells are longest, since a peak's mass goes with its width, and there it is cheapest to look closer.
    /// </summary>
    private static double[] Finer(AxisProfile profile)
    {
        double[] unresolved = profile.UnresolvedMiddles();
        if (unresolved.Length > 0 || !RuggedAxis.IsRugged(profile))
            return unresolved;
        double[] places = profile.Places;
        return profile.Middles(
            Arrays.Where(profile.Count - 1, i => places[i + 1] - places[i] > LongestCell / profile.Count)
        );
    }

    /// <summary>
    /// The highest peaks of some smooth profiles, once their tails are filled in, but for those that the origin itself
    /// stands on. A peak that is clearly higher counts even so: the prior may make the valley, as it does for a
    /// variance that it holds near zero and the data do not.
    /// </summary>
    public static Population OtherPeaks(Multistart search, AxisProfile[] profiles, double height, int most)
    {
        double[] tails = [.. TailPlaces.SelectMany(x => (double[])[StandardNormal.Below(-x), StandardNormal.Below(x)])];
        Population peaks = Population.Concat([
            search.Posterior.Slice(0, 0),
            .. AxisProfile
                .Extended(search, profiles, Array.ConvertAll(profiles, _ => tails))
                .Select(profile =>
                    profile.Pick(
                        Array.FindAll(profile.Peaks(), peak =>
                            profile.Values[peak] > height + ClearRise || !LeadsToOrigin(profile, peak)
                        )
                    )
                ),
        ]);
        return NearestBetter.Best(peaks, most);
    }

    /// <summary>Whether the profile has no valley between a peak and its template.</summary>
    private static bool LeadsToOrigin(AxisProfile profile, int peak)
    {
        double origin = StandardNormal.Below(profile.Template[profile.Axes[0]]);
        int direction = profile.Places[peak] < origin ? 1 : -1;
        double lowest = profile.Values[peak];
        for (int i = peak; i >= 0 && i < profile.Count; i += direction)
        {
            if (profile.Values[i] > lowest + AxisProfile.LeastChange)
                return false;
            if (direction * (profile.Places[i] - origin) >= 0)
                break;
            lowest = Math.Min(lowest, profile.Values[i]);
        }
        return true;
    }
}
