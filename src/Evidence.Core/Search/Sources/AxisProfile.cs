namespace Evidence.Search;

/// <summary>ln ℓ along the whole prior of an axis, with the other coordinates held at a template.</summary>
/// <param name="Axes">The axis; or several, which then move together.</param>
/// <param name="Template">The point that it passes through.</param>
/// <param name="Places">Prior probabilities along the axis, rising.</param>
/// <param name="Values">ln ℓ at each.</param>
internal sealed record AxisProfile(int[] Axes, double[] Template, double[] Places, double[] Values)
{
    /// <summary>A change in ln ℓ below this makes no peak. It is above the noise of numerical solvers.</summary>
    public const double LeastChange = 0.05;

    /// <summary>
    /// The prior's mass that is left out at each end, where the coordinate runs to infinity. The gaps differ so that no
    /// point is a round number, such as 0, at which a formula may fail.
    /// </summary>
    private const double LowGap = 1e-5,
        HighGap = 1.7e-5;

    /// <summary>
    /// Unrelated values turn at two points in three, and a resolved curve at fewer than two in five. So a stretch of
    /// this many points is unresolved if it turns this often.
    /// </summary>
    private const int Window = 16,
        MostTurns = 8;

    /// <summary>
    /// Points lie up to this fraction of a cell off an even grid. On an even one, fringes of just the grid's spacing
    /// would look like a smooth curve.
    /// </summary>
    private const double MostJitter = 0.25;

    public int Count => Places.Length;

    /// <summary>A profile with no points yet.</summary>
    public static AxisProfile Through(double[] template, params int[] axes) => new(axes, template, [], []);

    /// <summary>The ends of this many nearly equal cells.</summary>
    public static double[] EvenPlaces(int cells) =>
        [
            .. Enumerable
                .Range(0, cells + 1)
                .Select(i => LowGap + (1 - LowGap - HighGap) * (i + (i % cells == 0 ? 0 : Jitter(i))) / cells),
        ];

    /// <summary>
    /// The profiles with more places each, evaluated in one batch; or as they are, if that cannot be afforded.
    /// </summary>
    public static AxisProfile[] Extended(Multistart search, AxisProfile[] profiles, double[][] places)
    {
        int count = places.Sum(some => some.Length);
        if (count == 0 || search.Affordable(count) < count)
            return profiles;

        Points points = Points.Concat([.. profiles.Select((profile, i) => profile.PointsAt(places[i]))]);
        ReadOnlySpan<double> values = search.Evaluate(points).LogLikelihoods;
        AxisProfile[] extended = new AxisProfile[profiles.Length];
        for (int i = 0, start = 0; i < profiles.Length; start += places[i++].Length)
            extended[i] = profiles[i].With(places[i], values.Slice(start, places[i].Length));
        return extended;
    }

    /// <summary>The profile with more places, at which any log density takes the place of ln ℓ.</summary>
    public AxisProfile With(double[] places, Func<Points, double[]> logDensities) =>
        With(places, logDensities(PointsAt(places)));

    /// <summary>Some of its points, with their likelihoods.</summary>
    public Population Pick(int[] indices) => new(PointsAt(Arrays.Pick(Places, indices)), Arrays.Pick(Values, indices));

    /// <summary>The points that are higher than the one before, and no lower than the one after.</summary>
    public int[] Peaks(double leastRise = LeastChange)
    {
        List<int> peaks = [];
        double valley = double.NegativeInfinity;
        int? top = null;
        for (int i = 0; i < Count; i++)
        {
            if (top is int held && Values[i] < Values[held] - leastRise)
            {
                peaks.Add(held);
                top = null;
                valley = Values[i];
            }
            else if (Values[i] > (top is int highest ? Values[highest] : valley + leastRise))
            {
                top = i;
            }
            valley = Math.Min(valley, Values[i]);
        }
        return top is int last ? [.. peaks, last] : [.. peaks];
    }

    /// <summary>
    /// A place within each cell of every stretch that turns too often to be resolved. Cells that are already much
    /// shorter than their neighbours are passed over, so that the spacing stays nearly even.
    /// </summary>
    public double[] UnresolvedMiddles()
    {
        bool[] isUnresolved = new bool[Count];
        int turns = 0;
        for (int i = 1; i < Count - 1; i++)
        {
            turns += (TurnsAt(i) ? 1 : 0) - (i > Window && TurnsAt(i - Window) ? 1 : 0);
            if (turns > MostTurns)
                isUnresolved.AsSpan(Math.Max(0, i - Window)..(i + 1)).Fill(true);
        }
        return Middles(Arrays.Where(Count - 1, cell => isUnresolved[cell] && !IsShort(cell)));
    }

    /// <summary>A place near the middle of each of the cells that begin at these points.</summary>
    public double[] Middles(IEnumerable<int> cells) =>
        [.. cells.Select(i => double.Lerp(Places[i], Places[i + 1], 0.5 + Jitter(Count + i)))];

    /// <summary>A place near the middle of the cell on each side of these points.</summary>
    public double[] MiddlesBeside(IEnumerable<int> points) =>
        Middles(points.SelectMany(i => (int[])[i - 1, i]).Where(cell => cell >= 0 && cell < Count - 1));

    /// <summary>The first point at or beyond a normal coordinate, or else the last.</summary>
    public int IndexOf(double coordinate)
    {
        int index = Array.BinarySearch(Places, StandardNormal.Below(coordinate));
        return Math.Min(index < 0 ? ~index : index, Count - 1);
    }

    /// <summary>The distance between points about this one, in the normal coordinate.</summary>
    public double SpacingAt(int index)
    {
        int before = Math.Max(index - 2, 0);
        int after = Math.Min(index + 2, Count - 1);
        return (NormalQuantile.Of(Places[after]) - NormalQuantile.Of(Places[before])) / (after - before);
    }

    /// <summary>A fixed, irregular number within ±<see cref="MostJitter"/>.</summary>
    private static double Jitter(int index) => MostJitter * (2 * new RandomKey(0).Uniform(index) - 1);

    private bool IsShort(int cell)
    {
        const double ShortFraction = 0.7;
        int first = Math.Max(cell - 2, 0);
        int last = Math.Min(cell + 3, Count - 1);
        return Places[cell + 1] - Places[cell] < ShortFraction * (Places[last] - Places[first]) / (last - first);
    }

    private bool TurnsAt(int index)
    {
        double rise = Values[index] - Values[index - 1];
        double fall = Values[index] - Values[index + 1];
        return rise * fall > 0 && Math.Max(Math.Abs(rise), Math.Abs(fall)) > LeastChange;
    }

    private Points PointsAt(double[] places)
    {
        Points points = new(places.Length, Template.Length);
        for (int i = 0; i < places.Length; i++)
            Template.CopyTo(points.Row(i));
        double[] coordinates = new double[places.Length];
        NormalQuantile.Of(places, coordinates);
        foreach (int axis in Axes)
            points.WriteColumn(axis, 0, coordinates);
        return points;
    }

    private AxisProfile With(double[] places, ReadOnlySpan<double> values)
    {
        if (places.Length == 0)
            return this;
        double[] allPlaces = [.. Places, .. places];
        int[] order = Arrays.Order(allPlaces);
        return this with
        {
            Places = Arrays.Pick(allPlaces, order),
            Values = Arrays.Pick([.. Values, .. values], order),
        };
    }
}
