namespace Evidence.Search;

/// <summary>
/// The search of axes along which the likelihood looks flat. A user seldom declares a parameter that does nothing, so
/// it may matter within a narrow range, and against a flat background the faintest foot of a peak shows.
/// </summary>
internal static class FlatAxes
{
    /// <summary>A profile is flat where it stays this near its median.</summary>
    private const double FlatChange = 1e-3;

    /// <summary>The cells for each unit of effort. A normal peak's foot shows over a dozen of its widths.</summary>
    private const double Cells = 12_000;

    /// <summary>Any change above rounding is a bump.</summary>
    private const double LeastBump = 1e-10;

    /// <summary>The bumps that are closed in on, and how often the cells beside them are halved.</summary>
    private const int MostBumps = 8,
        Halvings = 6;

    /// <summary>
    /// Whether at most one point stands out, so that any peak is narrower than the first look's step.
    /// </summary>
    public static bool IsFlat(AxisProfile profile)
    {
        double level = LevelOf(profile);
        return double.IsFinite(level) && profile.Values.Count(value => Math.Abs(value - level) > FlatChange) <= 1;
    }

    /// <summary>
    /// Fine profiles in place of flat ones. Axes that do nothing at the origin share one, as they can move together.
    /// </summary>
    public static AxisProfile[] Scanned(Multistart search, AxisProfile[] flat, Maximum origin, double effort)
    {
        if (flat.Length == 0)
            return [];
        double height = search.LogLikelihoodAt(origin);
        AxisProfile[] idle = Array.FindAll(flat, profile => Math.Abs(LevelOf(profile) - height) < 1);
        AxisProfile[] lines = [.. flat.Except(idle).Select(profile => AxisProfile.Through(origin.Point, profile.Axes))];
        if (idle.Length > 0)
            lines = [.. lines, AxisProfile.Through(origin.Point, [.. idle.Select(profile => profile.Axes[0])])];

        int cells = search.Affordable((int)(Cells * effort * lines.Length)) / lines.Length - 1;
        if (cells < flat[0].Count)
            return [];
        lines = AxisProfile.Extended(search, lines, Array.ConvertAll(lines, _ => AxisProfile.EvenPlaces(cells)));
        for (int halving = 0; halving < Halvings; halving++)
            lines = AxisProfile.Extended(search, lines, Array.ConvertAll(lines, BesideBumps));
        return lines;
    }

    /// <summary>The largest departures from the flat level. A dip may be a peak for other values of the rest.</summary>
    public static IEnumerable<Peak> Bumps(AxisProfile profile)
    {
        double level = LevelOf(profile);
        double[] sizes = Array.ConvertAll(profile.Values, value =>
            double.IsFinite(value) ? Math.Abs(value - level) : 0
        );
        double least = LeastBump * (1 + Math.Abs(level));
        return (profile with { Values = sizes })
            .Peaks(least)
            .Where(index => sizes[index] > least)
            .OrderByDescending(index => sizes[index])
            .Take(MostBumps)
            .Select(index => new Peak(profile, index));
    }

    private static double[] BesideBumps(AxisProfile profile) =>
        profile.MiddlesBeside(Bumps(profile).Select(bump => bump.Index));

    private static double LevelOf(AxisProfile profile) => Arrays.Sorted(profile.Values)[profile.Count / 2];
}
