using System.Runtime.CompilerServices;

namespace Evidence.Stages;

/// <summary>
/// Points cut in two again and again, at gaps where there are any. Cutting on past splits that gain nothing, and then
/// pruning, finds a lattice of modes where no single split would help.
/// </summary>
/// <param name="Shape">The normal fitted to this node's points.</param>
/// <param name="Mass">Their share of all the weight.</param>
/// <param name="Score">What they add to the mean log density of new points, if this node is a component.</param>
/// <param name="Halves">The two children, or none.</param>
internal sealed record ClusterTree(Ellipsoid Shape, double Mass, double Score, ClusterTree[] Halves)
{
    private const int Bins = 40, Patience = 2;
    private const double ClearGap = 0.2;

    // Gaps are followed much further than curves, which could be cut for ever.
    private const int Deepest = 48, DepthOfCurveCut = 8, DepthOfGapCut = 2;

    /// <summary>All the points as one leaf.</summary>
    public static ClusterTree Root(WeightedPoints sample)
    {
        Moments moments = Moments.Of(sample.Points, sample.Shares);
        return Leaf(moments.ToWidenedEllipsoid(), moments, sample.Independence);
    }

    /// <summary>Cuts this leaf, which was fitted to the sample.</summary>
    public ClusterTree Grow(WeightedPoints sample) => Grow(this, sample, 0, 0);

    /// <summary>How much a full normal's mean log density at the points it was fitted to flatters it.</summary>
    public static double Optimism(int dimension, double effectiveSize) => 1.5 * dimension * (dimension + 3) / 2 / Math.Max(effectiveSize - dimension - 2, 1);

    public static double SmallestCluster(int dimension) => 1.5 * dimension + 1;

    /// <summary>The best set of leaves, when each cut earns <paramref name="allowance"/> per unit mass for the overlap that it forbids.</summary>
    public List<ClusterTree> Prune(double allowance) => Best(allowance).Leaves;

    /// <summary>The leaves that stand well apart: the modes.</summary>
    public List<ClusterTree> Modes() => Prune(-0.3);

    public (double Score, List<ClusterTree> Leaves) Best(double allowance)
    {
        if (Halves.Length == 0) return (Score, [this]);
        (double Score, List<ClusterTree> Leaves) left = Halves[0].Best(allowance), right = Halves[1].Best(allowance);
        double split = left.Score + right.Score + allowance * 2 * Math.Min(Halves[0].Mass, Halves[1].Mass);
        return split > Score ? (split, [.. left.Leaves, .. right.Leaves]) : (Score, [this]);
    }

    private static ClusterTree Leaf(Ellipsoid full, Moments moments, double independence)
    {
        NormalFit fit = NormalFit.Of(full, independence * moments.EffectiveSize);
        return new(fit.Shape, moments.Mass, moments.Mass * (Math.Log(moments.Mass) - fit.LogVolume - fit.Optimism), []);
    }

    private static ClusterTree Grow(ClusterTree node, WeightedPoints sample, int depth, int fruitless)
    {
        if (depth >= Deepest || sample.EffectiveSize < 2 * SmallestCluster(sample.Points.Dimension)) return node;
        (ClusterTree Node, WeightedPoints Sample)[]? best = null;
        double gain = double.NegativeInfinity;
        (List<double[]> cuts, bool hasGap) = Cuts(node.Shape, sample);
        depth += hasGap ? DepthOfGapCut : DepthOfCurveCut;
        foreach (double[] sides in cuts)
        {
            if (Halve(sample, sides) is not { } halves || halves[0].Node.Score + halves[1].Node.Score - node.Score <= gain) continue;
            (best, gain) = (halves, halves[0].Node.Score + halves[1].Node.Score - node.Score);
        }
        fruitless = hasGap || gain > -0.1 * node.Mass ? 0 : fruitless + 1;
        return best is null ? node : node with
        {
            Halves = fruitless >= Patience || gain < -0.5 * node.Mass
                ? [best[0].Node, best[1].Node]
                : [Grow(best[0].Node, best[0].Sample, depth, fruitless), Grow(best[1].Node, best[1].Sample, depth, fruitless)],
        };
    }

    [MethodImpl(Simd.Hot)]
    private static (ClusterTree Node, WeightedPoints Sample)[]? Halve(WeightedPoints sample, double[] sides)
    {
        int[] labels = new int[sides.Length];
        for (int i = 0; i < labels.Length; i++) labels[i] = sides[i] < 0 ? 0 : 1;
        int[][] groups = Selection.Group(labels, 2);
        (ClusterTree, WeightedPoints)[] halves = new (ClusterTree, WeightedPoints)[2];
        for (int side = 0; side < 2; side++)
        {
            WeightedPoints half = sample.Pick(groups[side]);
            if (!(half.EffectiveSize >= SmallestCluster(half.Points.Dimension))) return null;
            Moments moments = Moments.Of(half.Points, half.Shares);
            if (Ellipsoid.Of(moments.Mean(), moments.Covariance()) is not { } shape) return null;
            halves[side] = (Leaf(shape, moments, half.Independence), half);
        }
        return halves;
    }

