namespace Evidence.Sampling;

/// <summary>Equally weighted draws at one power of a path, and a kernel that samples there.</summary>
/// <param name="Power">β.</param>
/// <param name="Draws">Draws that were moved after the kernel was fitted. All have positive likelihood.</param>
/// <param name="Kernel">The kernel.</param>
/// <param name="LogNormaliser">A rough ln Z(β).</param>
internal sealed record Temperature(double Power, Population Draws, IMarkovKernel Kernel, double LogNormaliser);

/// <summary>
/// A run of adaptive tempered SMC that keeps starting points and a tuned kernel for every temperature on its way.
/// Nothing that it draws enters an estimate.
/// </summary>
internal sealed record Pilot(TemperedSmc Smc, MoveKind Moves)
{
    /// <summary>Enough for a posterior that is hundreds of orders of magnitude narrower than its prior.</summary>
    private const int MostTemperatures = 2000;

    /// <summary>A step size settles within this many sweeps of <see cref="TuningChains"/> chains.</summary>
    private const int TuningSweeps = 4,
        TuningChains = 64;

    /// <summary>
    /// Stricter than a fit needs, since the pilot's own ln Z checks the method's. The chains that are slowest to move
    /// are those of highest likelihood, which carry the next step's weight.
    /// </summary>
    private const double MixedCorrelation = 0.1;

    /// <summary>The weight of wider densities in a kernel's reference, in case its fit misses something.</summary>
    private const double DefensiveWeight = 0.1;

    /// <summary>The independent draws that one kept draw is worth.</summary>
    public const double RelativeEfficiency = 0.5;

    /// <summary>One temperature may spend this fraction of the calls allowed, since more are to come.</summary>
    private const double BudgetPerTemperature = 1.0 / 8;

    public Temperature[] Temperatures { get; private init; } = [];

    public bool IsDone => Normals is not null || Smc.IsEmpty;

    public TruncatedTarget Target => Smc.Target;

    public GeometricPath Path => Smc.Settings.Path;

    /// <summary>The draws kept at each temperature.</summary>
    public int Size => (int)Smc.Settings.Size;

    public Temperature Last => Temperatures[^1];

    /// <summary>A heavy-tailed fit to the posterior, mixed with wider densities.</summary>
    public Density Proposal => Last.Kernel.Fit.Density;

    /// <summary>A plain mixture of normals fitted to the posterior.</summary>
    public NormalMixture PosteriorNormals => Normals!.Value;

    private Lazy<NormalMixture>? Normals { get; init; }

    /// <summary>Its sample shrinks with the budget, so that the method itself keeps most of the calls.</summary>
    public static Pilot Start(RandomKey key, Target target, GeometricPath path, long budget, MoveKind moves)
    {
        const double CallsPerDraw = 100;
        const double SmallestSize = 90;
        double size = Math.Clamp(budget / CallsPerDraw, SmallestSize, TemperingSettings.SizeFor(target.Dimension));
        TemperingSettings settings = new(path, size)
        {
            EssFraction = 0.5,
            MostGrowth = 1,
            IsCrossFitted = true,
            MixedCorrelation = MixedCorrelation,
        };
        return new(new TemperedSmc(key, settings, new(target), new PcnKernel(ProposalFit.Of(path.Reference))), moves);
    }

