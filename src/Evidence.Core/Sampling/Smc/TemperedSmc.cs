namespace Evidence.Sampling;

/// <summary>What is fixed for one run of <see cref="TemperedSmc"/>.</summary>
/// <param name="Path">The path from the reference to the posterior.</param>
/// <param name="Size">The effective sample size to reach at each temperature.</param>
internal sealed record TemperingSettings(GeometricPath Path, double Size)
{
    /// <summary>The fraction of the effective sample size that each reweighting keeps.</summary>
    public double EssFraction { get; init; } = 0.45;

    /// <summary>The most sweeps at a temperature. A poorly fitted kernel needs about one for each dimension.</summary>
    public int MostSweeps { get; init; } = 24 + Path.Reference.Dimension;

    /// <summary>Chains stop once their correlation with their starts is this low.</summary>
    public double MixedCorrelation { get; init; } = ChainSample.MixedCorrelation;

    /// <summary>
    /// How many times the kernel is fitted and run again at one temperature, while the particles lag.
    /// </summary>
    public int MostRepeats { get; init; }

    /// <summary>How many times the sample may grow when there are many modes.</summary>
    public double MostGrowth { get; init; } = 12;

    /// <summary>
    /// Whether each half of the particles moves by a kernel fitted to the other half. A kernel fitted to the points
    /// that it moves drifts them, which biases the run's own ln Z; the price is a fit to half as many points.
    /// </summary>
    public bool IsCrossFitted { get; init; }

    /// <summary>The effective size that a fit needs, which grows with the entries of a covariance matrix.</summary>
    public static double SizeFor(int dimension) =>
        Math.Min(800 + 25 * dimension + 0.15 * dimension * dimension, 8000 + 4 * dimension);
}

