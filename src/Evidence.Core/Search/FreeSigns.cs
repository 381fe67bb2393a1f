namespace Evidence.Search;

/// <summary>
/// Finds the sets of coordinates that can change sign together and leave the likelihood as it is, such as a factor's
/// loadings and scores. Every prior is symmetric in its normal coordinate, so each set doubles the modes.
/// </summary>
internal static class FreeSigns
{
    /// <summary>Each axis is tried with every set so far, so the search gives up beyond this many.</summary>
    private const int MostSets = 256;

    /// <summary>Among this many sets that a new axis spoils, every pair is tried together.</summary>
    private const int MostForPairs = 8;

    /// <summary>A slope below this is rounding.</summary>
    private const double LeastSlope = 1e-8;

    /// <summary>
    /// Sets of axes from which all the others can be made. Axes leave zero one at a time, in random order, and the
    /// sets that held so far are mended to hold with each.
    /// </summary>
    public static int[][] Find(RandomKey key, Target target) =>
        CallRecord.WhereDefined(target, () => Find(key, new TruncatedTarget(target).WithNaNAsZero())) ?? [];

    /// <summary>The points with these coordinates negated.</summary>
    public static Points Flipped(Points points, IEnumerable<int> axes)
    {
        double[] signs = Arrays.Filled(points.Dimension, 1);
        foreach (int axis in axes)
            signs[axis] = -1;
        return points.Scaled(signs);
    }

    /// <summary>The same for a random half of the points.</summary>
    public static Points FlippedAtRandom(RandomKey key, Points points, int[] axes)
    {
        int[] chosen = Arrays.Where(points.Count, i => key.Uniform(i) < 0.5);
        Points results = points.Copy();
        results.Scatter(chosen, Flipped(points.Pick(chosen), axes));
        return results;
    }

    /// <summary>The axes that change sign when both sets do.</summary>
    private static int[] Product(int[] one, int[] other) => [.. one.Except(other), .. other.Except(one)];

    private static int[][] Find(RandomKey key, TruncatedTarget target)
    {
        // A function has no slope at the origin along an axis whose sign is free.
        target.Target.CountGradients(1);
        Points slopes = target.Target.Gradients(new(1, target.Dimension), SerialScheduler.Instance);
        int[] level = Arrays.Where(target.Dimension, axis => !(Math.Abs(slopes[0][axis]) > LeastSlope));
        if (level.Length == 0)
            return [];
        Points generic = key.Split("point").NormalPoints(1, target.Dimension),
            point = generic.Copy();
        int[][] alone = Holding(target, generic, [.. level.Select(axis => new[] { axis })]);
        int[] joint = [.. level.Except(alone.Select(set => set[0]))];
        foreach (int axis in joint)
            point.Values[axis] = 0;
        int[][] sets = [];
        foreach (int place in Arrays.Order(key.Split("order").Uniforms(joint.Length)))
        {
            point.Values[joint[place]] = generic.Values[joint[place]];
            sets = Mended(target, point, sets, joint[place]);
            if (sets.Length > MostSets)
                return alone;
        }
        return [.. alone, .. sets];
    }

    /// <summary>A set may hold as it is, with the new axis, or only together with others that it spoils.</summary>
    private static int[][] Mended(TruncatedTarget target, Points point, int[][] sets, int axis)
    {
        int[][] held = Holding(target, point, [.. sets.Prepend([]).SelectMany(Both).Skip(1)]);
        List<int[]> mended = [.. held.Where(set => set is [int only] && only == axis)];
        List<int[]> spoiled = [];
        foreach (int[] set in sets)
        {
            int[]? kept = Array.Find(held, other => Both(set).Contains(other, Arrays.ByElements));
            (kept is null ? spoiled : mended).Add(kept ?? set);
        }
        for (int first = 0; first + 1 < spoiled.Count && spoiled.Count <= MostForPairs; first++)
        {
            int[][] pairs = [.. spoiled.Skip(first + 1).SelectMany(other => Both(Product(spoiled[first], other)))];
            mended.AddRange(Holding(target, point, pairs).Take(1));
        }
        if (spoiled.Count > 2 && mended.Count <= sets.Length - spoiled.Count)
            mended.AddRange(Holding(target, point, Both(spoiled.Aggregate(Product))).Take(1));
        return [.. mended];

        int[][] Both(int[] set) => [set, [.. set, axis]];
    }

    private static int[][] Holding(TruncatedTarget target, Points point, int[][] sets)
    {
        double[] values =
        [
            .. target.Evaluate(Points.Concat([.. sets.Select(set => Flipped(point, set)), point])).LogLikelihoods,
        ];
        return [.. sets.Where((_, i) => Symmetries.AreEqual(values[i], values[^1]))];
    }
}