    /// <summary>The next step, in about this many likelihood calls at most.</summary>
    public Pilot Step(long allowance)
    {
        if (Temperatures.Length == MostTemperatures)
            throw new EvidenceException(
                $"The posterior was not reached in {MostTemperatures} tempering steps. Check that it is proper."
            );
        long affordable =
            (long)(BudgetPerTemperature * allowance) / (ChainSample.ChainsFor(Size) * Smc.Kernel.CallsPerSweep);
        int sweeps = (int)Math.Min(affordable, MarkovKernels.LongestMixingTime(Target.Dimension));
        if (Smc.IsDone)
            return Refitted(sweeps);

        TemperedSmc next = (Smc with { Settings = Smc.Settings with { MostSweeps = sweeps } }).Step(allowance);
        if (next.IsStarting || next.Sample is not { } sample)
            return this with { Smc = next };
        if (next.Steps == 0)
            next = WithKernel(next);
        Population draws = sample.Thinned(
            next.Key.Split("kept").Split(next.Steps),
            Math.Min((int)next.Settings.Size, sample.Draws.Count)
        );
        return this with
        {
            Smc = next,
            Temperatures =
            [
                .. Temperatures,
                new(next.Power, draws, next.Steps == 0 ? Smc.Kernel : next.Kernel, next.LogNormaliser),
            ],
        };
    }

    /// <summary>
    /// Draws at any positive power, by reweighting those below it, with a kernel of the given kind. A kind that the
    /// pilot did not use takes a few likelihood calls to tune.
    /// </summary>
    public Temperature At(RandomKey key, double power, MoveKind moves = MoveKind.Automatic)
    {
        Temperature temperature = power == 1 ? Last : Interpolated(key.Split(0), power);
        if (moves is MoveKind.Automatic or MoveKind.Hamiltonian)
            return temperature;

        IMarkovKernel kernel = moves switch
        {
            MoveKind.Independence => new IndependenceKernel(temperature.Kernel.Fit),
            MoveKind.RandomWalk => new RandomWalkKernel(NormalsAt(temperature)),
            _ => new SliceKernel(NormalsAt(temperature)),
        };
        ChainStates chains = Starts(key.Split(1), temperature.Draws, Path.At(power), TuningChains);
        return temperature with { Kernel = kernel.Tune(key.Split(2), chains, TuningSweeps).Tuned };
    }

    /// <summary>
    /// Chains at a power of the path. At power 0 every proposal is taken, so their draws are independent.
    /// </summary>
    public ChainRun ChainsAt(RandomKey key, double power, int count, MoveKind moves)
    {
        Temperature temperature =
            power == 0
                ? Temperatures[0] with
                {
                    Kernel = new IndependenceKernel(ProposalFit.Of(Path.Reference)),
                }
                : At(key.Split(0), power, moves);
        return new(temperature.Kernel, Starts(key.Split(1), temperature.Draws, Path.At(power), count));
    }

    /// <summary>Chains of any distribution that start from some of these draws.</summary>
    public ChainStates Starts(RandomKey key, Population draws, Distribution distribution, int count) =>
        new(Target, distribution, draws.Pick(Sample.Resample(key, new double[draws.Count], count)));

    /// <summary>A rough mean of the path's potential at any power, over the points of positive likelihood.</summary>
    public double MeanPotential(double power)
    {
        Temperature below = Temperatures[Below(power)];
        return Statistics.Moments(Path.Potentials(below.Draws), LogSpace.Normalize(LogWeights(below, power))).Mean;
    }

    /// <summary>A ladder from 0 to 1 on which each step keeps this fraction of the effective size.</summary>
    public double[] Powers(double essFraction)
    {
        List<double> powers = [0];
        while (powers[^1] < 1)
        {
            Temperature below = Temperatures[Below(powers[^1])];
            powers.Add(Ladder.Next(Path.Potentials(below.Draws), below.Power, powers[^1], essFraction));
        }
        return [.. powers];
    }

    /// <summary>
    /// Takes up the Hamiltonian kernel if it was asked for, or where a mixture of normals would not fit. Its fits need
    /// far fewer draws.
    /// </summary>
    private TemperedSmc WithKernel(TemperedSmc started)
    {
        const int HamiltonianSize = 400;
        Target target = Target.Target;
        if (Moves != MoveKind.Hamiltonian && !target.DefeatsMixtures)
            return started;

        Population draws = started.Sample!.Draws;
        Points best = draws.Points.Pick([.. Arrays.Order(draws.LogLikelihoods).TakeLast(Pack.Width)]);
        if (target.GradientObstacle(started.Key.Split("gradient"), best) is string obstacle)
            return Moves == MoveKind.Hamiltonian
                ? throw new EvidenceException($"Hamiltonian moves need a gradient. {obstacle}")
                : started;
        TemperingSettings settings = started.Settings with { Size = Math.Min(started.Settings.Size, HamiltonianSize) };
        return started with { Kernel = HamiltonianKernel.OfPrior(target.Dimension), Settings = settings };
    }

