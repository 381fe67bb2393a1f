namespace Evidence.Models;

/// <summary>Truncates the normal variable behind a prior, so that bounds far out in a tail lose no accuracy.</summary>
internal sealed class TruncatedFamily : ScalarFamily
{
    /// <summary>Of two bounds: ln of the standard normal mass between them. It is never differentiated.</summary>
    private static readonly ScalarFunction LogMass = new(bounds => StandardNormal.LogBetween(bounds[0], bounds[1]));

    /// <summary>
    /// Of bounds l and h, the log mass m, and z: the w with Φ(w) = Φ(l) + (Φ(h) − Φ(l)) Φ(z). So φ(w) dw is
    /// φ(l) Φ(−z) dl + φ(h) Φ(z) dh + eᵐ φ(z) dz.
    /// </summary>
    private static readonly ScalarFunction Widened = new(
        x => Widen(StandardNormal.LogBelow(x[0]), StandardNormal.LogBelow(-x[1]), x[2], x[3]),
        (x, widened) =>
        {
            Node Over(Node log) => Node.Exp(log - Special.NormalLogDensity(widened));
            return
            [
                Over(Special.NormalLogDensity(x[0])) * Special.NormalBelow(-x[3]),
                Over(Special.NormalLogDensity(x[1])) * Special.NormalBelow(x[3]),
                0,
                Over(x[2] + Special.NormalLogDensity(x[3])),
            ];
        }
    );

    private readonly Prior whole;
    private readonly double low,
        high,
        lowNormal,
        highNormal,
        logMass,
        logBelowLow,
        logAboveHigh;

    private TruncatedFamily(Prior whole, double low, double high)
    {
        (this.whole, this.low, this.high) = (whole, low, high);
        lowNormal = double.IsInfinity(low) ? low : whole.ToNormal(low);
        highNormal = double.IsInfinity(high) ? high : whole.ToNormal(high);
        logMass = StandardNormal.LogBetween(lowNormal, highNormal);
        logBelowLow = StandardNormal.LogBelow(lowNormal);
        logAboveHigh = StandardNormal.LogBelow(-highNormal);
    }

    /// <summary>The prior before it was truncated.</summary>
    public Prior Whole => whole;

    public override bool HasAtoms => whole.Family.HasAtoms;

    public override bool IsImproper => whole.Family.IsImproper;

    public static Prior Create(Prior whole, double low, double high)
    {
        if (!(low < high))
            throw Require.Refusal("Truncated", nameof(high), high, $"above low ({Format.Number(low)})");
        if (whole.Scalar is DiscreteFamily)
            return CategoricalFamily.Truncate(whole, low, high) ?? throw NoMass(whole, low, high);
        if (whole.Scalar.IsDiscrete)
            throw new EvidenceException($"Prior.{whole} cannot be truncated: narrow its bounds instead.");
        TruncatedFamily family = new(whole, low, high);
        if (!double.IsFinite(family.logMass))
            throw NoMass(whole, low, high);
        if (family.IsImproper && double.IsFinite(high) && double.IsFinite(family.lowNormal))
            throw new EvidenceException(
                $"Prior.{whole} between two finite bounds is a proper prior: use Prior.Uniform or Prior.LogUniform."
            );
        return new(family);
    }

    /// <summary>The map of a truncated normal whose arguments are nodes.</summary>
    public static PriorMap MapOfNormal(Node mean, Node sd, Node low, Node high)
    {
        Node Standardised(Node bound) => double.IsInfinity(bound.Factor) ? bound : (bound - mean) / sd;
        Node lowNormal = Standardised(low),
            highNormal = Standardised(high),
            logMass = LogMass.Of(lowNormal, highNormal);
        return coordinate => [mean + sd * Widened.Of(lowNormal, highNormal, logMass, coordinate(new(mean, sd)))];
    }

    protected override Prior[] Parts => [whole];

    public override string Describe(in Prior prior) => $"{whole}.{Call("Truncated", low, high)}";

    public override double FromNormal(in Prior prior, double normal) =>
        Math.Min(
            Math.Max(whole.FromNormal(Widen(normal)), Math.Max(Math.BitIncrement(low), low + Smallest)),
            Math.Min(Math.BitDecrement(high), high - Smallest)
        );

    public override double ToNormal(in Prior prior, double value)
    {
        if (value <= low || value >= high)
            return value <= low ? double.NegativeInfinity : double.PositiveInfinity;
        double normal = whole.ToNormal(value);
        return NormalQuantile.OfTails(
            StandardNormal.LogBetween(lowNormal, normal) - logMass,
            StandardNormal.LogBetween(normal, highNormal) - logMass
        );
    }

    public override double LogDensity(in Prior prior, double value) =>
        value < low || value > high ? double.NegativeInfinity : whole.LogDensity(value) - (IsImproper ? 0 : logMass);

    public override double LogImproperFactor(in Prior prior, double normal) =>
        whole.Scalar.LogImproperFactor(whole, Widen(normal)) + logMass;

    private static EvidenceException NoMass(Prior whole, double low, double high) =>
        new(
            $"Prior.{whole} has no mass between {Format.Number(low)} and {Format.Number(high)}, "
                + "so it cannot be truncated there."
        );

    /// <summary>The whole prior's normal variable at this prior's quantile.</summary>
    private double Widen(double normal) => Widen(logBelowLow, logAboveHigh, logMass, normal);

    private static double Widen(double logBelowLow, double logAboveHigh, double logMass, double normal) =>
        NormalQuantile.OfTails(
            LogSpace.Add(logBelowLow, logMass + StandardNormal.LogBelow(normal)),
            LogSpace.Add(logAboveHigh, logMass + StandardNormal.LogBelow(-normal))
        );
}
