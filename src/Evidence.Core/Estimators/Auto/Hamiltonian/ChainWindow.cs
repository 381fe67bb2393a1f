namespace Evidence.Estimators;

/// <summary>Some sweeps of warm-up chains under one reference.</summary>
/// <param name="Chains">The chains at its end.</param>
/// <param name="Kept">Their states along the way.</param>
internal sealed record ChainWindow(WarmUpChains Chains, ChainStates[] Kept)
{
    /// <summary>The kept draws, chain after chain.</summary>
    public Population Draws { get; } = ChainSample.ByChain([.. Kept.Select(states => states.Draws)]);

    private Target Target => Chains.States.Target.Target;

    /// <summary>The places in <see cref="Draws"/> of some chains' draws.</summary>
    public int[] PlacesOf(int[] chains) =>
        [.. chains.SelectMany(chain => Enumerable.Range(chain * Kept.Length, Kept.Length))];

    /// <summary>Some chains' draws, with the whole likelihood in place of their region's share.</summary>
    public Population Unshared(int[] chains) => Chains.States.Target.Unshared(Draws.Pick(PlacesOf(chains)));

    /// <summary>The same window at images of its points, where the likelihood is the same.</summary>
    public ChainWindow Moved(Func<Points, Points> images)
    {
        return new(Chains with { States = Image(Chains.States) }, Array.ConvertAll(Kept, Image));

        ChainStates Image(ChainStates states) =>
            new(
                states.Target,
                states.Distribution,
                new(images(states.Draws.Points), [.. states.Draws.LogLikelihoods]),
                states.Reference?.Density
            );
    }

    /// <summary>Some draws with the scores of a power posterior. It takes a gradient at each.</summary>
    public ScoredPoints Scored(int[] places, double power)
    {
        Points points = Draws.Points.Pick(places);
        Target.CountGradients(points.Count);
        return new(
            points,
            GeometricPath.FromPrior(points.Dimension).At(power).Scores(Target, points, Target.Scheduler)
        );
    }

    /// <summary>Some of the chains and copies of them, under a reference fitted to their draws alone.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="chains">Those that are kept.</param>
    /// <param name="scored">All the draws, with their scores.</param>
    public WarmUpChains Narrowed(RandomKey key, int[] chains, ScoredPoints scored) =>
        Chains.Keeping(key.Split(1), chains).Refitted(key.Split(2), power: 1, scored.Pick(PlacesOf(chains)));

    /// <summary>ln(density / reference) at the kept draws of one chain.</summary>
    public double[] LogWeights(int chain) => Array.ConvertAll(Kept, states => states.LogRatio(chain));

    /// <summary>
    /// The variance of those log weights over some chains, winsorised at a twentieth on each side. A bridge depends on
    /// their bulk, and a few draws in a funnel would swamp it.
    /// </summary>
    public double LogWeightVariance(IEnumerable<int> chains)
    {
        double[] sorted = Arrays.Sorted([.. chains.SelectMany(LogWeights)]);
        int tail = sorted.Length / 20;
        return Statistics.Variance(
            Array.ConvertAll(sorted, value => Math.Clamp(value, sorted[tail], sorted[^(tail + 1)]))
        );
    }

    /// <summary>
    /// The largest R-hat of some chains: on any axis, in ln ℓ, and along the direction in which they differ most.
    /// </summary>
    public double RHat(int[] chains) => Math.Max(MomentsOf(chains).RHat(), PrincipalRHat(chains));

    /// <summary>Each chain's draws on the axis where they disagree most.</summary>
    public double[][] AlongWorstAxis(int[] chains)
    {
        double[] rHats = MomentsOf(chains).RHats()[..^1];
        double[] column = Draws.Points.Pick(PlacesOf(chains)).Column(rHats.IndexOf(Simd.Max(rHats)));
        return [.. column.Chunk(Kept.Length)];
    }

