using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// Takes independent chains from the prior to the posterior in a few long strides of the power, refitting the reference
/// at each. There are no weights and no resampling, so a mode keeps the chains that fell into it.
/// </summary>
internal sealed record HamiltonianTempering(HamiltonianRoute Route, ChainWindow Window, double Power, int Number)
    : MethodState
{
    /// <summary>
    /// One refit recovers from this growth of the power, since scores show the new curvature at the old draws.
    /// </summary>
    private const double LeastGrowth = 2.5;

    /// <summary>A stride may also raise the better chains' log densities apart by this much.</summary>
    private const double Spread = 2;

    private const int Sweeps = 4;

    /// <summary>Chains that are still climbing after this many extra stages are left to the longer windows.</summary>
    private const int MostHolds = 60;

    /// <summary>
    /// A chain is dropped when its log density lags by this much, and by more for each dimension: modes of equal mass
    /// differ by the dimension times ln of the ratio of their widths, which is allowed to be e².
    /// </summary>
    private const double HopelessLag = 20,
        LagPerDimension = 2;

    /// <summary>Short trajectories serve, as the reference is about to change.</summary>
    public const int MostSteps = 8;

    public override bool IsDone => false;

    public override string Stage => "warming up";

    /// <summary>The stages that have kept their power.</summary>
    private int Holds { get; init; }

    /// <summary>
    /// Whether the chains have stopped climbing. In equilibrium the log density has a standard deviation of √(d/2), and
    /// its median over the chains changes by far less.
    /// </summary>
    private bool IsSettled =>
        Number == 0
        || Power == 0
        || Holds >= MostHolds
        || MedianLogDensity(Window.Kept[^1]) - MedianLogDensity(Window.Kept[1])
            < 1 + 0.5 * Math.Sqrt(Window.Chains.States.Target.Dimension);

    /// <summary>From draws of the prior, or with a power of 1, from points near the posterior.</summary>
    public static HamiltonianTempering From(
        HamiltonianRoute route,
        TruncatedTarget target,
        Population starts,
        double power = 0
    )
    {
        HamiltonianKernel kernel = HamiltonianKernel.OfPrior(target.Dimension) with { MostSteps = MostSteps };
        ChainStates states = new(target, GeometricPath.FromPrior(target.Dimension).At(power), starts);
        return new(route, new(WarmUpChains.Of(kernel, states), [states]), power, 0);
    }

    public static HamiltonianTempering From(HamiltonianRoute route, PosteriorSide side) =>
        From(route, side.Target, side.Starts, power: 1);

    public override MethodState Step(Job job)
    {
        RandomKey key = job.Key.Split("warm").Split(Number);
        double power = IsSettled ? NextPower() : Power;
        int[] kept = BestChains();
        WarmUpChains chains = Window
            .Chains.Keeping(key.Split(0), kept)
            .Refitted(key.Split(1), power, Window.Scored(Window.PlacesOf(kept), power));
        ChainWindow window = chains.Run(key.Split(2), Sweeps, Sweeps);
        HamiltonianTempering next = new(Route, window, power, Number + 1)
        {
            Holds = power == Power ? Holds + 1 : Holds,
        };
        return power < 1 || !next.IsSettled ? next : Route.AfterWarmUp(job, key.Split(3), window, next.BestChains());
    }

    public override Outcome Finish(Job job) => new(null, []);

    /// <summary>
    /// The spread of ln ℓ is that of the better half, since the worst draws of a vague prior are astronomical.
    /// </summary>
    private double NextPower()
    {
        double[] sorted = Arrays.Sorted(Window.Chains.States.Draws.LogLikelihoods);
        double spread = sorted[sorted.Length * 9 / 10] - sorted[sorted.Length / 2];
        return Math.Min(1, Math.Max(LeastGrowth * Power, Power + Spread / spread));
    }

    /// <summary>The chains that are not hopelessly behind the upper quartile.</summary>
    private int[] BestChains()
    {
        ChainStates states = Window.Chains.States;
        double upperQuartile = Arrays.Sorted(states.LogDensities)[states.Count * 3 / 4];
        double least = upperQuartile - HopelessLag - LagPerDimension * states.Target.Dimension;
        return Arrays.Where(states.Count, chain => states.LogDensities[chain] >= least);
    }

    private static double MedianLogDensity(ChainStates states) => Arrays.Sorted(states.LogDensities)[states.Count / 2];
}
