using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>ln of a function of the point and its likelihood at each of the draws, in a new array.</summary>
internal delegate double[] LogDensities(Population draws);

/// <summary>A distribution that is known up to a constant: what a Markov kernel leaves invariant.</summary>
internal abstract record Distribution
{
    public static Distribution Of(LogDensities logDensities) => new Given(logDensities);

    /// <summary>
    /// ln of its density. Values of a density that are known at the draws are used, not computed again.
    /// </summary>
    public abstract double[] LogAt(Population draws, DensityValues? known = null);

    private sealed record Given(LogDensities LogDensities) : Distribution
    {
        public override double[] LogAt(Population draws, DensityValues? known = null) => LogDensities(draws);
    }
}

/// <summary>ln of a normalised density at some points.</summary>
internal sealed record DensityValues(Density Density, double[] LogValues)
{
    /// <summary>Stands for ln 0, so that differences of log densities are never NaN.</summary>
    public const double LogZero = -1e200;

    public static DensityValues Of(Density density, Points points, IScheduler scheduler) =>
        Of(density, density.LogAt(points, scheduler));

    /// <summary>Takes the array over.</summary>
    [MethodImpl(Simd.Hot)]
    public static DensityValues Of(Density density, double[] logValues)
    {
        foreach (ref double value in logValues.AsSpan())
            value = value > LogZero ? value : LogZero;
        return new(density, logValues);
    }
}