/// <summary>
/// Adaptive tempered SMC (Jasra, Stephens, Doucet and Tsagaris, 2011): particles pass from a reference density to the
/// posterior, at powers chosen to keep their effective size, moved by a kernel that is fitted afresh at each.
/// </summary>
internal sealed record TemperedSmc(
    RandomKey Key,
    TemperingSettings Settings,
    TruncatedTarget Target,
    IMarkovKernel Kernel
)
{
    /// <summary>If none of this many draws has positive likelihood, the run gives up.</summary>
    private const long MostReferenceDraws = 2_000_000;

    /// <summary>The most coordinates in a batch of those draws, which bounds its memory.</summary>
    private const double LargestBatch = 1e6;

    /// <summary>The sweeps that copies of a handful of draws need to spread out, with no fit to help them.</summary>
    private const int SweepsFromHandful = 60;

    /// <summary>People write −99999 or less for "impossible". Among a few draws, a tie could be chance.</summary>
    private const double HighestStandIn = -99_999,
        FewestForStandIn = 20;

    /// <summary>Particles that lag by more standard deviations of ln ℓ than this have not mixed.</summary>
    private const double MostLag = 0.3;

    /// <summary>The draws at the present power; null until one has had positive likelihood.</summary>
    public ChainSample? Sample { get; private init; }

    public double Power { get; private init; }

    /// <summary>The steps made.</summary>
    public int Steps { get; private init; }

    /// <summary>The points that it has proposed, which is about its cost.</summary>
    public long Calls { get; private init; }

    public long ReferenceDraws { get; private init; }

    /// <summary>ln of the normalising constant at the present power: the sum of the steps' log ratios.</summary>
    public double LogNormaliser { get; private init; }

    /// <summary>The sum of the variances of those log ratios.</summary>
    public double Variance { get; private init; }

    /// <summary>
    /// How far ln Z may be low because particles lagged. A step raises the power by about one over the sd of ln ℓ, so
    /// each loses about its lag.
    /// </summary>
    public double Shortfall { get; private init; }

    public bool IsDone => (Power == 1 && !MustRepeat) || IsEmpty;

    public bool IsEmpty => Sample is null && ReferenceDraws >= MostReferenceDraws;

    /// <summary>Whether it still needs draws of the reference with positive likelihood.</summary>
    public bool IsStarting =>
        Power == 0 && ReferenceDraws < MostReferenceDraws && (Sample?.Draws.Count ?? 0) < FewestStarts;

    /// <summary>A third of the sample is enough to start from, and a twentieth must do where they are rare.</summary>
    private double FewestStarts => Settings.Size / (ReferenceDraws < 30 * Settings.Size ? 3 : 20);

    /// <summary>
    /// So few draws say nothing of shape, so chains find their own way from them under the reference.
    /// </summary>
    private bool IsHandful => Sample!.Draws.Count < Kernel.FewestFitted;

    /// <summary>The number of modes, smoothed so that it is quick to rise and slow to fall.</summary>
    private int Modes { get; init; }

    /// <summary>The moves made so far at the present power, after the first.</summary>
    private int Repeats { get; init; }

    private bool MustRepeat => Sample?.Lag > MostLag && Repeats < Settings.MostRepeats;

    /// <summary>The next state. A batch of reference draws keeps within <paramref name="allowance"/> calls.</summary>
    public TemperedSmc Step(long allowance) => IsStarting ? DrawReference(allowance) : Temper();

    /// <summary>Weights that take the present draws the rest of the way to the posterior.</summary>
    public Weights PosteriorWeights() => ReweightedTo(1).Weights;

    /// <summary>The present draws as particles of a higher power.</summary>
    private Particles ReweightedTo(double power) =>
        new Particles(new ChainStates(Target, Settings.Path.At(Power), Sample!.Draws)).Reweighted(
            Target,
            Settings.Path.At(power)
        );

    /// <summary>The running ln Z and its variance after one more reweighting of the present draws.</summary>
    public (double LogNormaliser, double Variance) After(Weights weights) =>
        (
            LogNormaliser + LogSpace.Mean(weights.LogValues),
            Variance + Math.Max(weights.Count / weights.EffectiveSize() - 1, 0) / Sample!.EffectiveSize
        );

    /// <summary>Draws from the reference, in batches that double, and keeps those of positive likelihood.</summary>
    private TemperedSmc DrawReference(long allowance)
    {
        double size = Settings.Size;
        double wanted = Math.Clamp(ReferenceDraws, size, Math.Max(size, LargestBatch / Target.Dimension));
        int count = (int)Math.Clamp(allowance, 1, wanted);
        RandomKey key = Key.Split("prior").Split(ReferenceDraws);
        Population draws = Settings.Path.IsFromPrior
            ? Stages.Sample.FromPrior(key, Target.Target, count)
            : Target.Draw(key, Settings.Path.Reference, count);

        IMarkovKernel kernel = Kernel.Knowing(draws);
        draws = WithoutStandIn(draws.Positive());
        Population positive = Sample is null ? draws : Population.Concat(Sample.Draws, draws);
        double fraction = positive.Count / (double)(ReferenceDraws + count);
        return this with
        {
            Sample = positive.Count == 0 ? null : new(positive, positive.Count, kernel),
            Kernel = kernel,
            ReferenceDraws = ReferenceDraws + count,
            Calls = Calls + count,
            LogNormaliser = Math.Log(fraction),
            Variance = (1 - fraction) / positive.Count,
        };
    }

    /// <summary>
    /// Where most draws have one and the same very low ln ℓ, such as −1e30, it stands for zero. Chains could not find
    /// their way off so level a floor, so the run starts from the other draws.
    /// </summary>
    private static Population WithoutStandIn(Population draws)
    {
        if (draws.Count < FewestForStandIn)
            return draws;
        double[] sorted = Arrays.Sorted(draws.LogLikelihoods);
        double floor = sorted[0];
        return floor <= HighestStandIn && sorted[sorted.Length / 2] == floor
            ? draws.Pick(Arrays.Where(draws.Count, i => draws.LogLikelihoods[i] > floor))
            : draws;
    }

    /// <summary>
    /// One step: raise the power if the particles have mixed, reweight, fit the kernel, resample and move.
    /// </summary>
    private TemperedSmc Temper()
    {
        RandomKey key = Key.Split(Steps);
        double power = MustRepeat
            ? Power
            : Ladder.Next(Settings.Path.Potentials(Sample!.Draws), Power, Power, Settings.EssFraction);
        Particles particles = ReweightedTo(power);
        Weights weights = particles.Weights;
        IMarkovKernel kernel = IsHandful ? Kernel : Fitted(Kernel, weights.Shares(), particles);

        int modes = Math.Max((Modes + kernel.Fit.Modes) / 2, kernel.Fit.Modes);
        int chains = ChainSample.ChainsFor(SizeWith(modes, kernel.Fit.Components));
        int[] ancestors = Resampling.Systematic(key.Split("seeds"), particles.LogWeights, chains).Ancestors;
        TruncatedTarget target = Target.Including(Sample!.Draws.Points.Pick(ancestors));
        particles = particles with { States = particles.States.On(target, particles.States.Distribution) };

        ChainSample moved =
            Settings.IsCrossFitted && !IsHandful
                ? MoveHalves(key, particles, ancestors, kernel)
                : Move(key, particles.States.Pick(ancestors), kernel);
        (double logNormaliser, double variance) = After(weights);
        return this with
        {
            Target = target,
            Kernel = moved.Kernel,
            Sample = moved,
            Power = power,
            Steps = Steps + 1,
            Calls = Calls + (long)chains * moved.Sweeps * kernel.CallsPerSweep,
            LogNormaliser = logNormaliser,
            Variance = variance,
            Modes = modes,
            Repeats = MustRepeat ? Repeats + 1 : 0,
            Shortfall = Shortfall + (MustRepeat ? 0 : Sample.Lag),
        };
    }

    /// <summary>Every mode needs enough draws for a normal of its own, or chance alone will empty it.</summary>
    private double SizeWith(int modes, int components)
    {
        const int FitsPerMode = 10;
        const int FitsPerComponent = 6;
        int smallestFit = 2 * Target.Dimension + 4;
        double needed = smallestFit * Math.Max(FitsPerMode * modes, FitsPerComponent * components);
        return Math.Clamp(needed, Settings.Size, Settings.MostGrowth * Settings.Size);
    }

    private IMarkovKernel Fitted(IMarkovKernel kernel, double[] weights, Particles particles) =>
        kernel.FittedTo(Sample!.ToFit(weights), Target, particles.States.Distribution);

    private ChainSample Move(RandomKey key, ChainStates starts, IMarkovKernel kernel) =>
        IsHandful
            ? ChainSample.Of(key, kernel, starts, Settings.MostSweeps, SweepsFromHandful)
            : ChainSample.Of(key, kernel, starts, Settings.MostSweeps, mixedCorrelation: Settings.MixedCorrelation);

    /// <summary>The kernel that was fitted to all the particles serves where one half has most of the weight.</summary>
    private ChainSample MoveHalves(RandomKey key, Particles particles, int[] ancestors, IMarkovKernel whole)
    {
        const double LeastHalf = 0.25;
        int middle = particles.States.Count / 2;
        int[] first = Array.FindAll(ancestors, ancestor => ancestor < middle);
        int[] second = ancestors[first.Length..];
        if (Math.Min(first.Length, second.Length) < LeastHalf * ancestors.Length)
            return Move(key, particles.States.Pick(ancestors), whole);

        ChainSample one = MoveHalf(key.Split("first"), first, ..middle);
        ChainSample other = MoveHalf(key.Split("second"), second, middle..);
        return one.With(other);

        ChainSample MoveHalf(RandomKey own, int[] members, Range half)
        {
            double[] others = particles.Weights.Shares();
            others.AsSpan(half).Clear();
            return Move(own, particles.States.Pick(members), Fitted(whole, others, particles));
        }
    }
}
