namespace Evidence.Numerics;

/// <summary>The map of an interval onto the whole line, as Stan makes it: a logit, a logarithm or nothing.</summary>
internal readonly record struct BoundsTransform(double Low, double High)
{
    /// <summary>A transform must add this to the mean log density, which chance alone seldom does.</summary>
    private const double LeastGain = 0.01;

    public static readonly BoundsTransform None = new(double.NegativeInfinity, double.PositiveInfinity);

    public double Apply(double value) =>
        this == None
            ? value
            : (double.IsFinite(Low) ? Math.Log(value - Low) : 0) - (double.IsFinite(High) ? Math.Log(High - value) : 0);

    public double Undo(double coordinate) =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => Low + (High - Low) / (1 + Math.Exp(-coordinate)),
            (true, false) => Low + Math.Exp(coordinate),
            (false, true) => High - Math.Exp(-coordinate),
            _ => coordinate,
        };

    /// <summary>ln |d value / d coordinate|.</summary>
    public double LogJacobian(double value) =>
        (double.IsFinite(Low) ? Math.Log(value - Low) : 0)
        + (double.IsFinite(High) ? Math.Log(High - value) : 0)
        - (double.IsFinite(High - Low) ? Math.Log(High - Low) : 0);

    /// <summary>
    /// Of the transforms that hold the values, the one under which they are most nearly normal. Any would be valid.
    /// </summary>
    public static BoundsTransform Best(
        double[] values,
        double[] weights,
        double lowest,
        double highest,
        BoundsTransform bounds
    )
    {
        BoundsTransform[] candidates =
        [
            bounds,
            new(0, double.PositiveInfinity),
            new(double.NegativeInfinity, 0),
            new(0, 1),
            new(-1, 1),
        ];
        double least = None.Score(values, weights) + LeastGain;
        return (
            from candidate in candidates
            where candidate != None && candidate.Low < lowest && highest < candidate.High
            let score = candidate.Score(values, weights)
            where score > least
            orderby score descending
            select candidate
        ).FirstOrDefault(None);
    }

    public static Points Apply(BoundsTransform[] transforms, Points values) =>
        Each(transforms, values, (transform, value) => transform.Apply(value));

    public static Points Undo(BoundsTransform[] transforms, Points coordinates) =>
        Each(transforms, coordinates, (transform, coordinate) => transform.Undo(coordinate));

    public static double[] LogJacobians(BoundsTransform[] transforms, Points values)
    {
        double[] totals = new double[values.Count];
        for (int axis = 0; axis < transforms.Length; axis++)
        for (int i = 0; i < totals.Length && transforms[axis] != None; i++)
            totals[i] += transforms[axis].LogJacobian(values[i][axis]);
        return totals;
    }

    private static Points Each(BoundsTransform[] transforms, Points points, Func<BoundsTransform, double, double> map)
    {
        Points results = points.Copy();
        for (int axis = 0; axis < transforms.Length; axis++)
        {
            if (transforms[axis] == None)
                continue;
            for (int i = 0; i < points.Count; i++)
                results.Row(i)[axis] = map(transforms[axis], points[i][axis]);
        }
        return results;
    }

    /// <summary>
    /// The mean log density of the values under a normal fitted to their coordinates, less a constant.
    /// </summary>
    private double Score(double[] values, double[] weights)
    {
        double[] coordinates = new double[values.Length];
        double jacobian = 0;
        for (int i = 0; i < values.Length; i++)
        {
            coordinates[i] = Apply(values[i]);
            jacobian += weights[i] * LogJacobian(values[i]);
        }
        return -0.5 * Math.Log(Statistics.Moments(coordinates, weights).Variance) - jacobian;
    }

    /// <summary>As low:high, with an infinite end left empty.</summary>
    public string Interval()
    {
        return $"{End(Low)}:{End(High)}";

        static string End(double bound) => double.IsFinite(bound) ? Format.Number(bound) : "";
    }
}
