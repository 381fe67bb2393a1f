using MathNet.Numerics.Distributions;

namespace Evidence.Models;

/// <summary>
/// A user's quantile function. Probabilities cannot come nearer to 1 than 1e-16, so the upper tail ends at 8 sd.
/// </summary>
internal sealed class QuantileFamily : ScalarFamily
{
    private const double Lowest = -StandardNormal.Farthest,
        Highest = 8.2;

    /// <summary>Far above rounding, and far below the cell of any whole number that matters.</summary>
    private const double TinyStep = 1e-7;

    private readonly Func<double, double> quantile;

    public QuantileFamily(Func<double, double> quantile)
    {
        this.quantile = quantile;
        for (double normal = -4; normal < 4; normal += 0.5)
        {
            HasAtoms |= At(normal) == At(normal + TinyStep);
            if (!(At(normal) <= At(normal + 0.5)))
                throw new EvidenceException(
                    "Prior.Custom: the quantile function must never fall, "
                        + $"but does after probability {Format.Number(StandardNormal.Below(normal))}."
                );
        }
    }

    public Func<double, double> Quantile => quantile;

    /// <summary>Whether the function has steps, as one that gives whole numbers does.</summary>
    public override bool HasAtoms { get; }

    public static double Probability(double normal) => StandardNormal.Below(Math.Clamp(normal, Lowest, Highest));

    public override string Describe(in Prior prior) =>
        Call("Custom quartiles", quantile(0.25), quantile(0.5), quantile(0.75));

    public override double FromNormal(in Prior prior, double normal) => At(normal);

    public override double ToNormal(in Prior prior, double value) =>
        value < At(Lowest) ? double.NegativeInfinity
        : value > At(Highest) ? double.PositiveInfinity
        : Roots.Crossing(At, value, Lowest, Highest);

    /// <summary>φ(z) over the slope of the map, by a central difference.</summary>
    public override double LogDensity(in Prior prior, double value)
    {
        const double Step = 1e-4;
        double normal = ToNormal(prior, value);
        return double.IsFinite(normal)
            ? StandardNormal.LogDensity(normal) - Math.Log((At(normal + Step) - At(normal - Step)) / (2 * Step))
            : double.NegativeInfinity;
    }

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        new ScalarFunction(point => At(point[0])).Of(normal);

    private double At(double normal)
    {
        double probability = Probability(normal),
            value = quantile(probability);
        return double.IsNaN(value)
            ? throw new EvidenceException(
                $"Prior.Custom: the quantile function gave NaN at {Format.Number(probability)}."
            )
            : KeepFinite(value);
    }
}

/// <summary>A MathNet distribution, whose distribution function is inverted by bisection.</summary>
internal sealed class DistributionFamily(IContinuousDistribution distribution) : ScalarFamily
{
    private readonly Func<double, double> below = distribution.CumulativeDistribution;

    public override string Describe(in Prior prior) => $"Custom({distribution})";

    public override double FromNormal(in Prior prior, double normal) =>
        Roots.Crossing(
            below,
            QuantileFamily.Probability(normal),
            KeepFinite(distribution.Minimum),
            KeepFinite(distribution.Maximum)
        );

    public override double ToNormal(in Prior prior, double value) =>
        NormalQuantile.Of(
            value <= distribution.Minimum ? 0
            : value >= distribution.Maximum ? 1
            : below(value)
        );

    public override double LogDensity(in Prior prior, double value) =>
        value < distribution.Minimum || value > distribution.Maximum
            ? double.NegativeInfinity
            : distribution.DensityLn(value);
}
