namespace Evidence.Densities;

/// <summary>
/// A rule that picks one of a point's 2ᵐ images under m free signs: the one on the positive side of a direction for
/// each. No other set flips an axis of a set's direction, so exactly one image is picked.
/// </summary>
/// <param name="Signs">For each free sign, −1 on the axes that it flips and 1 on the rest.</param>
/// <param name="Directions">For each, the direction.</param>
internal sealed record SignFold(double[][] Signs, double[][] Directions)
{
    /// <summary>
    /// Images are apart if draws lie this many standard deviations along the direction. A half-normal lies at 1.3.
    /// </summary>
    private const double LeastSeparation = 3;

    /// <summary>The rule for those of some sets of axes whose images lie apart; null if none do.</summary>
    public static SignFold? Fit(int[][] sets, Points draws)
    {
        if (sets.Length == 0)
            return null;
        // Half of the draws give each direction, and the rest judge it.
        Points training = draws.Slice(0, draws.Count / 2),
            heldOut = draws.Slice(training.Count, draws.Count - training.Count);
        double[][] columns = training.Columns();
        (HashSet<int> Axes, int Pivot)[] basis = Reduced(sets, axis => Separation([.. columns[axis].Select(Math.Abs)]));
        List<double[]> signs = [],
            directions = [];
        foreach ((HashSet<int> axes, int pivot) in basis)
        {
            double[] direction = new double[draws.Dimension];
            foreach (int axis in axes.Where(axis => basis.Count(other => other.Axes.Contains(axis)) == 1))
            {
                double[] folded =
                [
                    .. columns[axis].Zip(columns[pivot], (value, lead) => Math.CopySign(1, lead) * value),
                ];
                direction[axis] = Statistics.Mean(folded) / Statistics.Variance(folded);
            }
            double[] along =
            [
                .. Enumerable.Range(0, heldOut.Count).Select(i => Math.Abs(Simd.Dot(heldOut[i], direction))),
            ];
            if (!(Separation(along) > LeastSeparation))
                continue;
            signs.Add([.. Enumerable.Range(0, draws.Dimension).Select(axis => axes.Contains(axis) ? -1.0 : 1)]);
            directions.Add(direction);
        }
        return signs.Count == 0 ? null : new([.. signs], [.. directions]);
    }

    /// <summary>The chosen image of each point.</summary>
    public Points Folded(Points points) => Flipped(points, (i, sign) => Simd.Dot(points[i], Directions[sign]) < 0);

    /// <summary>A random image of each point.</summary>
    public Points Shuffled(RandomKey key, Points points) =>
        Flipped(points, (i, sign) => key.Uniform(((long)i * Signs.Length) + sign) < 0.5);

    /// <summary>ln 2ᵐ at each point that is its own chosen image, and −∞ at the rest.</summary>
    public double[] LogShares(Points points) =>
        [
            .. Enumerable
                .Range(0, points.Count)
                .Select(i =>
                    Array.TrueForAll(Directions, direction => Simd.Dot(points[i], direction) >= 0)
                        ? Signs.Length * Math.Log(2)
                        : double.NegativeInfinity
                ),
        ];

    private static double Separation(double[] values) =>
        Statistics.Mean(values) / Math.Sqrt(Statistics.Variance(values));

    /// <summary>Gauss–Jordan elimination modulo 2, with the axis that best tells a set's images as its pivot.</summary>
    private static (HashSet<int> Axes, int Pivot)[] Reduced(int[][] sets, Func<int, double> strength)
    {
        HashSet<int>[] rows = Array.ConvertAll(sets, set => set.ToHashSet());
        List<(HashSet<int> Axes, int Pivot)> basis = [];
        foreach (int pivot in sets.SelectMany(set => set).Distinct().OrderByDescending(strength))
        {
            if (rows.Except(basis.Select(row => row.Axes)).FirstOrDefault(row => row.Contains(pivot)) is not { } own)
                continue;
            foreach (HashSet<int> other in rows.Where(row => row != own && row.Contains(pivot)))
                other.SymmetricExceptWith(own);
            basis.Add((own, pivot));
        }
        return [.. basis];
    }

    private Points Flipped(Points points, Func<int, int, bool> flips)
    {
        Points results = points.Copy();
        for (int i = 0; i < points.Count; i++)
            foreach (int sign in Arrays.Where(Signs.Length, sign => flips(i, sign)))
                results.Slice(i, 1).Scaled(Signs[sign]).Values.CopyTo(results.Row(i));
        return results;
    }
}