    /// <summary>
    /// Refits the kernel to more posterior draws, then moves on so that the draws are not those fitted.
    /// </summary>
    private Pilot Refitted(int sweeps)
    {
        RandomKey key = Smc.Key.Split("refit");
        Distribution posterior = Path.At(1);
        IMarkovKernel kernel = Smc.Kernel.FittedTo(Smc.Sample!.ToFit(), Target, posterior);
        ChainSample more = ChainSample.Of(key.Split(0), kernel, new(Target, posterior, Last.Draws), sweeps);
        WeightedPoints all = Smc.Sample.With(more).ToFit();
        TruncatedTarget target = Target.Including(all.Points);

        kernel = Defended(more.Kernel.FittedTo(all, target, posterior), Temperatures.Length - 2);
        ChainStates starts = new(target, posterior, more.Thinned(key.Split(1), Size));
        ChainSample fresh = ChainSample.Of(key.Split(2), kernel, starts, sweeps, Math.Clamp(sweeps, 2, TuningSweeps));
        Temperature last = Last with { Draws = fresh.Thinned(key.Split(3), Size), Kernel = fresh.Kernel };
        return this with
        {
            Smc = Smc with { Target = target },
            Temperatures = [.. Temperatures[..^1], last],
            Normals = new(() => MixtureFit.Normals(all, Target.Scheduler)),
        };
    }

    /// <summary>The kernel is fitted to the reweighted draws, and has the step size of the next temperature.</summary>
    private Temperature Interpolated(RandomKey key, double power)
    {
        int index = Below(power);
        Temperature below = Temperatures[index];
        double[] logWeights = LogWeights(below, power);
        WeightedPoints sample = WeightedPoints.Of(
            below.Draws.Points,
            LogSpace.Normalize(logWeights),
            RelativeEfficiency
        );
        IMarkovKernel kernel = Temperatures[Math.Min(index + 1, Temperatures.Length - 1)].Kernel;
        return new(
            power,
            below.Draws.Pick(Sample.Resample(key, logWeights, Size)),
            Defended(kernel.FittedTo(sample, Target, Path.At(power)), index),
            below.LogNormaliser + LogSpace.Mean(logWeights)
        );
    }

    /// <summary>Mixes the path's reference and two hotter fits into the kernel's own.</summary>
    private IMarkovKernel Defended(IMarkovKernel kernel, int hotter)
    {
        Density[] wider =
        [
            .. new[] { 0, hotter / 2, hotter }.Distinct().Select(index => Temperatures[index].Kernel.Fit.Density),
        ];
        return kernel.WithReference(
            new DensityMixture([
                (1 - DefensiveWeight, kernel.Fit.Density),
                .. wider.Select(density => (DefensiveWeight / wider.Length, density)),
            ])
        );
    }

    private NormalMixture NormalsAt(Temperature temperature)
    {
        Points points = temperature.Draws.Points;
        return temperature.Power == 1
            ? PosteriorNormals
            : MixtureFit.Normals(
                WeightedPoints.Of(points, Arrays.Filled(points.Count, 1), RelativeEfficiency),
                Target.Scheduler
            );
    }

    private int Below(double power) => Array.FindLastIndex(Temperatures, temperature => temperature.Power <= power);

    private double[] LogWeights(Temperature from, double power) =>
        Array.ConvertAll(Path.Potentials(from.Draws), potential => (power - from.Power) * potential);
}
