namespace Evidence.Sampling;

/// <summary>
/// An immutable Markov kernel. It takes its shape from a fit to draws and its step size from its own acceptance
/// rates, and each sweep asks for the likelihoods of all chains in one batch.
/// </summary>
internal interface IMarkovKernel
{
    /// <summary>The approximation to the distribution that shapes its moves.</summary>
    ProposalFit Fit { get; }

    /// <summary>The most likelihood calls and gradients that one sweep makes for each chain.</summary>
    int CallsPerSweep { get; }

    /// <summary>One minus the lag-one autocorrelation, as its last tuning sweep suggests.</summary>
    double Decorrelation { get; }

    /// <summary>The fewest draws that say anything of its shape. A covariance needs a few for each dimension.</summary>
    int FewestFitted => 4 * Fit.Density.Dimension + 8;

    /// <summary>How many sweeps of Metropolis moves one of its own is worth.</summary>
    int Stride => 1;

    /// <summary>This kernel, with its step size kept, shaped to weighted points of a distribution.</summary>
    IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution);

    /// <summary>The same, with the care that a fit needs which is to be measured with.</summary>
    IMarkovKernel ThoroughlyFittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        FittedTo(sample, target, distribution);

    /// <summary>A kernel that makes only short moves, about another density.</summary>
    IMarkovKernel Local(Density reference) => PcnKernel.Near(reference);

    /// <summary>This kernel, told of calls that were made elsewhere; itself, if it learns nothing from them.</summary>
    IMarkovKernel Knowing(Population calls) => this;

    /// <summary>The same, told of the calls that another kernel has learnt from.</summary>
    IMarkovKernel Knowing(IMarkovKernel other) => this;

    /// <summary>This kernel drawing its proposals from another density; itself, if it draws none.</summary>
    IMarkovKernel WithReference(Density reference) => this;

    /// <summary>Moves every chain once, leaving their distribution invariant.</summary>
    Transition Sweep(RandomKey key, ChainStates chains);
}

/// <summary>The result of a sweep.</summary>
/// <param name="Chains">The new states.</param>
/// <param name="Tuned">
/// The kernel adapted to this sweep. Chains whose draws enter an estimate do not take it up.
/// </param>
internal sealed record Transition(ChainStates Chains, IMarkovKernel Tuned);

/// <summary>What can be done with any kernel.</summary>
internal static class MarkovKernels
{
    /// <summary>ln 10: after this many relaxation times, a tenth of the autocorrelation is left.</summary>
    private const double RelaxationTimes = 2.3;

    /// <summary>An acceptance rate near 1 says little of the rare states that are hard to leave.</summary>
    private const double MostDecorrelation = 0.95;

    /// <summary>The sweeps after which a tenth of the autocorrelation is left, up to a limit.</summary>
    public static int MixingTime(this IMarkovKernel kernel)
    {
        double rate = -Math.Log(1 - Math.Clamp(kernel.Decorrelation, 1e-9, MostDecorrelation));
        return (int)Math.Min(LongestMixingTime(kernel.Fit.Density.Dimension), Math.Ceiling(RelaxationTimes / rate));
    }

    /// <summary>Whether chains need longer than that limit.</summary>
    public static bool IsSlow(this IMarkovKernel kernel) =>
        kernel.MixingTime() == LongestMixingTime(kernel.Fit.Density.Dimension);

    /// <summary>Sweeps with the kernel held fixed. Each takes the key of its number, counted from the first.</summary>
    public static ChainStates Run(
        this IMarkovKernel kernel,
        RandomKey key,
        ChainStates chains,
        int sweeps,
        long first = 0
    )
    {
        for (long sweep = first; sweep < first + sweeps; sweep++)
            chains = kernel.Sweep(key.Split(sweep), chains).Chains;
        return chains;
    }

    /// <summary>Sweeps that adapt the kernel as they go.</summary>
    public static Transition Tune(this IMarkovKernel kernel, RandomKey key, ChainStates chains, int sweeps)
    {
        Transition latest = new(chains, kernel);
        for (int sweep = 0; sweep < sweeps; sweep++)
            latest = latest.Tuned.Sweep(key.Split(sweep), latest.Chains);
        return latest;
    }

    /// <summary>A well-scaled random walk mixes in a number of sweeps in proportion to the dimension.</summary>
    public static int LongestMixingTime(int dimension) => 60 + 6 * dimension;
}
