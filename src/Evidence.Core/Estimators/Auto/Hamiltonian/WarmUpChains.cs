namespace Evidence.Estimators;

/// <summary>
/// Hamiltonian chains that each adapt a step size of their own, so that one in a narrow place still moves. Their draws
/// serve fits and checks, and never an estimate.
/// </summary>
internal sealed record WarmUpChains(HamiltonianKernel Kernel, ChainStates States, double[] StepSizes)
{
    /// <summary>
    /// A step shrinks by this too when its proposal was hopeless, which covers 15 decades in 15 sweeps.
    /// </summary>
    private const double Retreat = 0.3,
        HopelessLogAcceptance = -50;

    /// <summary>A step shrinks far faster than it grows, so after a refit none starts below this.</summary>
    private const double LeastAfterRefit = 0.05;

    /// <summary>An error in energy this small, or a fall, shows room for a step twice as long.</summary>
    private const double SlightError = 0.01;

    public int Count => States.Count;

    /// <summary>
    /// A chain that is far from tuned can land where the user's formula gives NaN, which it then just refuses.
    /// </summary>
    public static WarmUpChains Of(HamiltonianKernel kernel, ChainStates states) =>
        new(
            kernel,
            new(states.Target.WithNaNAsZero(), states.Distribution, states.Draws),
            Arrays.Filled(states.Count, kernel.StepSize)
        );

    /// <summary>Sweeps, keeping at most this many evenly spaced states of each chain.</summary>
    public ChainWindow Run(RandomKey key, int sweeps, int mostKept)
    {
        int thinning = (sweeps + mostKept - 1) / mostKept;
        WarmUpChains chains = this;
        List<ChainStates> kept = [];
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            chains = chains.Sweep(key.Split(sweep));
            if ((sweeps - 1 - sweep) % thinning == 0)
                kept.Add(chains.States);
        }
        return new(chains, [.. kept]);
    }

    /// <summary>The chains that are not kept become copies of those that are.</summary>
    public WarmUpChains Keeping(RandomKey key, int[] kept)
    {
        if (kept.Length == Count)
            return this;
        int[] copied = Sample.Resample(key, new double[kept.Length], Count - kept.Length);
        return Pick([.. kept, .. copied.Select(place => kept[place])]);
    }

    public WarmUpChains Pick(int[] chains) => new(Kernel, States.Pick(chains), Arrays.Pick(StepSizes, chains));

    /// <summary>The same chains at other points, where the likelihood is called.</summary>
    public WarmUpChains At(Points points) => this with { States = States.At(points) };

    /// <summary>The same chains, with a job's gradient, on a share of the likelihood; null for all of it.</summary>
    public WarmUpChains Sharing(Job job, Func<Points, double[]>? logShares)
    {
        TruncatedTarget target = (States.Target with { Target = job.Target, LogShares = logShares }).WithNaNAsZero();
        return this with
        {
            States = new(target, States.Distribution, target.Shared(States.Target.Unshared(States.Draws))),
        };
    }

    /// <summary>
    /// The same chains on a power posterior, in a box that holds them, with a reference fitted to some draws.
    /// </summary>
    public WarmUpChains Refitted(RandomKey key, double power, ScoredPoints sample)
    {
        TruncatedTarget target = States.Target.Including(States.Draws.Points);
        NormalReference reference = Kernel.Reference.Refitted(
            key,
            target.Target.Model.Prior,
            sample,
            power,
            target.Scheduler
        );
        Distribution distribution = GeometricPath.FromPrior(target.Dimension).At(power);
        double[] sizes = Array.ConvertAll(StepSizes, size => Math.Max(size, LeastAfterRefit));
        return new(Kernel with { Reference = reference }, new(target, distribution, States.Draws, reference), sizes);
    }

    /// <summary>The number of steps is shared, and suits the median chain.</summary>
    private WarmUpChains Sweep(RandomKey key)
    {
        Trajectories moved = Kernel.Move(key, States, StepSizes);
        double[] sizes = new double[Count];
        for (int i = 0; i < sizes.Length; i++)
        {
            double logAcceptance = moved.LogAcceptances[i];
            double factor = logAcceptance > HopelessLogAcceptance ? 1 : Retreat;
            if (
                logAcceptance > -SlightError && StepSizes[i] < Kernel.StepSize / 2
                || Math.Abs(logAcceptance) < SlightError
            )
                factor = 2;
            sizes[i] = HamiltonianKernel.Adapted(factor * StepSizes[i], moved.Acceptance(i));
        }

        double median = Arrays.Sorted(sizes)[Count / 2];
        return new(Kernel with { StepSize = median }, moved.Chains, sizes);
    }
}
