namespace Evidence.Estimators;

/// <summary>
/// Supplied draws in three parts of equal weight, each judged by a density fitted to the next. No draw meets a density
/// that has seen it, and all are used. With two parts fitted to each other, their errors would be correlated.
/// </summary>
/// <param name="Draws">The draws, with each part's weights scaled to the same total, and to a mean of 1 in all.</param>
/// <param name="Members">The places of each part's draws.</param>
/// <param name="RelativeEfficiency">The fraction of the rows that autocorrelation leaves.</param>
internal sealed record Folds(SuppliedDraws Draws, int[][] Members, double RelativeEfficiency)
{
    public const int Count = 3;

    /// <summary>Fewer draws give no mean and spread.</summary>
    private const int FewestInFold = 5;

    /// <summary>More training draws than these improve a mixture less than they cost.</summary>
    private const int TrainingPerAxis = 400,
        LeastTraining = 6000,
        MostTraining = 60_000;

    /// <summary>Rounds of expectation–maximisation. Later ones hardly lower the error.</summary>
    private const int FitRounds = 6;

    /// <summary>Among this many rows, a trend along the file leaves under this fraction of effective ones.</summary>
    private const int TrendRows = 10_000;

    private const double TrendEfficiency = 0.05;

    /// <summary>A constant axis gets a width near the rounding of its mean, and one whose square is not 0.</summary>
    private const double LeastRelativeSd = 1e-14,
        LeastSd = 1e-150;

    /// <summary>
    /// Thirds of each chain, or a random split of rows that were sorted. Null if a part would be too small to fit.
    /// </summary>
    public static Folds? Of(RandomKey key, SuppliedDraws draws, double relativeEfficiency)
    {
        draws = draws with { HasRuns = !draws.IsSequence && LooksUnordered(draws) };
        int[][] members = Selection.Group(
            draws.IsSequence || draws.HasRuns ? Thirds(draws) : Scattered(key, draws),
            Count
        );
        double[] logWeights = [.. draws.LogWeights];
        foreach (int[] part in members)
        {
            if (part.Length < FewestInFold)
                return null;
            double shift = Math.Log((double)draws.Count / Count) - LogSpace.Sum(Arrays.Pick(logWeights, part));
            foreach (int place in part)
                logWeights[place] += shift;
        }
        return new(draws with { LogWeights = logWeights }, members, relativeEfficiency);
    }

    /// <summary>The draws that a part's density is fitted to: at most a few hundred for each coordinate.</summary>
    public SuppliedDraws Training(int fold, int dimension) =>
        Draws
            .Pick(Members[(fold + 1) % Count])
            .Thinned(Math.Clamp(TrainingPerAxis * dimension, LeastTraining, MostTraining));

    /// <summary>
    /// A normal mixture, or one normal with no correlations where the draws are too few to learn them.
    /// </summary>
    public NormalMixture Fit(SuppliedDraws training, Points points, IScheduler scheduler)
    {
        double relativeEfficiency = Math.Min(1, RelativeEfficiency * Draws.Count / Count / training.Count);
        WeightedPoints sample = WeightedPoints.Of(points, LogSpace.Normalize(training.LogWeights), relativeEfficiency);
        int size = points.Dimension;
        double[] mean = new double[size],
            factor = new double[size * size];
        for (int axis = 0; axis < size; axis++)
        {
            (mean[axis], double variance) = Statistics.Moments(sample.Points.Column(axis), sample.Weights);
            factor[axis * size + axis] = Math.Max(
                Math.Sqrt(variance),
                LeastRelativeSd * Math.Abs(mean[axis]) + LeastSd
            );
        }
        Ellipsoid diagonal = new(mean, factor);
        if (sample.EffectiveSize < ClusterTree.SmallestCluster(size))
            return new(diagonal);
        double score =
            -diagonal.LogRootDeterminant
            - size * (0.5 + StandardNormal.LogConstant + ClusterTree.Optimism(1, sample.EffectiveSize));
        MixtureFit mixture = MixtureFit.Of(sample, FitRounds, scheduler);
        return mixture.Score > score ? mixture.Mixture : new(diagonal);
    }

    /// <summary>A value for each draw, from its part's number and its point.</summary>
    public double[] Map(Func<int, Points, double[]> function)
    {
        double[] values = new double[Draws.Count];
        for (int fold = 0; fold < Count; fold++)
        {
            double[] part = Draws.Pick(Members[fold]).Map(points => function(fold, points));
            for (int i = 0; i < part.Length; i++)
                values[Members[fold][i]] = part[i];
        }
        return values;
    }

    /// <summary>
    /// Neighbouring quasi-random rows depend on each other, so a random split would let a fit see the draws that it
    /// judges. A run of consecutive rows keeps them together, and is a fair sample if nothing trends along the file.
    /// </summary>
    private static bool LooksUnordered(SuppliedDraws draws)
    {
        SuppliedDraws some = draws.Thinned(TrendRows) with { IsSequence = true };
        Points points = some.AllPoints();
        double[][] columns = [some.LogDensities, some.LogWeights, .. points.Columns()];
        return Array.TrueForAll(columns, column => some.Along(column).EffectiveSize() > TrendEfficiency * some.Count);
    }

    private static int[] Thirds(SuppliedDraws draws)
    {
        int[] labels = new int[draws.Count];
        // Turning the labels from chain to chain spreads the odd rows, and very short chains, evenly.
        foreach ((int chain, (int start, int length)) in draws.ChainRanges().Index())
            for (int i = 0; i < length; i++)
                labels[start + i] = (int)((Count * (long)i / length + chain) % Count);
        return labels;
    }

    /// <summary>Copies of one point, as resampling leaves, have one density, and so stay together.</summary>
    private static int[] Scattered(RandomKey key, SuppliedDraws draws)
    {
        double[] firsts = draws.Map(points => points.Column(0));
        int[] labels = new int[draws.Count];
        for (int i = 0; i < labels.Length; i++)
            labels[i] = (int)(
                Count * key.Uniform(BitConverter.DoubleToInt64Bits(firsts[i] + draws.LogDensities[i]) & long.MaxValue)
            );
        return labels;
    }
}
