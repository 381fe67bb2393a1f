namespace Evidence;

/// <summary>
/// A prior distribution, held as a map from independent standard normal variables. Making one of the scalar priors
/// does not allocate, so a prior that depends on other parameters is cheap. The default value is not a prior, and
/// a model refuses it.
/// </summary>
public readonly partial struct Prior
{
    private readonly PriorFamily? family;

    internal Prior(PriorFamily family, double first = 0, double second = 0, double third = 0)
    {
        this.family = family;
        First = first;
        Second = second;
        Third = third;
    }

    internal PriorFamily Family =>
        family
        ?? throw new EvidenceException(
            "This prior was never set. Make one with Prior.Normal, Prior.Uniform or the like."
        );

    // The arguments, whose meaning is the family's.
    internal double First { get; }

    internal double Second { get; }

    internal double Third { get; }

    /// <summary>This prior restricted to the values between two bounds, and scaled up to total 1 again.</summary>
    public Prior Truncated(double low = double.NegativeInfinity, double high = double.PositiveInfinity) =>
        TruncatedFamily.Create(this, low, high);

    /// <summary>
    /// For a vector whose values rise: the sorted draws of this prior. Their density includes the factor n!.
    /// </summary>
    public Prior Ordered() => OrderedFamily.Create(this);

    /// <summary>The prior as it would be written in a script, such as Normal(0, 5).</summary>
    public override string ToString() => family?.Describe(this) ?? "unset";

    internal double FromNormal(double normal) => Scalar.FromNormal(this, normal);

    /// <summary>Whether a scalar prior has no mass at or below zero.</summary>
    internal bool IsPositive => double.IsNegativeInfinity(ToNormal(0));

    /// <summary>The map carries the normal density φ into the prior's, f, so its slope is φ/f.</summary>
    internal double MapSlope(double normal, double value) =>
        Math.Exp(Evidence.Numerics.StandardNormal.LogDensity(normal) - LogDensity(value));

    /// <summary>−∞ below the support and +∞ above it.</summary>
    internal double ToNormal(double value) => Scalar.ToNormal(this, value);

    internal double LogDensity(double value) => Scalar.LogDensity(this, value);

    /// <summary>The z with Φ(z) = Pr(X ≤ value).</summary>
    internal double Edge(double value) =>
        Scalar.IsImproper ? throw new EvidenceException($"Prior.{this} is improper, so it gives no probabilities.")
        : double.IsFinite(value) ? Scalar.Edge(this, value)
        : value;

    internal ScalarFamily Scalar =>
        Family as ScalarFamily
        ?? throw new EvidenceException(
            $"Prior.{this} {(Family is FixedFamily ? "has no spread" : "has several components")}; "
                + "a prior of one number is needed here."
        );
}
