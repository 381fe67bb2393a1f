using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// Divisive hierarchical clustering: points are cut in two recursively, at gaps where there are any. Cutting on past
/// splits that gain nothing, and then pruning, finds a lattice of modes where no single split would help.
/// </summary>
/// <param name="Shape">The normal fitted to this node's points.</param>
/// <param name="Mass">Their fraction of all the weight.</param>
/// <param name="Score">What they add to the mean log density of new points, if this node is a component.</param>
/// <param name="Halves">The two children, or none.</param>
internal sealed record ClusterTree(Ellipsoid Shape, double Mass, double Score, ClusterTree[] Halves)
{
    /// <summary>A branch ends after this many fruitless cuts in a row.</summary>
    private const int Patience = 2;

    /// <summary>The depth at which a branch ends. Each cut adds one of the next two amounts.</summary>
    private const int Deepest = 48;

    /// <summary>Gaps are followed far, since a lattice has many modes.</summary>
    private const int DepthOfGapCut = 2;

    /// <summary>Other cuts are not, since a curved ridge could be cut for ever.</summary>
    private const int DepthOfCurveCut = 8;

    /// <summary>A cut that loses more per unit mass is fruitless. Halving a true normal loses 0.19.</summary>
    private const double TolerableLoss = 0.1;

    /// <summary>A cut that loses more per unit mass ends its branch at once.</summary>
    private const double HopelessLoss = 0.5;

    /// <summary>What a cut must gain per unit mass for its halves to count as separate modes.</summary>
    private const double ModeSeparation = 0.3;

    /// <summary>All the points as one leaf.</summary>
    public static ClusterTree Root(WeightedPoints sample)
    {
        Moments moments = Moments.Of(sample.Points, sample.Weights);
        return Leaf(moments.ToWidenedEllipsoid(), moments, sample.RelativeEfficiency);
    }

    /// <summary>Cuts this leaf, which was fitted to the sample.</summary>
    public ClusterTree Grow(WeightedPoints sample) => Grow(this, sample, 0, 0);

    /// <summary>How far a full normal's in-sample mean log density overstates that of new points, as in AICc.</summary>
    public static double Optimism(int dimension, double effectiveSize) =>
        NormalFit.PenaltyInflation * dimension * (dimension + 3) / 2 / Math.Max(effectiveSize - dimension - 2, 1);

    /// <summary>The least effective size for a covariance: half as much again as makes it nonsingular.</summary>
    public static double SmallestCluster(int dimension) => 1.5 * dimension + 1;

    /// <summary>
    /// The best set of leaves, when each cut earns <paramref name="allowance"/> per unit mass for the overlap that it
    /// forbids.
    /// </summary>
    public List<ClusterTree> Prune(double allowance) => Best(allowance).Leaves;

    /// <summary>The leaves that stand well apart: the modes.</summary>
    public List<ClusterTree> Modes() => Prune(-ModeSeparation);

    public (double Score, List<ClusterTree> Leaves) Best(double allowance)
    {
        if (Halves.Length == 0)
            return (Score, [this]);
        (double Score, List<ClusterTree> Leaves) left = Halves[0].Best(allowance);
        (double Score, List<ClusterTree> Leaves) right = Halves[1].Best(allowance);
        double split = left.Score + right.Score + allowance * 2 * Math.Min(Halves[0].Mass, Halves[1].Mass);
        return split > Score ? (split, [.. left.Leaves, .. right.Leaves]) : (Score, [this]);
    }

    private static ClusterTree Leaf(Ellipsoid full, Moments moments, double relativeEfficiency)
    {
        NormalFit fit = NormalFit.Of(full, relativeEfficiency * moments.EffectiveSize);
        return new(
            fit.Shape,
            moments.Mass,
            moments.Mass * (Math.Log(moments.Mass) - fit.LogRootDeterminant - fit.Optimism),
            []
        );
    }

    private static ClusterTree Grow(ClusterTree node, WeightedPoints sample, int depth, int fruitless)
    {
        if (depth >= Deepest || sample.EffectiveSize < 2 * SmallestCluster(sample.Points.Dimension))
            return node;
        (List<double[]> cuts, bool hasGap) = Cuts.Of(node.Shape, sample);
        if (BestSplit(node, sample, cuts) is not { } split)
            return node;

        depth += hasGap ? DepthOfGapCut : DepthOfCurveCut;
        bool isPromising = hasGap || split.Gain > -TolerableLoss * node.Mass;
        fruitless = isPromising ? 0 : fruitless + 1;
        if (fruitless >= Patience || split.Gain < -HopelessLoss * node.Mass)
            return node with { Halves = [split.Left.Node, split.Right.Node] };

        ClusterTree left = Grow(split.Left.Node, split.Left.Sample, depth, fruitless);
        ClusterTree right = Grow(split.Right.Node, split.Right.Sample, depth, fruitless);
        return node with { Halves = [left, right] };
    }

    /// <summary>The cut that raises the score most; null if none leaves two halves that can be fitted.</summary>
    private static Split? BestSplit(ClusterTree node, WeightedPoints sample, List<double[]> cuts)
    {
        Split? best = null;
        foreach (double[] sides in cuts)
        {
            if (Halve(sample, sides) is not [Cluster left, Cluster right])
                continue;
            double gain = left.Node.Score + right.Node.Score - node.Score;
            if (gain <= (best?.Gain ?? double.NegativeInfinity))
                continue;
            best = new(left, right, gain);
        }
        return best;
    }

    [MethodImpl(Simd.Hot)]
    private static Cluster[]? Halve(WeightedPoints sample, double[] sides)
    {
        int[] labels = new int[sides.Length];
        for (int i = 0; i < labels.Length; i++)
            labels[i] = sides[i] < 0 ? 0 : 1;
        int[][] groups = Selection.Group(labels, 2);
        Cluster[] halves = new Cluster[2];
        for (int side = 0; side < 2; side++)
        {
            WeightedPoints half = sample.Pick(groups[side]);
            if (!(half.EffectiveSize >= SmallestCluster(half.Points.Dimension)))
                return null;
            Moments moments = Moments.Of(half.Points, half.Weights);
            if (Ellipsoid.Of(moments.Mean(), moments.Covariance()) is not { } shape)
                return null;
            halves[side] = new(Leaf(shape, moments, half.RelativeEfficiency), half);
        }
        return halves;
    }

    private readonly record struct Cluster(ClusterTree Node, WeightedPoints Sample);

    private readonly record struct Split(Cluster Left, Cluster Right, double Gain);
}