    /// <summary>Candidate cuts, as each point's signed distance: at the clearest gap, and through the centre across the longest and the most skewed direction.</summary>
    private static (List<double[]> Cuts, bool HasGap) Cuts(Ellipsoid shape, WeightedPoints sample)
    {
        List<double[]> cuts = [Project(sample.Points, LongestDirection(shape), shape.Mean), SkewScores(shape, sample)];
        (double Gain, double Place, double[]? Values) clearest = (0.02, 0, null);
        for (int axis = -2; axis < shape.Dimension; axis++)
        {
            double[] values = axis < 0 ? cuts[axis + 2] : sample.Points.Column(axis);
            (double gain, double place) = FindGap(values, sample.Shares, SmallestCluster(shape.Dimension) / sample.Independence);
            if (gain > clearest.Gain) clearest = (gain, place, values);
        }
        if (clearest.Values is null) return (cuts, false);
        double[] sides = Arrays.Filled(sample.Points.Count, -clearest.Place);
        Simd.AddScaled(sides, 1, clearest.Values);
        return clearest.Gain > ClearGap ? ([sides], true) : ([sides, .. cuts], false);
    }

    /// <summary>The leading eigenvector of the covariance, by power iteration.</summary>
    private static double[] LongestDirection(Ellipsoid shape)
    {
        int size = shape.Dimension, widest = 0;
        double[] covariance = shape.Covariance();
        for (int axis = 1; axis < size; axis++) if (covariance[axis * size + axis] > covariance[widest * size + widest]) widest = axis;
        double[] direction = covariance.AsSpan(widest * size, size).ToArray();
        for (int iteration = 0; iteration < 8; iteration++)
        {
            double[] next = new double[size];
            double scale = 1 / Math.Sqrt(Simd.Dot(direction, direction));
            for (int axis = 0; axis < size; axis++) Simd.AddScaled(next, scale * direction[axis], covariance.AsSpan(axis * size));
            direction = next;
        }
        return direction;
    }

    /// <summary>Whitened points projected on E[|y|² y], the direction in which the cloud leans or flares.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] SkewScores(Ellipsoid shape, WeightedPoints sample)
    {
        Points whitened = shape.Whiten(sample.Points);
        double[] direction = new double[shape.Dimension];
        for (int i = 0; i < whitened.Count; i++) Simd.AddScaled(direction, sample.Shares[i] * Simd.Dot(whitened[i], whitened[i]), whitened[i]);
        return Project(whitened, direction, new double[shape.Dimension]);
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Project(Points points, ReadOnlySpan<double> direction, ReadOnlySpan<double> centre)
    {
        double[] values = new double[points.Count];
        double offset = Simd.Dot(direction, centre);
        for (int i = 0; i < values.Length; i++) values[i] = Simd.Dot(direction, points[i]) - offset;
        return values;
    }

    /// <summary>The threshold at which two normals fit the values best, and their gain over one (Kittler and Illingworth).</summary>
    [MethodImpl(Simd.Hot)]
    private static (double Gain, double Place) FindGap(ReadOnlySpan<double> values, ReadOnlySpan<double> shares, double fewest)
    {
        double low = values[0], high = low;
        foreach (double value in values) (low, high) = (double.MinNative(low, value), double.MaxNative(high, value));
        if (!(high > low)) return (0, 0);
        Span<Bin> bins = stackalloc Bin[Bins];
        double scale = (Bins - 1e-6) / (high - low);
        for (int i = 0; i < values.Length; i++)
        {
            double place = (values[i] - low) * scale, share = shares[i];
            bins[(int)place] += new Bin(share, share * share, share * place, share * place * place);
        }

        Bin all = default, below = default;
        foreach (Bin bin in bins) all += bin;
        (double Gain, double Place) best = (0, 0);
        for (int edge = 1; edge < Bins; edge++)
        {
            if (bins[edge - 1].Mass == 0) continue;
            below += bins[edge - 1];
            Bin above = all - below;
            if (below.Mass * below.Mass < fewest * below.SquaredMass || above.Mass * above.Mass < fewest * above.SquaredMass) continue;
            // Cutting one row off a lattice gains little at once, so an empty stretch that chance would not leave counts for itself.
            int empty = 0;
            while (edge + empty < Bins && bins[edge + empty].Mass < 2e-4 * all.Mass) empty++;
            double gain = (below.Score + above.Score - all.Score) / all.Mass + (empty >= 2 && empty * Math.Min(below.Mass, above.Mass) * values.Length > 150 * all.Mass ? ClearGap : 0);
            if (gain > best.Gain) best = (gain, low + (edge + 0.5 * empty) / scale);
        }
        return best;
    }

    private readonly record struct Bin(double Mass, double SquaredMass, double Sum, double Squares)
    {
        public double Score => Mass * (Math.Log(Mass) - 0.5 * Math.Log(Math.Max(Squares / Mass - Sum * Sum / (Mass * Mass), 1e-6)));

        public static Bin operator +(Bin left, Bin right) => new(left.Mass + right.Mass, left.SquaredMass + right.SquaredMass, left.Sum + right.Sum, left.Squares + right.Squares);

        public static Bin operator -(Bin left, Bin right) => new(left.Mass - right.Mass, left.SquaredMass - right.SquaredMass, left.Sum - right.Sum, left.Squares - right.Squares);
    }
}
