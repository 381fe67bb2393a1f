namespace Evidence.Sampling;

/// <summary>
/// Weighted particles, and the three parts of a step of sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006):
/// reweight, resample and move. Each keeps the mean weight an unbiased estimate of the ratio of normalising constants.
/// </summary>
internal sealed record Particles(ChainStates States, double[] LogWeights)
{
    public Particles(ChainStates states)
        : this(states, new double[states.Count]) { }

    /// <summary>ln of the factor that the last reweighting gave each particle.</summary>
    public double[] LogIncrements { get; private init; } = [];

    public Weights Weights => new(LogWeights);

    /// <summary>w × πₖ₊₁(θ)/πₖ(θ), in logarithms. Zero stays zero.</summary>
    public static double[] Reweight(double[] logWeights, double[] logNextDensities, double[] logDensities) =>
        [.. new Series(logWeights).Times(logNextDensities).Over(logDensities).Values];

    public Particles Reweighted(TruncatedTarget target, Distribution next)
    {
        ChainStates states = States.On(target, next);
        double[] logIncrements = Reweight(new double[states.Count], states.LogDensities, States.LogDensities);
        double[] logWeights = [.. new Series(LogWeights).Times(logIncrements).Values];
        return new(states, logWeights) { LogIncrements = logIncrements };
    }

    public Particles Resampled(RandomKey key, Resampler resampler)
    {
        Resampling resampling = resampler(key, LogWeights);
        return this with { States = States.Pick(resampling.Ancestors), LogWeights = resampling.LogWeights };
    }

    /// <summary>Particles of no weight stay where they are, at no cost.</summary>
    public Particles Moved(RandomKey key, IMarkovKernel kernel, int sweeps)
    {
        int[] alive = Arrays.Where(States.Count, i => LogWeights[i] > double.NegativeInfinity);
        if (sweeps == 0 || alive.Length == 0)
            return this;
        if (alive.Length == States.Count)
            return this with { States = kernel.Run(key, States, sweeps) };
        return this with { States = States.Replacing(alive, kernel.Run(key, States.Pick(alive), sweeps)) };
    }
}
