using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>The present states of Markov chains that run side by side, and the distribution that they sample.</summary>
internal sealed class ChainStates
{
    public ChainStates(TruncatedTarget target, Distribution distribution, Population draws, Density? reference = null)
        : this(target, distribution, draws, ValuesOf(reference, draws, target), null) { }

    private ChainStates(
        TruncatedTarget target,
        Distribution distribution,
        Population draws,
        DensityValues? reference,
        double[]? logDensities
    )
    {
        Target = target;
        Distribution = distribution;
        Draws = draws;
        Reference = reference;
        LogDensities = logDensities ?? distribution.LogAt(draws, reference);
    }

    public TruncatedTarget Target { get; }

    public Distribution Distribution { get; }

    public Population Draws { get; }

    /// <summary>ln of the distribution's density at each state.</summary>
    public double[] LogDensities { get; }

    /// <summary>
    /// The kernel's reference density at each state, kept because it often costs more than the likelihood.
    /// </summary>
    public DensityValues? Reference { get; }

    public int Count => Draws.Count;

    /// <summary>The same states, with the values of this reference density.</summary>
    public ChainStates Against(Density? reference) =>
        reference == Reference?.Density
            ? this
            : new(Target, Distribution, Draws, ValuesOf(reference, Draws, Target), LogDensities);

    /// <summary>The same points as states of another distribution. Another likelihood is called at each.</summary>
    public ChainStates On(TruncatedTarget target, Distribution distribution) =>
        target.Target == Target.Target
            ? new(target, distribution, Draws, Reference, null)
            : new(target, distribution, target.Evaluate(Draws.Points), Reference?.Density);

    /// <summary>Calls the likelihood at other points, and gives them as states of the same distribution.</summary>
    public ChainStates At(Points points) => new(Target, Distribution, Target.Evaluate(points), Reference?.Density);

    /// <summary>The same, where the reference's values there are known.</summary>
    public ChainStates At(Points points, DensityValues reference) =>
        new(Target, Distribution, Target.Evaluate(points), reference, null);

    public ChainStates Pick(ReadOnlySpan<int> chains) =>
        new(
            Target,
            Distribution,
            Draws.Pick(chains),
            Reference is null ? null : Reference with { LogValues = Arrays.Pick(Reference.LogValues, chains) },
            Arrays.Pick(LogDensities, chains)
        );

    /// <summary>These states with the given chains moved, one to each of the others.</summary>
    public ChainStates Replacing(ReadOnlySpan<int> chains, ChainStates others)
    {
        DensityValues? reference = Against(others.Reference?.Density).Reference;
        if (reference is not null)
            reference = reference with
            {
                LogValues = Replaced(reference.LogValues, chains, others.Reference!.LogValues),
            };
        Population draws = Draws.Replacing(chains, others.Draws);
        return new(Target, Distribution, draws, reference, Replaced(LogDensities, chains, others.LogDensities));
    }

    /// <summary>ln(density / reference) at one state; the log density itself where there is no reference.</summary>
    [MethodImpl(Simd.Inline)]
    public double LogRatio(int chain) => LogDensities[chain] - (Reference?.LogValues[chain] ?? 0);

    private static DensityValues? ValuesOf(Density? reference, Population draws, TruncatedTarget target) =>
        reference is null ? null : DensityValues.Of(reference, draws.Points, target.Scheduler);

    [MethodImpl(Simd.Hot)]
    private static double[] Replaced(double[] values, ReadOnlySpan<int> places, double[] others)
    {
        double[] results = [.. values];
        for (int i = 0; i < places.Length; i++)
            results[places[i]] = others[i];
        return results;
    }
}