    /// <summary>
    /// The chains in places that may hold posterior mass, given the scores of all the draws. Each chain's mass is taken
    /// as that of a normal: ln Z = the mean log density + the entropy, with scales from its own draws and scores. That
    /// is rough, so a chain at about the best one's density is kept whatever its entropy.
    /// </summary>
    public int[] ChainsThatMatter(ScoredPoints scored)
    {
        // Over a short window, chance alone spreads the chains' estimates over about 1.5 √d.
        double margin = 10 + 2 * Math.Sqrt(scored.Dimension);
        ScoredPoints standard = Chains.Kernel.Reference.Standardised(scored, Target.Scheduler);
        double[] levels = [.. Enumerable.Range(0, Chains.Count).Select(chain => MeanLogDensity(chain, standard))];
        double[] logMasses = [.. levels.Select((level, chain) => level + Entropy(chain, standard))];
        int best = logMasses.IndexOf(Simd.Max(logMasses));
        return Arrays.Where(Chains.Count, chain =>
            logMasses[chain] >= logMasses[best] - margin || Math.Abs(levels[chain] - levels[best]) < margin
        );
    }

    /// <summary>In the reference's standard coordinates; −∞ for a chain that the reference cannot describe.</summary>
    private double MeanLogDensity(int chain, ScoredPoints standard)
    {
        double[] logNormals = PriorDensity.LogOf(standard.Points.Slice(chain * Kept.Length, Kept.Length));
        double mean = Statistics.Mean(LogWeights(chain)) + Statistics.Mean(logNormals);
        return double.IsFinite(mean) ? mean : double.NegativeInfinity;
    }

    /// <summary>Up to a constant; −∞ for a chain that never moved, or that has no finite scores.</summary>
    private double Entropy(int chain, ScoredPoints standard)
    {
        ScoredPoints own = standard.Slice(chain * Kept.Length, Kept.Length).Finite();
        bool hasMoved = own.Count > 1 && !own.Points[0].SequenceEqual(own.Points[own.Count - 1]);
        return hasMoved ? own.Centred().Scales().Sum(Math.Log) : double.NegativeInfinity;
    }

    private ChainMoments MomentsOf(int[] chains) =>
        Kept.Aggregate(ChainMoments.None, (sofar, states) => sofar.Adding(states.Pick(chains)));

    /// <summary>In many dimensions, modes can be far apart and yet overlap on every axis.</summary>
    private double PrincipalRHat(int[] chains)
    {
        double[][] along = AlongPrincipalAxis(chains);
        double between = Statistics.Variance([.. along.Select(values => Statistics.Mean(values))]);
        double within = along.Average(values => Statistics.Variance(values));

        // Half as many draws double the variance of a chain's mean, where chains mix.
        return between > 0 ? Math.Sqrt(1 - 1.0 / Kept.Length + between / within / 2) : 1;
    }

    /// <summary>
    /// The first half of the window gives the first principal component of the chains' means, in the reference's
    /// coordinates. This is each chain's second half, projected on it.
    /// </summary>
    public double[][] AlongPrincipalAxis(int[] chains)
    {
        const int PowerIterations = 10;
        int half = Kept.Length / 2;
        Points standard = Chains.Kernel.Reference.ToStandard(Draws.Points.Pick(PlacesOf(chains)));
        Points means = new(
            standard.Dimension,
            [.. chains.SelectMany((_, place) => standard.Slice(place * Kept.Length, half).Mean())]
        );
        means = means.Minus(means.Mean());

        double[] direction = means[0].ToArray();
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            double[] next = new double[direction.Length];
            double length = Math.Sqrt(Simd.Dot(direction, direction));
            for (int place = 0; place < means.Count; place++)
                Simd.AddScaled(next, Simd.Dot(means[place], direction) / length, means[place]);
            direction = next;
        }

        return
        [
            .. chains.Select(
                (_, place) =>
                    Enumerable
                        .Range(place * Kept.Length + half, half)
                        .Select(i => Simd.Dot(standard[i], direction))
                        .ToArray()
            ),
        ];
    }
}
