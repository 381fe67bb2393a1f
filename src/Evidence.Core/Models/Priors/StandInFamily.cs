namespace Evidence.Models;

/// <summary>
/// The proper stand-in for the flat measure under a joint density: x = centre + scale × g(z). g is z up to a knee, so
/// that a normal posterior stays normal, and grows as sinh beyond it, so that no tail is out of reach.
/// </summary>
/// <param name="lowest">The density counts as zero below this.</param>
/// <param name="highest">And above this.</param>
internal sealed class StandInFamily(double lowest, double highest) : ScalarFamily
{
    /// <summary>Stan starts its chains within this of the origin.</summary>
    public const double NearOrigin = 2;

    /// <summary>
    /// With these, z = 6 is 8 scales out, and z = 12 is 1,500. A nearer knee sends the tails of proposals to where a
    /// solver of differential equations takes a second to give up.
    /// </summary>
    private const double Knee = 4,
        Stretch = 1;

    /// <summary>A range is covered within this many scales of the centre.</summary>
    private const double Covered = 1.5;

    /// <summary>The map is level beyond this, so that it cannot overflow.</summary>
    private const double Farthest = 100;

    public static Prior AtOrigin => Covering(0, 0);

    public override bool IsStandIn => true;

    /// <summary>The stand-in whose bulk holds a range, and the points near the origin.</summary>
    /// <remarks>It ends at a floor or a ceiling that lies outside those.</remarks>
    public static Prior Covering(double low, double high, double? floor = null, double? ceiling = null)
    {
        (low, high) = (Math.Min(low, -NearOrigin), Math.Max(high, NearOrigin));
        StandInFamily family = new(
            floor < low ? floor.Value : double.NegativeInfinity,
            ceiling > high ? ceiling.Value : double.PositiveInfinity
        );
        return new(family, (low + high) / 2, (high - low) / 2 / Covered);
    }

    public override string Describe(in Prior prior) => "part of a joint density";

    public override double FromNormal(in Prior prior, double normal) =>
        prior.First
        + prior.Second
            * (Math.Abs(normal) <= Knee ? normal : Math.CopySign(Knee + Math.Sinh(Excess(normal)) / Stretch, normal));

    public override double ToNormal(in Prior prior, double value)
    {
        double scaled = (value - prior.First) / prior.Second;
        return Math.Abs(scaled) <= Knee
            ? scaled
            : Math.CopySign(Knee + Math.Asinh(Stretch * (Math.Abs(scaled) - Knee)) / Stretch, scaled);
    }

    public override double LogDensity(in Prior prior, double value) =>
        -LogImproperFactor(prior, ToNormal(prior, value));

    public override double LogImproperFactor(in Prior prior, double normal) =>
        Math.Abs(normal) > Farthest || FromNormal(prior, normal) is double value && (value < lowest || value > highest)
            ? double.NegativeInfinity
            : Math.Log(prior.Second * (Math.Abs(normal) <= Knee ? 1 : Math.Cosh(Excess(normal))))
                - StandardNormal.LogDensity(normal);

    public override Node FromNormal(PriorNodes prior, Node normal)
    {
        Node inner = Node.Clamp(normal, -Knee, Knee);
        return prior.First + prior.Second * (inner + Special.Sinh.Of(Stretch * (normal - inner)) / Stretch);
    }

    public override Node LogImproperFactor(in Prior prior, Node normal) =>
        Node.Log(prior.Second * Special.Cosh(Stretch * (normal - Node.Clamp(normal, -Knee, Knee))))
        - Special.NormalLogDensity(normal);

    private static double Excess(double normal) => Stretch * (Math.Min(Math.Abs(normal), Farthest) - Knee);
}
