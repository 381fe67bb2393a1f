namespace Evidence.Search;

/// <summary>
/// The points through which a rugged axis is scanned again. How high a peak stands depends on the other coordinates,
/// such as a phase, so each template is chosen to give a profile unlike those before it.
/// </summary>
internal static class Templates
{
    /// <summary>The pairs of places at which candidates are compared, which give a correlation to about 0.1.</summary>
    private const int TrialPairs = 48;

    /// <summary>The steps within a pair: about half of a fringe, on a resolved profile.</summary>
    private const int Gap = 2;

    /// <summary>A candidate whose profile correlates this well with a chosen one adds little: 45° of a phase.</summary>
    private const double MostCorrelation = 0.7;

    /// <summary>A circle needs four or five, and the rest are for shapes that differ in more ways.</summary>
    private const int MostTemplates = 8;

    /// <summary>Among this many unrelated phases, the widest gap is about 50°.</summary>
    private const int FittedCandidates = 24;

    /// <summary>A climb cannot cross an angle's seam, so each angle is also tried at this many even steps.</summary>
    private const int Turns = 8;

    /// <summary>The places of a profile, through each candidate that adds something to it.</summary>
    public static AxisProfile[] OtherProfiles(Multistart search, AxisProfile profile, IEnumerable<double[]> candidates)
    {
        int count = Math.Min(TrialPairs, profile.Count / (Gap + 1));
        IEnumerable<int> firsts = Enumerable.Range(0, count).Select(i => i * (profile.Count / count));
        double[] places = [.. firsts.SelectMany(i => (double[])[profile.Places[i], profile.Places[i + Gap]])];
        AxisProfile[] trials = At(places, [profile.Template, .. candidates]);
        if (trials[0].Count == 0)
            return [];
        return At(profile.Places, Unlike(Array.ConvertAll(trials, Shape)).Select(i => trials[i].Template));

        AxisProfile[] At(double[] along, IEnumerable<double[]> templates)
        {
            AxisProfile[] empty = [.. templates.Select(point => AxisProfile.Through(point, profile.Axes))];
            return AxisProfile.Extended(search, empty, Array.ConvertAll(empty, _ => along));
        }
    }

    /// <summary>
    /// The best fits at places spread along the axis. Those at its peaks would all resemble the profile's own template.
    /// </summary>
    public static IEnumerable<double[]> Fitted(Multistart search, AxisProfile profile, Ellipsoid shape)
    {
        IEnumerable<Peak> places =
            from i in Enumerable.Range(0, FittedCandidates)
            let index = (2 * i + 1) * profile.Count / (2 * FittedCandidates)
            where double.IsFinite(profile.Values[index])
            select new Peak(profile, index);
        return Peak.ClimbAcross(search, [.. places], shape).Select(maximum => maximum.Point);
    }

    /// <summary>A point with each of its angles in turn at even steps round the circle.</summary>
    public static IEnumerable<double[]> Turned(double[] point, IEnumerable<int> angles) =>
        from axis in angles
        from turn in Enumerable.Range(1, Turns - 1)
        let place = (StandardNormal.Below(point[axis]) + (double)turn / Turns) % 1
        select point.Select((value, other) => other == axis ? NormalQuantile.Of(place) : value).ToArray();

    /// <summary>Each shape in turn that is least like the first and those chosen: farthest-point sampling.</summary>
    private static List<int> Unlike(double[][] shapes)
    {
        double[] likeness = Array.ConvertAll(shapes, shape => Simd.Dot(shape, shapes[0]));
        List<int> chosen = [];
        while (chosen.Count < MostTemplates)
        {
            int[] unlike = Arrays.Where(shapes.Length, i => i > 0 && likeness[i] < MostCorrelation);
            if (unlike.Length == 0)
                break;
            int next = unlike.MinBy(i => likeness[i]);
            chosen.Add(next);
            for (int i = 0; i < shapes.Length; i++)
                likeness[i] = Math.Max(likeness[i], Simd.Dot(shapes[i], shapes[next]));
        }
        return chosen;
    }

    /// <summary>
    /// The ranks of the rises within pairs, centred and of unit length, so that a dot product is Spearman's
    /// correlation. Rises leave out the slow trends that all templates share. A flat profile gives NaN, and so is never
    /// chosen.
    /// </summary>
    private static double[] Shape(AxisProfile profile)
    {
        double[] values = [.. profile.Values.Chunk(2).Select(pair => pair[1] - pair[0])];
        double[] ranks = Array.ConvertAll(values, value => (double)values.Sum(other => value.CompareTo(other)));
        double length = Math.Sqrt(Simd.Dot(ranks, ranks));
        return Array.ConvertAll(ranks, rank => rank / length);
    }
}
