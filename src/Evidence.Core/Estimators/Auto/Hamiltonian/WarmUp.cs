namespace Evidence.Estimators;

/// <summary>
/// Takes independent chains from the prior to the posterior in a few long strides of the power, refitting the reference
/// at each. There are no weights and no resampling, so a mode keeps the chains that fell into it.
/// </summary>
/// <param name="Window">The latest sweeps.</param>
/// <param name="Signs">The sets of axes whose signs are free. Chains in their images are brought together.</param>
internal sealed record WarmUp(ChainWindow Window, int[][] Signs)
{
    /// <summary>A mode that attracts a twentieth of the prior gets a chain in 96 % of runs.</summary>
    private const int Chains = 64;

    /// <summary>Draws of the prior for each chain, among which some must have positive likelihood.</summary>
    private const int DrawsEach = 16;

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
    private const int MostSteps = 8;

    public bool IsDone => Power == 1 && IsSettled;

    private double Power { get; init; }

    private int Number { get; init; }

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

    /// <summary>
    /// Draws of the prior; null if too few have positive likelihood. Half are the best of many, since most of a vague
    /// prior can be a plateau with no way off.
    /// </summary>
    public static Population? Starts(RandomKey key, Target target, double effort)
    {
        int chains = ChainsFor(effort);
        Population prior = Sample.FromPrior(key, target, DrawsEach * chains).Positive();
        return prior.Count < chains
            ? null
            : Population.Concat(prior.Slice(0, chains / 2), NearestBetter.Best(prior, chains / 2));
    }

    public static int ChainsFor(double effort) => Chains * (int)Math.Max(1, Math.Sqrt(effort));

    public static WarmUp From(Target target, Population starts, int[][] signs)
    {
        HamiltonianKernel kernel = HamiltonianKernel.OfPrior(target.Dimension) with { MostSteps = MostSteps };
        ChainStates states = new(new(target), GeometricPath.FromPrior(target.Dimension).At(0), starts);
        return new(new(WarmUpChains.Of(kernel, states), [states]), signs);
    }

    public WarmUp Step(RandomKey key)
    {
        key = key.Split(Number);
        double power = IsSettled ? NextPower() : Power;
        int[] kept = BestChains();
        ChainWindow folded = FoldOf(Signs) is { } fold ? Window.Moved(fold.Folded) : Window;
        WarmUpChains chains = folded
            .Chains.Keeping(key.Split(0), kept)
            .Refitted(key.Split(1), power, folded.Scored(folded.PlacesOf(kept), power));
        return this with
        {
            Window = chains.Run(key.Split(2), Sweeps, Sweeps),
            Power = power,
            Number = Number + 1,
            Holds = power == Power ? Holds + 1 : Holds,
        };
    }

    /// <summary>
    /// The first region, and the fold of the signs that are free at the chains' own states. Each chain first takes a
    /// random image, since an earlier stage may have folded a sign that this does not.
    /// </summary>
    public (Region First, SignFold? Fold) End(RandomKey key)
    {
        ChainStates states = Window.Chains.States;
        int[][] verified = Array.FindAll(Signs, set =>
            states
                .Target.Evaluate(FreeSigns.Flipped(states.Draws.Points, set))
                .LogLikelihoods.ToArray()
                .Zip(states.Draws.LogLikelihoods.ToArray(), Symmetries.AreEqual)
                .All(holds => holds)
        );
        SignFold? fold = FoldOf(verified);
        ChainWindow window = Window;
        foreach ((int place, int[] set) in Signs.Index())
            window = window.Moved(points => FreeSigns.FlippedAtRandom(key.Split(place), points, set));
        window = fold is null ? window : window.Moved(fold.Folded);
        if (verified.Length < Signs.Length)
            window = window.Chains.At(window.Chains.States.Draws.Points).Run(key.Split("again"), Sweeps, Sweeps);
        WarmUpChains chains = window.Chains.Keeping(key, BestChains());
        HamiltonianKernel kernel = chains.Kernel with { MostSteps = HamiltonianKernel.LongestTrajectory };
        return (Region.Of(chains with { Kernel = kernel }), fold);
    }

    private SignFold? FoldOf(int[][] signs) =>
        SignFold.Fit(signs, Window.Chains.States.Draws.Points.Pick(BestChains()));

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
