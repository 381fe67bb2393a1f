namespace Evidence.Estimators;

/// <summary>
/// A surrogate whose gradient steers Hamiltonian chains. They do not go where it is too low, and it is too low wherever
/// they have not been, so they would keep out of the tails and make Z too small. It therefore learns first from heated
/// chains, which its errors hold back less and which spread wider than the posterior.
/// </summary>
/// <param name="Surrogate">What has been learnt.</param>
/// <param name="Window">The latest sweeps of the chains that teach it.</param>
internal sealed record LearntGradient(Surrogate Surrogate, ChainWindow Window)
{
    /// <summary>At lower powers the network spends itself on places that have no mass.</summary>
    private const double HeatedPower = 0.5;

    /// <summary>
    /// Copies of each chain, and their sweeps in a window. Together they give some thousands of draws, about as many
    /// as the network has weights.
    /// </summary>
    private const int Copies = 6,
        Sweeps = 16;

    /// <summary>Each window costs a new network, and the error at unseen draws has levelled off by this many.</summary>
    private const int MostWindows = 8;

    /// <summary>An error of this size at draws that it has not seen hardly turns a chain back.</summary>
    private const double SmallError = 0.3;

    /// <summary>A window is heated only if this many times its calls are left.</summary>
    private const int WindowsInHand = 10;

    /// <summary>Whether the chains are back on the posterior.</summary>
    public bool IsDone { get; private init; }

    /// <summary>The chains for the posterior.</summary>
    public WarmUpChains Chains => Window.Chains.Pick(Arrays.Indices(Window.Chains.Count / Copies));

    private Population[] Calls { get; init; } = [];

    /// <summary>The root mean square error at the latest window's draws, before it learnt from them.</summary>
    private double Error { get; init; } = double.PositiveInfinity;

    /// <summary>From a rough surrogate, and posterior draws at which chains start.</summary>
    public static LearntGradient From(RandomKey key, Surrogate rough, FittedProposal searched, int chains)
    {
        TruncatedTarget target = searched.Target;
        Population starts = searched.Sample.Thinned(key, Copies * chains);
        ChainStates states = new(target, TemperedDistribution.Posterior(target.Dimension), starts);
        // Half a turn, since the first references are too narrow.
        HamiltonianKernel kernel = HamiltonianKernel.OfPrior(target.Dimension) with { Duration = Math.PI };
        return new(rough, new(WarmUpChains.Of(kernel, states), [states]));
    }

    /// <summary>After one more window, whose draws also set the coordinates of a new network.</summary>
    public LearntGradient Step(RandomKey key, Job job)
    {
        bool isAffordable = job.Remaining > WindowsInHand * Sweeps * Window.Chains.Count;
        double power = Calls.Length < MostWindows && Error > SmallError && isAffordable ? HeatedPower : 1;
        ChainWindow steered = Window with { Chains = Window.Chains.Sharing(job, null) };
        ChainWindow window = steered
            .Chains.Refitted(key.Split(0), power, steered.Scored(Arrays.Indices(Window.Draws.Count), power))
            .Run(key.Split(1), Sweeps, Sweeps);
        double[] errors = Surrogate.Errors(window.Draws, job.Target.Scheduler);
        Population[] calls = [.. Calls, window.Draws];
        Surrogate? learnt = Surrogate.Fit(
            key.Split(2),
            Population.Concat(calls),
            new(window.Draws.Points, Arrays.Filled(errors.Length, 1), RelativeEfficiency: 1),
            window.Chains.States.Target,
            power: 1,
            isThorough: true
        );
        return new(learnt ?? Surrogate, window)
        {
            IsDone = power == 1,
            Calls = calls,
            Error = Math.Sqrt(Simd.Dot(errors, errors) / errors.Length),
        };
    }

    /// <summary>Trained further, on some more posterior draws.</summary>
    public LearntGradient Learning(RandomKey key, Population draws) =>
        this with
        {
            Surrogate = Surrogate.Learning(key, Population.Concat([.. Calls, draws])),
            Calls = [.. Calls, draws],
        };
}
