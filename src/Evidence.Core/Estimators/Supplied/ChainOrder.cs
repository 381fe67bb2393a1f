namespace Evidence.Estimators;

/// <summary>What the order of supplied rows means, where the file does not say.</summary>
internal static class ChainOrder
{
    /// <summary>Ensembles are seldom larger, and each lag costs a pass over the rows.</summary>
    private const int MostWalkers = 1024;

    /// <summary>The last rows, past any burn-in, in which walkers are looked for: at most, and at least.</summary>
    private const int MostRows = 20_000,
        FewestRows = 50;

    /// <summary>A lag stands out if it beats lag 1 by this much, plus this many standard errors.</summary>
    private const double LagMargin = 0.1,
        LagErrors = 5;

    /// <summary>Enough rows to see whether they are sorted.</summary>
    private const int SortedRows = 2000;

    /// <summary>Rounding alone makes fewer than this fraction of independent rows repeat far apart.</summary>
    private const double ChanceCopies = 0.05;

    /// <summary>Rows with a smaller fraction of effective draws are a true chain.</summary>
    private const double LeastEfficiency = 0.6;

    /// <summary>A chain turns back at about half its moves, and at no fewer than this however slow it is.</summary>
    private const double FewTurns = 0.15;

    /// <summary>The mean and variance, for each value, of the count of turns among independent ones.</summary>
    private const double IndependentTurns = 2.0 / 3,
        TurnVariance = 8.0 / 45;

    /// <summary>Weights that leave under this fraction of effective rows follow the order of the file.</summary>
    private const double TrendEfficiency = 0.05;

    /// <summary>Weighted rows may be the output of a nested or an importance sampler.</summary>
    public static bool IsNoChain(SuppliedDraws draws) => IsSorted(draws) || IsInStages(draws);

    /// <summary>Rows sorted by density or by a value, as a nested run's are.</summary>
    private static bool IsSorted(SuppliedDraws draws)
    {
        SuppliedDraws some = draws.Thinned(SortedRows);
        return IsSmooth(some.LogDensities) || IsSmooth(some.LogWeights) || some.AllPoints().Columns().Any(IsSmooth);
    }

    /// <summary>
    /// An ensemble sampler writes its walkers in turn, which hides their autocorrelation at a lag of the number of
    /// walkers. Where one lag stands out like that, the rows are dealt back into chains; otherwise it gives null.
    /// </summary>
    public static SuppliedDraws? Deinterleave(SuppliedDraws draws)
    {
        int length = Math.Min(draws.Count / 2, MostRows);
        if (length < FewestRows || draws.Chains[0] != draws.Chains[^1])
            return null;
        double[] deviations = draws.LogDensities[^length..];
        double mean = Statistics.Mean(deviations);
        for (int i = 0; i < length; i++)
            deviations[i] -= mean;

        double squares = Simd.Dot(deviations, deviations),
            best = Correlation(1) + LagMargin + LagErrors / Math.Sqrt(length);
        int walkers = 1;
        for (int lag = 2; lag <= Math.Min(MostWalkers, length / 4); lag++)
        {
            double correlation = Correlation(lag);
            if (correlation > best)
            {
                best = correlation;
                walkers = lag;
            }
        }
        if (walkers == 1)
            return null;

        int[] labels = new int[draws.Count];
        for (int i = 0; i < labels.Length; i++)
            labels[i] = i % walkers;
        return (draws with { Chains = labels }).Pick([.. Selection.Group(labels, walkers).SelectMany(chain => chain)]);

        double Correlation(int lag) => Simd.Dot(deviations.AsSpan(lag), deviations) / squares;
    }

    /// <summary>
    /// Rows that were resampled with replacement repeat far apart, where no measure of autocorrelation can see it.
    /// Their copies are merged into weights. A true chain gives null: rounding makes it repeat too, but it is
    /// correlated.
    /// </summary>
    public static SuppliedDraws? MergeResampled(SuppliedDraws draws, Points values)
    {
        double[] hashes = [.. draws.LogDensities];
        for (int i = 0; i < hashes.Length; i++)
            hashes[i] += Simd.Sum(values[draws.Rows[i]]);
        int[] order = Arrays.Order(hashes);
        double[] logWeights = [.. draws.LogWeights];
        List<int> kept = [];
        foreach (int place in order)
        {
            if (kept.Count > 0 && AreSame(place, kept[^1]))
                logWeights[kept[^1]] = LogSpace.Add(logWeights[kept[^1]], logWeights[place]);
            else
                kept.Add(place);
        }
        int scattered = draws.Count - kept.Count - Arrays.Where(draws.Count, i => i > 0 && AreSame(i, i - 1)).Length;
        if (
            scattered <= ChanceCopies * draws.Count
            || draws.Along(hashes).EffectiveSize() < LeastEfficiency * draws.Count
        )
            return null;
        kept.Sort();
        return (draws with { LogWeights = logWeights, IsSequence = false }).Pick([.. kept]);

        bool AreSame(int first, int second) =>
            hashes[first] == hashes[second]
            && double.IsFinite(hashes[first])
            && values[draws.Rows[first]].SequenceEqual(values[draws.Rows[second]]);
    }

    /// <summary>
    /// An adaptive importance sampler writes one stage after another, so its weights trend along the file and look like
    /// burn-in. But neighbouring rows are independent, which Kendall's count of turning points shows despite a trend.
    /// </summary>
    private static bool IsInStages(SuppliedDraws draws)
    {
        if (draws.Count < FewestRows || draws.Chains[0] != draws.Chains[^1])
            return false;
        int[] order = Arrays.Order(draws.Thinned(MostRows).LogWeights);
        double[] ranks = new double[order.Length];
        for (int rank = 0; rank < order.Length; rank++)
            ranks[order[rank]] = rank;
        if (Series.OfChains([ranks]).EffectiveSize() > TrendEfficiency * ranks.Length)
            return false;
        Points last = draws.Locate(draws.Rows[^Math.Min(draws.Count, MostRows)..]);
        double least = IndependentTurns - Thresholds.StandardErrors * Math.Sqrt(TurnVariance / last.Count);
        return last.Columns().All(column => Turns(column).Turns > least * (last.Count - 2));
    }

    /// <summary>
    /// A chain turns back at about every other step. Sorted values never do, and a nested run's weights do once.
    /// </summary>
    private static bool IsSmooth(double[] values)
    {
        (int moves, int turns) = Turns(values);
        return moves > values.Length / 4 && turns < FewTurns * moves;
    }

    private static (int Moves, int Turns) Turns(double[] values)
    {
        int moves = 0,
            turns = 0;
        for (int i = 1, direction = 0; i < values.Length; i++)
        {
            int next = values[i].CompareTo(values[i - 1]);
            if (next == 0)
                continue;
            moves++;
            if (next == -direction)
                turns++;
            direction = next;
        }
        return (moves, turns);
    }
}
