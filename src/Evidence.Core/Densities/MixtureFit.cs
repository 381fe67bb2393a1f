using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A normal mixture fitted to weighted points, with the mean log density that it should give to new ones.
/// </summary>
internal sealed record MixtureFit(NormalMixture Mixture, double Score)
{
    /// <summary>EM stops when a round adds less to the mean log density, which a proposal would not notice.</summary>
    private const double ConvergedGain = 2e-3;

    /// <summary>A lighter component is dropped, since no point belongs to it.</summary>
    private const double LeastWeight = 1e-9;

    /// <summary>These rounds of EM give nearly all that further ones would.</summary>
    private const int PlainRounds = 3;

    /// <summary>Points per task of the E step. It is fixed, so that sums do not depend on the threads.</summary>
    private const int Block = 2048;

    // Halving a true normal loses 0.19 in log density; allowances up to that admit ever finer overlapping components.
    private static readonly double[] Allowances = [0, 0.1, 0.16];

    /// <summary>
    /// Takes the components from a cluster tree, and improves them by rounds of expectation–maximisation (EM;
    /// Dempster, Laird and Rubin 1977).
    /// </summary>
    public static MixtureFit Of(WeightedPoints sample, int rounds, IScheduler scheduler) =>
        Of(ClusterTree.Root(sample).Grow(sample), sample, rounds, scheduler);

    public static MixtureFit Of(ClusterTree tree, WeightedPoints sample, int rounds, IScheduler scheduler)
    {
        MixtureFit best = new(new NormalMixture(tree.Shape), tree.Score - Entropy(tree));
        int tried = 1;
        foreach (double allowance in Allowances)
        {
            List<ClusterTree> leaves = tree.Prune(allowance);
            if (leaves.Count == tried)
                continue;
            tried = leaves.Count;
            NormalMixture start = new(
                [.. leaves.ConvertAll(leaf => leaf.Shape)],
                [.. leaves.ConvertAll(leaf => leaf.Mass)]
            );
            MixtureFit fit = Iterate(start, sample, rounds, scheduler);
            if (fit.Score > best.Score)
                best = fit;
            else
                break;
        }
        return best;
    }

    /// <summary>The score of a tree's best leaves as they stand.</summary>
    public static double ScoreOf(ClusterTree tree) => tree.Best(0).Score - Entropy(tree);

    /// <summary>One round. The score is that of the mixture given, which the one returned can only better.</summary>
    public static MixtureFit Improve(NormalMixture mixture, WeightedPoints sample, IScheduler scheduler)
    {
        int blocks = (sample.Points.Count + Block - 1) / Block;
        Moments[][] partial = new Moments[blocks][];
        double[] scores = new double[blocks];
        scheduler.Ranges(sample.Points.Count, Block, (start, count) =>
            partial[start / Block] = ExpectationStep(mixture, sample, start, count, out scores[start / Block])
        );

        return MaximisationStep(mixture, sample, partial, Simd.Sum(scores));
    }

    /// <summary>Rounds of EM, until one gains next to nothing.</summary>
    private static MixtureFit Iterate(NormalMixture start, WeightedPoints sample, int rounds, IScheduler scheduler)
    {
        MixtureFit fit = new(start, double.NegativeInfinity);
        for (int round = 0; round < rounds; round++)
        {
            double before = fit.Score;
            fit = Improve(fit.Mixture, sample, scheduler);
            if (fit.Score - before < ConvergedGain)
                break;
        }
        return fit;
    }

    /// <summary>Refits each component to its moments over all blocks, and takes its optimism off the score.</summary>
    private static MixtureFit MaximisationStep(
        NormalMixture mixture,
        WeightedPoints sample,
        Moments[][] partial,
        double score
    )
    {
        List<Ellipsoid> shapes = [];
        List<double> logMasses = [];

        for (int component = 0; component < mixture.Components.Length; component++)
        {
            Moments moments = partial[0][component];
            for (int block = 1; block < partial.Length; block++)
                moments.Add(partial[block][component]);
            if (!(moments.Mass > LeastWeight))
                continue;
            double size = sample.RelativeEfficiency * moments.EffectiveSize;
            // A component with few points keeps its shape, since refitting would let it collapse onto them.
            Ellipsoid? refitted =
                size >= ClusterTree.SmallestCluster(mixture.Dimension)
                    ? Ellipsoid.Of(moments.Mean(), moments.Covariance())
                    : null;
            NormalFit fit = NormalFit.Of(refitted ?? mixture.Components[component], size);
            shapes.Add(refitted is null ? mixture.Components[component] : fit.Shape);
            logMasses.Add(Math.Log(moments.Mass));
            score -= moments.Mass * fit.Optimism;
        }
        return new(new NormalMixture([.. shapes], LogSpace.Normalize(logMasses.ToArray())), score);
    }

    private static double Entropy(ClusterTree tree) => tree.Shape.Dimension * (0.5 + StandardNormal.LogConstant);

    /// <summary>Each component's moments over a block, with points weighted by its responsibility for them.</summary>
    [MethodImpl(Simd.Hot)]
    private static Moments[] ExpectationStep(
        NormalMixture mixture,
        WeightedPoints sample,
        int from,
        int length,
        out double score
    )
    {
        Moments[] moments = new Moments[mixture.Components.Length];
        for (int component = 0; component < moments.Length; component++)
            moments[component] = new(mixture.Components[component].Mean.ToArray());
        double[] terms = new double[moments.Length * Tile.Size];
        double[] logDensities = new double[Tile.Size];
        double[] weights = new double[Tile.Size];
        Tile tile = new(mixture.Dimension);
        Tile scratch = new(mixture.Dimension);
        score = 0;
        for (int start = from; start < from + length; start += Tile.Size)
        {
            int count = tile.Read(sample.Points, start);
            Array.Clear(weights);
            Array.Copy(sample.Weights, start, weights, 0, count);
            mixture.Weigh(tile, scratch, terms, logDensities);
            score += Simd.Dot(weights.AsSpan(0, count), logDensities);
            for (int component = 0; component < moments.Length; component++)
            {
                Span<double> responsibilities = terms.AsSpan(component * Tile.Size, Tile.Size);
                for (int i = 0; i < Tile.Size; i += Simd.Width)
                    Simd.Store(Simd.Load(responsibilities, i) * Simd.Load(weights, i), responsibilities, i);
                moments[component].Add(tile, scratch, responsibilities);
            }
        }
        return moments;
    }

    /// <summary>A plain mixture of normals.</summary>
    public static NormalMixture Normals(WeightedPoints sample, IScheduler scheduler) =>
        Of(sample, PlainRounds, scheduler).Mixture;
}
