namespace Evidence.Sampling;

/// <summary>Markov chains under a fixed kernel, which can be made longer.</summary>
internal sealed record ChainRun(IMarkovKernel Kernel, ChainStates States) : IGrowing<ChainRun>
{
    /// <summary>Split R-hat passes its limit once a chain is some ten mixing times long.</summary>
    public const int FirstMixingTimes = 14;

    /// <summary>Two mixing times leave a hundredth of the starting points' bias.</summary>
    public const int WarmUpMixingTimes = 2;

    /// <summary>
    /// Even a kernel that mixes at once needs this many sweeps for an autocorrelation to be estimated.
    /// </summary>
    private const int FewestFirstSweeps = 32;

    /// <summary>Split R-hat needs a variance from each half of a chain.</summary>
    private const int FewestDraws = 8;

    /// <summary>Keeping more draws than this in a mixing time would add next to nothing.</summary>
    private const int DrawsPerMixingTime = 5;

    public Chains Chains => new(History, States.Count);

    public long LeastCalls => FewestDraws * Thinning * CallsPerSweep;

    public long FirstCalls => Math.Max(FewestFirstSweeps, FirstMixingTimes * Kernel.MixingTime()) * CallsPerSweep;

    public long Stored => History.Points.Values.Length;

    private Population History { get; init; } = States.Draws.Slice(0, 0);

    private long Sweeps { get; init; }

    private int Thinning => Math.Max(1, Kernel.MixingTime() / DrawsPerMixingTime);

    private long CallsPerSweep => (long)States.Count * Kernel.CallsPerSweep;

    public ChainRun Grow(RandomKey key, long calls)
    {
        long sweeps = calls / CallsPerSweep;
        int warmUp = Sweeps == 0 ? (int)Math.Min(WarmUpMixingTimes * Kernel.MixingTime(), sweeps / 3) : 0;
        return WarmedUp(key, warmUp).Extend(key, (int)((sweeps - warmUp) / Thinning));
    }

    public ChainRun WarmedUp(RandomKey key, int sweeps) =>
        this with
        {
            States = Kernel.Run(key, States, sweeps, Sweeps),
            Sweeps = Sweeps + sweeps,
        };

    /// <summary>Adds this many draws to each chain.</summary>
    public ChainRun Extend(RandomKey key, int length)
    {
        List<Population> parts = [History];
        ChainStates states = States;
        for (long draw = 0; draw < length; draw++)
        {
            states = Kernel.Run(key, states, Thinning, Sweeps + draw * Thinning);
            parts.Add(states.Draws);
        }
        return this with
        {
            States = states,
            History = Population.Concat([.. parts]),
            Sweeps = Sweeps + (long)length * Thinning,
        };
    }
}
