namespace Evidence.Search;

/// <summary>
/// Basin hopping along a rugged axis. Data with gaps put fine fringes on each peak, which a scan can miss under the
/// larger swings, so the best mode found may be a side lobe of a far better one.
/// </summary>
internal static class SideLobes
{
    /// <summary>The nearest start, in the mode's standard deviations. A nearer one would only climb back.</summary>
    private const double NearestOffset = 6;

    /// <summary>The farthest, in the scan's steps, beyond which the scan itself tells peaks apart.</summary>
    private const double FarthestOffset = 8;

    /// <summary>
    /// The next lobe's basin runs from ½ to 1½ spacings, so offsets in this ratio put two starts in it.
    /// </summary>
    private const double Ratio = 1.6;

    /// <summary>Each hop moves to a higher lobe, and by many lobes at once where they are fine.</summary>
    private const int MostHops = 12;

    /// <summary>A side lobe of the true peak may stand lower than an alias, so several peaks are hopped from.</summary>
    private const int Peaks = 3;

    /// <summary>A lobe must be higher by this, so that a climb back to the same top does not count.</summary>
    private const double LeastGain = 0.1;

    /// <summary>The largest modes, whose neighbours may be lower and still matter, are hopped from as well.</summary>
    private const int LargestModes = 6;

    /// <summary>Hops from the best of some maxima for as long as that gains, and says whether it ceased to.</summary>
    public static bool Search(Multistart search, AxisProfile profile, List<Maximum> maxima)
    {
        List<Maximum> hopped = [];
        List<Maximum> higher = maxima;
        for (int hop = 0; hop < MostHops; hop++)
        {
            IEnumerable<Maximum> largest = search
                .Found.Where(search.IsSubstantial)
                .OrderByDescending(mode => mode.LogRelativeMass)
                .Take(LargestModes)
                .Select(mode => mode.Top);
            List<Maximum> tops = [.. HighestApart(higher, profile).Union(largest).Except(hopped)];
            if (tops.Count == 0)
                return true;
            hopped.AddRange(tops);
            higher = HigherLobes(search, profile, tops);
        }
        return false;
    }

    /// <summary>Climbs beside each top, all in step, and returns the lobes that are higher than theirs.</summary>
    private static List<Maximum> HigherLobes(Multistart search, AxisProfile profile, List<Maximum> tops)
    {
        List<Points> points = [];
        List<(double Level, double[] Covariance)> sources = [];
        foreach (Maximum top in tops)
        {
            Ellipsoid shape = search.ShapeAt(top);
            points.Add(Starts(shape, profile));
            sources.AddRange(Enumerable.Repeat((top.Value, shape.Covariance()), points[^1].Count));
        }

        Population tried = search.Evaluate(Points.Concat([.. points]));
        int[] positive = Arrays.Where(tried.Count, i => double.IsFinite(tried.LogLikelihoods[i]));
        double[][] covariances = Array.ConvertAll(positive, i => sources[i].Covariance);
        List<Maximum> lobes = search.Climb(tried.Pick(positive), persistent: positive.Length, covariances);
        search.Record(lobes, keepsCovered: true);
        return [.. lobes.Where((lobe, i) => lobe.Value > sources[positive[i]].Level + LeastGain)];
    }

    /// <summary>The highest few maxima that are out of each other's reach.</summary>
    private static List<Maximum> HighestApart(List<Maximum> maxima, AxisProfile profile)
    {
        List<Maximum> chosen = [];
        foreach (Maximum maximum in maxima.OrderByDescending(maximum => maximum.Value))
        {
            bool isApart = chosen.TrueForAll(other => Math.Abs(IndexOf(other) - IndexOf(maximum)) > FarthestOffset);
            if (isApart && chosen.Count < Peaks)
                chosen.Add(maximum);
        }
        return chosen;

        int IndexOf(Maximum maximum) => profile.IndexOf(maximum.Point[profile.Axes[0]]);
    }

    /// <summary>Points on both sides of a mode, on the regression of the other coordinates on the axis.</summary>
    private static Points Starts(Ellipsoid mode, AxisProfile profile)
    {
        int axis = profile.Axes[0];
        double[] covariances = new Points(mode.Dimension, mode.Covariance()).Column(axis);
        double farthest = FarthestOffset * profile.SpacingAt(profile.IndexOf(mode.Mean[axis]));
        List<double> starts = [];
        for (double offset = NearestOffset * Math.Sqrt(covariances[axis]); offset < farthest; offset *= Ratio)
        {
            foreach (int side in (int[])[-1, 1])
            {
                double[] start = mode.Mean.ToArray();
                Simd.AddScaled(start, side * offset / covariances[axis], covariances);
                starts.AddRange(start);
            }
        }
        return new(mode.Dimension, [.. starts]);
    }
}
