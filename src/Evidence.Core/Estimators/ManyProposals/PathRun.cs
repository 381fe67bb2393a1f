namespace Evidence.Estimators;

/// <summary>
/// Draws for path sampling. Each has its own power and its own short chain, started from the pilot. A baseline whose
/// integral is known is taken from U first; otherwise the size of ln ℓ, and not its spread, would set the error.
/// </summary>
/// <param name="Pilot">The pilot.</param>
/// <param name="Powers">The ends of the steps of the ladder.</param>
/// <param name="Baseline">The pilot's mean U at each, joined by straight lines.</param>
/// <param name="Middles">Starting points and a kernel for each step.</param>
/// <param name="PowerDensity">p, or null for equal mass on each step.</param>
/// <param name="Reference">Draws of the reference, which count where the likelihood is zero.</param>
internal sealed record PathRun(
    Pilot Pilot,
    double[] Powers,
    double[] Baseline,
    Temperature[] Middles,
    Prior? PowerDensity,
    DirectRun Reference
) : IGrowing<PathRun>
{
    /// <summary>The fewest chains in a round, and those of the first, whose spread gives the error.</summary>
    private const int FewestChains = 20,
        FirstChains = 500;

    /// <summary>The first draws of the reference, and their most multiple where few have positive likelihood.</summary>
    private const int ReferenceDraws = 1000,
        MostReferenceGrowth = 30;

    /// <summary>
    /// Starting again needs this fraction of the first round's calls, or too few chains would show the error.
    /// </summary>
    private const double LeastRestart = 0.8;

    public long LeastCalls => FewestChains * CallsEach + Reference.LeastCalls;

    public long FirstCalls => FirstChains * CallsEach + Reference.FirstCalls;

    public long Stored => Reference.Stored + 2L * Excesses.Length;

    /// <summary>The length of a chain, in mixing times of its kernel.</summary>
    private int MixingTimesEach { get; init; } = ChainRun.FirstMixingTimes;

    /// <summary>Each chain's mean U less the baseline at its power.</summary>
    private double[] Excesses { get; init; } = [];

    private double[] LogPowerDensities { get; init; } = [];

    /// <summary>The R-hat of each group of chains that ran side by side, weighted by their number.</summary>
    private double RHatSum { get; init; }

    private long CallsEach =>
        (long)MixingTimesEach
        * Math.Max(3, (int)Middles.Average(temperature => temperature.Kernel.MixingTime()))
        * Middles[0].Kernel.CallsPerSweep;

    public static PathRun Start(RandomKey key, Pilot pilot, double[] powers, Prior? powerDensity, MoveKind moves)
    {
        Temperature[] middles =
        [
            .. powers.Skip(1).Select((upper, step) => pilot.At(key.Split(step), (powers[step] + upper) / 2, moves)),
        ];
        long referenceDraws = (long)(
            ReferenceDraws * Math.Min(MostReferenceGrowth, Math.Exp(-pilot.Temperatures[0].LogNormaliser))
        );
        return new(
            pilot,
            powers,
            Array.ConvertAll(powers, pilot.MeanPotential),
            middles,
            powerDensity,
            new(pilot.Target, pilot.Path.Reference, referenceDraws)
        );
    }

    /// <summary>
    /// If the chains so far were too short to mix, and the calls allow it, they are dropped for ones twice as long.
    /// </summary>
    public PathRun Grow(RandomKey key, long calls)
    {
        bool areMixed = !(RHatSum > Thresholds.RHat * Excesses.Length);
        bool canRestart = calls > LeastRestart * FirstChains * CallsEach + Reference.FirstCalls;
        if (!areMixed && canRestart)
            return WithLongerChains().Grow(key, calls);

        long[] parts = Growth.Apportion(
            calls,
            [(FewestChains * CallsEach, FirstChains * CallsEach), (Reference.LeastCalls, Reference.FirstCalls)]
        );
        double[] powers = Array.ConvertAll(key.Split("powers").Uniforms((int)(parts[0] / CallsEach)), Quantile);
        PathRun run = this with { Reference = Reference.Grow(key.Split("reference"), parts[1]) };
        foreach (IGrouping<int, double> step in powers.GroupBy(StepOf))
            run = run.Adding(key.Split(step.Key), step.Key, [.. step]);
        return run;
    }

    public Outcome Conclude()
    {
        double integral = Enumerable
            .Range(0, Middles.Length)
            .Sum(step => (Powers[step + 1] - Powers[step]) * (Baseline[step] + Baseline[step + 1]) / 2);
        Estimate positive = Aggregate.PositiveFraction(Reference.Draws);
        Estimate estimate = Aggregate.Product(
            PathSampling.Of(new(Excesses), LogPowerDensities),
            positive with
            {
                LogValue = positive.LogValue + integral,
            }
        );
        Finding[] tail = Checks.Terms([.. Excesses.Select((excess, i) => excess * Math.Exp(-LogPowerDensities[i]))]);
        return new(estimate, [.. tail, .. Checks.Mixing(RHatSum / Excesses.Length)])
        {
            Draws = Pilot.Last.Draws,
            Curves = [Curves.Tempering(Pilot)],
        };
    }

    private PathRun WithLongerChains() =>
        this with
        {
            MixingTimesEach = 2 * MixingTimesEach,
            Excesses = [],
            LogPowerDensities = [],
            RHatSum = 0,
        };

    private PathRun Adding(RandomKey key, int step, double[] powers)
    {
        ChainStates starts = Pilot.Starts(key.Split(0), Middles[step].Draws, Pilot.Path.At(powers), powers.Length);
        Chains chains = new ChainRun(Middles[step].Kernel, starts).Grow(key.Split(1), powers.Length * CallsEach).Chains;
        Series potentials = chains.Along(Pilot.Path.Potentials(chains.Draws));
        double Excess(double power, int chain) =>
            Statistics.Mean(potentials.Values.Slice(chain * chains.Length, chains.Length))
            - double.Lerp(
                Baseline[step],
                Baseline[step + 1],
                (power - Powers[step]) / (Powers[step + 1] - Powers[step])
            );
        double LogDensity(double power) =>
            PowerDensity?.LogDensity(power) ?? -Math.Log(Middles.Length * (Powers[step + 1] - Powers[step]));
        return this with
        {
            Excesses = [.. Excesses, .. powers.Select(Excess)],
            LogPowerDensities = [.. LogPowerDensities, .. powers.Select(LogDensity)],
            RHatSum = RHatSum + powers.Length * chains.RHat(),
        };
    }

    private double Quantile(double uniform)
    {
        int step = (int)(uniform * Middles.Length);
        double power = PowerDensity?.FromNormal(NormalQuantile.Of(uniform))
            ?? double.Lerp(Powers[step], Powers[step + 1], uniform * Middles.Length - step);
        return Math.Max(power, double.Epsilon);
    }

    private int StepOf(double power) => Array.FindLastIndex(Powers, lower => lower < power);
}
