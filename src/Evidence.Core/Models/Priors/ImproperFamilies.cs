namespace Evidence.Models;

/// <summary>
/// An improper prior is sampled through a proper stand-in that spans many orders of magnitude. The ratio of their
/// densities multiplies the likelihood, so the integral is unchanged.
/// </summary>
internal abstract class ImproperFamily : ScalarFamily
{
    /// <summary>
    /// The prior ends at this normal coordinate, a size of e¹⁰⁰. A posterior that gets near it is improper.
    /// </summary>
    public const double Farthest = 25;

    /// <summary>The change in ln |x| for one unit of the normal coordinate.</summary>
    protected const double Stretch = 4;

    public sealed override bool IsImproper => true;

    public sealed override double LogImproperFactor(in Prior prior, double normal) =>
        Math.Abs(normal) > Farthest
            ? double.NegativeInfinity
            : LogMassPerUnit(normal) - StandardNormal.LogDensity(normal);

    /// <summary>ln(density × dx/dz).</summary>
    protected abstract double LogMassPerUnit(double normal);

    protected static double Stretched(double normal) => Stretch * Math.Clamp(normal, -Farthest, Farthest);
}

/// <summary>x = sinh(4z).</summary>
internal sealed class FlatFamily : ImproperFamily
{
    public static readonly FlatFamily Instance = new();

    public override string Describe(in Prior prior) => "Improper.Flat";

    public override double FromNormal(in Prior prior, double normal) => Math.Sinh(Stretched(normal));

    public override double ToNormal(in Prior prior, double value) => Math.Asinh(value) / Stretch;

    public override double LogDensity(in Prior prior, double value) => 0;

    public override Node FromNormal(PriorNodes prior, Node normal) => Special.Sinh.Of(Stretch * normal);

    public override Node LogImproperFactor(in Prior prior, Node normal) =>
        Node.Log(Stretch * Special.Cosh(Stretch * normal)) - Special.NormalLogDensity(normal);

    protected override double LogMassPerUnit(double normal) => Math.Log(Stretch * Math.Cosh(Stretch * normal));
}

/// <summary>x = exp(4z).</summary>
internal sealed class ReciprocalFamily : ImproperFamily
{
    public static readonly ReciprocalFamily Instance = new();

    public override string Describe(in Prior prior) => "Improper.Reciprocal";

    public override double FromNormal(in Prior prior, double normal) => Math.Exp(Stretched(normal));

    public override double ToNormal(in Prior prior, double value) => LogOfPositive(value) / Stretch;

    public override double LogDensity(in Prior prior, double value) =>
        value > 0 ? -Math.Log(value) : double.NegativeInfinity;

    public override Node FromNormal(PriorNodes prior, Node normal) => Node.Exp(Stretch * normal);

    public override Node LogImproperFactor(in Prior prior, Node normal) =>
        Math.Log(Stretch) - Special.NormalLogDensity(normal);

    protected override double LogMassPerUnit(double normal) => Math.Log(Stretch);
}
