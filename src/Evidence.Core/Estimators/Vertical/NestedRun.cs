using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>One run of nested sampling. Each round retires the lower half of the live points, and all their replacements move side by side.</summary>
/// <param name="Points">Every point, the last live ones included.</param>
/// <param name="Births">The ln ℓ that each was drawn above.</param>
/// <param name="Calls">About how many likelihood calls it made.</param>
/// <param name="IsComplete">Whether it met its stopping rule.</param>
/// <param name="IsMixed">Whether its chains were long enough at every level.</param>
/// <param name="Ranks">The insertion ranks of its new points.</param>
internal sealed record NestedRun(Population Points, double[] Births, long Calls, bool IsComplete, bool IsMixed, InsertionRanks Ranks)
{
    private const double MemoriesPerMove = 1.5;
    private const int MostFitted = 150;

    /// <summary><paramref name="highest"/> is the highest ln ℓ known from elsewhere.</summary>
    public static NestedRun Of(RandomKey key, BoundedTarget target, int count, double highest, double remainingShare, long budget)
    {
        PriorDensity prior = new(target.Dimension);
        Population live = target.Draw(key.Split("prior"), prior, count);
        double[] births = Arrays.Filled(count, double.NegativeInfinity);
        List<Population> dead = [];
        List<double> deadBirths = [];
        (double logVolume, double logEvidence, long calls, bool isMixed) = (0, double.NegativeInfinity, count, true);
        InsertionRanks ranks = default;
        ChainKernel? kernel = null;
        for (int round = 0; ; round++)
        {
            double[] levels = [.. live.LogLikelihoods.ToArray().Order()];
            double top = Math.Max(highest, levels[^1]);
            if (logVolume + top < logEvidence + Math.Log(remainingShare)) return Ended(isComplete: true);
            // All points tie. A higher level that none of them met has about 1/count of the volume at most.
            if (levels[0] == levels[^1])
                return Ended(logVolume + LogSpace.Subtract(top, levels[0]) - Math.Log(count) < LogSpace.Add(logEvidence, logVolume + levels[0]) + Math.Log(remainingShare));

            double contour = levels[count / 2 - 1] < levels[^1] ? levels[count / 2 - 1] : Array.FindLast(levels, level => level < levels[^1]);
            int[] retired = Arrays.Where(count, i => live.LogLikelihoods[i] <= contour), kept = Arrays.Where(count, i => live.LogLikelihoods[i] > contour);
            Population survivors = live.Pick(kept);
            target = target.Covering(survivors.Points);
            double[] Constrained(Population draws) => [.. draws.LogPriors().Select((logPrior, i) => draws.LogLikelihoods[i] > contour ? logPrior : double.NegativeInfinity)];

            RandomKey own = key.Split(round);
            ChainHeads heads = new(target, Constrained, survivors.Pick(Sample.Resample(own.Split(0), new double[kept.Length], retired.Length)));
            // A few survivors of a plateau give a poor fit, so it is made again from the points that they lead to.
            for (int pass = kept.Length < count / 4 ? 0 : 2; pass < 3; pass++)
            {
                if (calls + 3L * retired.Length > budget) return Ended(isComplete: false);
                Points fitted = kept.Length < count / 4 && pass > 0 ? heads.Draws.Points : (kept.Length > target.Dimension + 1 ? survivors : live).Points;
                fitted = fitted.Pick(Sample.Resample(own.Split(3), new double[fitted.Count], Math.Min(fitted.Count, MostFitted * (10 + target.Dimension))));
                kernel = ChainKernel.Of(WeightedPoints.Of(fitted, Arrays.Filled(fitted.Count, 1)), [kernel?.Fit ?? (Density)prior], kernel, target.Scheduler);
                (kernel, heads) = kernel.Tune(own.Split(1).Split(pass), heads);
                int sweeps = Math.Max(0, (int)(MemoriesPerMove * kernel.Memory) - 3);
                if ((calls += (3L + sweeps) * retired.Length) > budget) return Ended(isComplete: false);
                heads = kernel.Run(own.Split(2).Split(pass), heads, sweeps);
            }

            isMixed &= !kernel!.IsSlow;
            ranks += InsertionRanks.Of(heads.Draws.LogLikelihoods, survivors.LogLikelihoods);
            dead.Add(live.Pick(retired));
            deadBirths.AddRange(Arrays.Pick(births, retired));
            logEvidence = LogSpace.Add(logEvidence, logVolume + LogSpace.Sum(dead[^1].LogLikelihoods) - Math.Log(count));
            logVolume += Math.Log((double)kept.Length / count);
            (live, births) = (Population.Concat(survivors, heads.Draws), [.. Arrays.Pick(births, kept), .. Arrays.Filled(retired.Length, Math.Max(contour, double.MinValue))]);
        }

        NestedRun Ended(bool isComplete) => new(Population.Concat([.. dead, live]), [.. deadBirths, .. births], calls, isComplete, isMixed, ranks);
    }
}
