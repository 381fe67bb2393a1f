namespace Evidence.Models;

/// <summary>Arguments: shape, scale. (x/scale)^shape is a standard exponential variable.</summary>
internal class WeibullFamily : ScalarFamily
{
    public static readonly WeibullFamily Instance = new();

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("Weibull", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) =>
        KeepPositive(prior.Second * Math.Pow(-StandardNormal.LogBelow(-normal), 1 / prior.First));

    public override double ToNormal(in Prior prior, double value) =>
        -NormalQuantile.OfLog(-Math.Pow(Math.Max(value, 0) / prior.Second, prior.First));

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Weibull(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.Second * Node.Pow(-Special.NormalLogBelow.Of(-normal), 1 / prior.First);

    public override Node Edge(PriorNodes prior, Node value) =>
        Special.NormalOfLogAbove.Of(-Node.Pow(value / prior.Second, prior.First));

    public override LocationScale? LawOf(PriorNodes prior) =>
        new(
            Node.Log(prior.Second) + QuantileNodes.LogGammaMean(1) / prior.First,
            Node.Sqrt(QuantileNodes.LogGammaVariance(1)) / prior.First
        );
}

/// <summary>Arguments: 2, √2 σ, σ: those of the Weibull law that it is, and then its own.</summary>
internal sealed class RayleighFamily : WeibullFamily
{
    public static new readonly RayleighFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Rayleigh", prior.Third);
}

/// <summary>
/// Arguments: exponent, low, high. With k = exponent + 1 and b the bound where the mass of ln x lies, k ln(b/x) is a
/// standard exponential variable, cut off at |k| ln(high/low).
/// </summary>
internal sealed class PowerLawFamily : ScalarFamily
{
    public static readonly PowerLawFamily Instance = new();

    /// <summary>Stands for k = 0, where the formulas are 0/0 and their limit is log-uniform.</summary>
    private const double NearlyZero = 1e-100;

    public override bool IsFlat => true;

    public override string Describe(in Prior prior) => Call("PowerLaw", prior.First, prior.Second, prior.Third);

    public override double FromNormal(in Prior prior, double normal)
    {
        (double power, double bound, double width) = ShapeOf(prior);
        double outwards = power > 0 ? -normal : normal,
            passed = -StandardNormal.Below(outwards) * LogSpace.ExpMinusOne(-width);
        double distance =
            passed < 0.5
                ? -LogSpace.LogOnePlus(-passed)
                : -LogSpace.Add(StandardNormal.LogBelow(-outwards), StandardNormal.LogBelow(outwards) - width);
        return KeepPositive(Math.Clamp(bound * Math.Exp(-distance / power), prior.Second, prior.Third));
    }

    public override double ToNormal(in Prior prior, double value)
    {
        if (value <= prior.Second || value >= prior.Third)
            return value <= prior.Second ? double.NegativeInfinity : double.PositiveInfinity;
        (double power, double bound, double width) = ShapeOf(prior);
        double distance = power * Math.Log(bound / value),
            logMass = LogSpace.Complement(-width),
            logNear = LogSpace.Complement(-distance) - logMass,
            logFar = LogSpace.Complement(distance - width) - distance - logMass;
        return power > 0 ? NormalQuantile.OfTails(logFar, logNear) : NormalQuantile.OfTails(logNear, logFar);
    }

    public override double LogDensity(in Prior prior, double value)
    {
        (double power, double bound, double width) = ShapeOf(prior);
        return value < prior.Second || value > prior.Third || value == 0
            ? double.NegativeInfinity
            : Math.Log(Math.Abs(power))
                - LogSpace.Complement(-width)
                + power * (Math.Log(value) - Math.Log(bound))
                - Math.Log(value);
    }

    private static (double Power, double Bound, double Width) ShapeOf(in Prior prior)
    {
        double power = prior.First == -1 ? NearlyZero : prior.First + 1;
        return (
            power,
            power > 0 ? prior.Third : prior.Second,
            Math.Abs(power) * (Math.Log(prior.Third) - Math.Log(prior.Second))
        );
    }
}

/// <summary>Arguments: knee, high, ln(1 + high/knee). ln(1 + x/knee) is uniform.</summary>
internal sealed class ModifiedJeffreysFamily : ScalarFamily
{
    public static readonly ModifiedJeffreysFamily Instance = new();

    public override bool IsFlat => true;

    public override string Describe(in Prior prior) => Call("ModifiedJeffreys", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) =>
        Math.Min(KeepPositive(prior.First * LogSpace.ExpMinusOne(OfLogarithm(prior).FromNormal(normal))), prior.Second);

    public override double ToNormal(in Prior prior, double value) =>
        OfLogarithm(prior).ToNormal(LogSpace.LogOnePlus(Math.Max(value, 0) / prior.First));

    public override double LogDensity(in Prior prior, double value) =>
        value < 0 || value > prior.Second ? double.NegativeInfinity : -Math.Log((value + prior.First) * prior.Third);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First * Special.ExpMinusOne.Of(prior.Third * Special.NormalBelow(normal));

    private static Prior OfLogarithm(in Prior prior) => new(UniformFamily.Instance, 0, prior.Third);
}
