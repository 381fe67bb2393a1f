namespace Evidence.Search;

/// <summary>A peak of a finely scanned profile, whose spacing there tells how wide the peak is.</summary>
internal sealed record Peak(AxisProfile Profile, int Index)
{
    /// <summary>A peak's sd, and the sd of a climb that is to keep its place, over the spacing of the points.</summary>
    private const double Width = 0.5,
        HeldWidth = 1e-3;

    /// <summary>Climbs that take each mode to be shaped like a known one, but for its width along the axis.</summary>
    public static List<Maximum> Climb(Multistart search, Peak[] peaks, Ellipsoid shape) =>
        Climb(search, peaks, shape, Width);

    /// <summary>Climbs that all but keep their places on the axis, and so fit the other coordinates to them.</summary>
    public static List<Maximum> ClimbAcross(Multistart search, Peak[] peaks, Ellipsoid shape) =>
        Climb(search, peaks, shape, HeldWidth);

    private static List<Maximum> Climb(Multistart search, Peak[] peaks, Ellipsoid shape, double width)
    {
        if (peaks.Length == 0)
            return [];
        Population starts = Population.Concat([.. peaks.Select(peak => peak.Profile.Pick([peak.Index]))]);
        return search.Climb(
            starts,
            persistent: peaks.Length,
            Array.ConvertAll(peaks, peak => peak.Covariance(shape, width))
        );
    }

    private double[] Covariance(Ellipsoid shape, double width)
    {
        int size = shape.Dimension;
        double[] covariance = shape.Covariance();
        foreach (int axis in Profile.Axes)
        {
            double stretch = width * Profile.SpacingAt(Index) / Math.Sqrt(covariance[axis * size + axis]);
            for (int other = 0; other < size; other++)
            {
                covariance[axis * size + other] *= stretch;
                covariance[other * size + axis] *= stretch;
            }
        }
        return covariance;
    }
}
