namespace Evidence.Search;

/// <summary>
/// The search of an axis with many peaks, as a periodogram is searched: it is scanned through several
/// <see cref="Templates"/>, and its highest peaks are climbed.
/// </summary>
internal static class RuggedAxis
{
    /// <summary>With fewer peaks, all can be climbed without ranking them.</summary>
    private const int FewestPeaks = 8;

    /// <summary>The climbs of the first wave. Each wave doubles the total.</summary>
    private const int FirstClimbs = 32;

    /// <summary>Enough for 2,048 climbs, where no more than 100 modes can be large.</summary>
    private const int MostWaves = 7;

    /// <summary>
    /// In this many waves, even slight modes call for another if together they hold this mass. Where they go on longer,
    /// they are so many and so alike that a proposal from the periodogram serves.
    /// </summary>
    private const int ThoroughWaves = 3;

    private const double SlightMass = 0.001;

    /// <summary>
    /// A scan that passes beside a peak's top may rank it ten times too low. So where several peaks share the mass,
    /// those waves go on to this many climbs for each, though one wave finds nothing.
    /// </summary>
    private const int ClimbsPerCompetingPeak = 16;

    /// <summary>After those waves, only a single mode with this much of the mass calls for another.</summary>
    private const double LargeMass = 0.01;

    /// <summary>Peaks that are noise add about as much mass with each doubling, for about this many more.</summary>
    private const double RestOverWave = 3;

    public static bool IsRugged(AxisProfile profile) => profile.Peaks().Length >= FewestPeaks;

    /// <summary>Climbs from the highest peaks in waves, and then hops among the side lobes of the best.</summary>
    /// <param name="search">The climbs so far.</param>
    /// <param name="profile">The resolved profile.</param>
    /// <param name="origin">The mode that the profile passes through.</param>
    /// <param name="shape">That mode's shape.</param>
    /// <param name="angles">The other axes that are angles.</param>
    public static AxisSearch Search(
        Multistart search,
        AxisProfile profile,
        Maximum origin,
        Ellipsoid shape,
        int[] angles
    )
    {
        List<Maximum> first = Peak.Climb(search, [.. new Periodogram(profile).Peaks().Take(FewestPeaks)], shape);

        // A later fit would drop a peak with few draws, so each gets a normal of its own, covered or not.
        search.Record(first, keepsCovered: true);

        IEnumerable<double[]> candidates =
        [
            .. first.Select(top => top.Point),
            .. Templates.Turned(origin.Point, angles),
            .. Templates.Fitted(search, profile, shape),
        ];
        Periodogram periodogram = new([profile, .. Templates.OtherProfiles(search, profile, candidates)]);
        List<Peak> peaks = periodogram.Peaks();
        List<Maximum> tops = [];
        for (int wave = 0; wave < MostWaves; wave++)
        {
            Peak[] next = [.. peaks.Skip(tops.Count).Take(Math.Max(tops.Count, FirstClimbs))];
            List<Maximum> latest = Peak.Climb(search, next, shape);
            tops.AddRange(latest);
            List<Mode> modes = search.Record(latest, keepsCovered: true);
            bool isFruitful =
                wave < ThoroughWaves
                    ? search.MassOf(modes) > SlightMass
                    : modes.Exists(mode => search.MassOf([mode]) > LargeMass);
            int competing = search.Found.Count(mode =>
                Math.Exp(search.InProportion(mode).LogRelativeMass) > SlightMass
            );
            bool isDeepEnough = wave >= ThoroughWaves || tops.Count > ClimbsPerCompetingPeak * competing;
            if (isFruitful || wave == 0 || !isDeepEnough)
                continue;

            double restMass = RestOverWave * search.MassOf(modes);
            bool restMayMatter = peaks.Count > tops.Count && restMass > SlightMass;
            Density? rest = restMayMatter ? periodogram.Proposal(peaks[..tops.Count], tops, shape) : null;
            return new(
                SideLobes.Search(search, profile, [origin, .. first, .. tops]),
                rest is null ? null : new(restMass, rest)
            );
        }
        return new(IsFinished: false, null);
    }
}

/// <summary>What the search of a rugged axis leaves, besides the modes that it records.</summary>
/// <param name="IsFinished">Whether it came to find nothing more.</param>
/// <param name="Rest">The peaks that it did not climb, if they may matter.</param>
internal sealed record AxisSearch(bool IsFinished, ScannedPeaks? Rest);
