namespace Evidence.Estimators;

/// <summary>
/// One run of nested sampling. Each round retires the lower half of the live points, and all their replacements move
/// side by side.
/// </summary>
/// <param name="Target">The target.</param>
/// <param name="Live">The live points.</param>
/// <param name="LiveBirths">The ln ℓ that each was drawn above.</param>
internal sealed record NestedPass(TruncatedTarget Target, Population Live, double[] LiveBirths)
{
    /// <summary>A new point is this many mixing times from the live point that it copied.</summary>
    private const int MixingTimesPerMove = 2;

    /// <summary>The sweeps that adapt the step size to each new contour.</summary>
    private const int TuningSweeps = 3;

    /// <summary>For each dimension, the fewest points that give a usable fit, and the most that better it.</summary>
    private const int FewestFitted = 25,
        MostFitted = 200;

    /// <summary>The fits that carry the few survivors of a plateau over the region above it.</summary>
    private const int PlateauFits = 3;

    /// <summary>The likelihood calls made, at most.</summary>
    public long Calls { get; private init; }

    /// <summary>Whether it met its stopping rule.</summary>
    public bool IsComplete { get; private init; }

    /// <summary>Whether its chains were long enough at every level.</summary>
    public bool IsMixed { get; private init; } = true;

    public InsertionRanks Ranks { get; private init; }

    /// <summary>The dead points of each round and then the live ones, with their births.</summary>
    public IEnumerable<(Population Points, double[] Births)> Parts => Dead.Append((Live, LiveBirths));

    private (Population Points, double[] Births)[] Dead { get; init; } = [];

    /// <summary>It uses no fitted transform, so that this method is a second opinion on those that do.</summary>
    private IMarkovKernel Kernel { get; init; } = PcnKernel.OfPrior(Target.Dimension) with { UsesTransforms = false };

    private double LogVolume { get; init; }

    private double LogDeadMass { get; init; } = double.NegativeInfinity;

    /// <summary>
    /// Runs until the stopping rule is met or the calls run out. <paramref name="highest"/> is the highest ln ℓ known
    /// from elsewhere.
    /// </summary>
    public static NestedPass Of(
        RandomKey key,
        TruncatedTarget target,
        int count,
        double highest,
        double remainingFraction,
        long budget
    )
    {
        Population first = target.Draw(key.Split("prior"), new PriorDensity(target.Dimension), count);
        NestedPass run = new(target, first, Arrays.Filled(count, double.NegativeInfinity)) { Calls = count };
        while (true)
        {
            double[] levels = Arrays.Sorted(run.Live.LogLikelihoods);
            double top = Math.Max(highest, levels[^1]);
            if (run.LogVolume + top < run.LogDeadMass + Math.Log(remainingFraction))
                return run with { IsComplete = true };
            if (levels[0] == levels[^1])
            {
                // A higher level that no live point met has about 1/count of the volume at most.
                double logHidden = run.LogVolume + LogSpace.Subtract(top, levels[0]) - Math.Log(count);
                double logFound = LogSpace.Add(run.LogDeadMass, run.LogVolume + levels[0]);
                return run with { IsComplete = logHidden < logFound + Math.Log(remainingFraction) };
            }

            double contour =
                levels[count / 2 - 1] < levels[^1]
                    ? levels[count / 2 - 1]
                    : Array.FindLast(levels, level => level < levels[^1]);
            NestedPass next = run.Above(key.Split(run.Dead.Length), contour, budget);
            if (next.Dead.Length == run.Dead.Length)
                return next;
            run = next;
        }
    }

    /// <summary>
    /// Replaces the points at or below a contour, all ties included. If the calls run out, it only counts those that it
    /// made.
    /// </summary>
    private NestedPass Above(RandomKey key, double contour, long budget)
    {
        int[] retired = Arrays.Where(Live.Count, i => Live.LogLikelihoods[i] <= contour);
        int[] kept = Arrays.Where(Live.Count, i => Live.LogLikelihoods[i] > contour);
        Population survivors = Live.Pick(kept),
            dead = Live.Pick(retired);
        double[] Constrained(Population draws)
        {
            double[] logPriors = draws.LogPriors();
            for (int i = 0; i < logPriors.Length; i++)
                if (draws.LogLikelihoods[i] <= contour)
                    logPriors[i] = double.NegativeInfinity;
            return logPriors;
        }

        // A kernel fitted to the points that its chains start from drifts them, and that bias adds up over the rounds.
        // So half of the survivors serve the fit, with the dead if they are too few, and the other half the starts.
        int[] shuffled = Arrays.Order(key.Split("halves").Uniforms(kept.Length));
        int half = Math.Min(kept.Length / 2, MostFitted * (Target.Dimension + 5));
        Points fitted = survivors.Points.Pick(shuffled.AsSpan(0, half));
        if (half < FewestFitted * Target.Dimension)
            fitted = Points.Concat(fitted, dead.Points);
        Population starts = survivors.Pick(shuffled.AsSpan(half));
        Population copies = starts.Resampled(key.Split("starts"), weights: null, dead.Count);
        ChainStates states = new(Target.Including(survivors.Points), Distribution.Of(Constrained), copies);

        // The few survivors of a plateau say little about what lies above it, so the fit is made again from where they
        // lead.
        bool isAbovePlateau = kept.Length < Live.Count / 4;
        int passes = isAbovePlateau ? PlateauFits : 1;
        IMarkovKernel kernel = Kernel;
        long calls = Calls;
        for (int pass = 0; pass < passes; pass++)
        {
            if (calls + (long)TuningSweeps * dead.Count > budget)
                return this with { Calls = calls };
            kernel = kernel.FittedTo(
                WeightedPoints.Of(fitted, Arrays.Filled(fitted.Count, 1)),
                Target,
                states.Distribution
            );
            (states, kernel) = kernel.Tune(key.Split(pass).Split(0), states, TuningSweeps);
            calls += (long)TuningSweeps * dead.Count;

            int sweeps = Math.Max(0, MixingTimesPerMove * kernel.MixingTime() - TuningSweeps);
            if (calls + (long)sweeps * dead.Count > budget)
                return this with { Calls = calls };
            states = kernel.Run(key.Split(pass).Split(1), states, sweeps);
            calls += (long)sweeps * dead.Count;
            fitted = states.Draws.Points;
        }

        double[] births =
        [
            .. Arrays.Pick(LiveBirths, kept),
            .. Arrays.Filled(dead.Count, Math.Max(contour, double.MinValue)),
        ];
        return new(states.Target, Population.Concat(survivors, states.Draws), births)
        {
            Calls = calls,
            IsMixed = IsMixed && !kernel.IsSlow(),
            Ranks = Ranks + InsertionRanks.Of(states.Draws.LogLikelihoods, survivors.LogLikelihoods),
            Dead = [.. Dead, (dead, Arrays.Pick(LiveBirths, retired))],
            Kernel = kernel,
            LogVolume = LogVolume + Math.Log((double)kept.Length / Live.Count),
            LogDeadMass = LogSpace.Add(
                LogDeadMass,
                LogVolume + LogSpace.Sum(dead.LogLikelihoods) - Math.Log(Live.Count)
            ),
        };
    }
}
