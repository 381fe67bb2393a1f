using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>Argument: rate.</summary>
internal sealed class ExponentialFamily : ScalarFamily
{
    public static readonly ExponentialFamily Instance = new();

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("Exponential", prior.First);

    public override double FromNormal(in Prior prior, double normal) =>
        KeepPositive(-StandardNormal.LogBelow(-normal) / prior.First);

    public override double ToNormal(in Prior prior, double value) =>
        -NormalQuantile.OfLog(-prior.First * Math.Max(value, 0));

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Exponential(value, prior.First);

    public override Node FromNormal(PriorNodes prior, Node normal) => -Special.NormalLogBelow.Of(-normal) / prior.First;

    public override Node Edge(PriorNodes prior, Node value) => Special.NormalOfLogAbove.Of(-prior.First * value);

    public override LocationScale? LawOf(PriorNodes prior) =>
        new(QuantileNodes.LogGammaMean(1) - Node.Log(prior.First), Node.Sqrt(QuantileNodes.LogGammaVariance(1)));
}

/// <summary>Arguments: shape, rate, ln Γ(shape).</summary>
internal sealed class GammaFamily : WideFamily
{
    public static readonly GammaFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Gamma", prior.First, prior.Second);

    [MethodImpl(Simd.Hot)]
    public override Wide FromNormal(in PriorLanes prior, Wide normal) =>
        KeepPositive(
            WideMath.Exp(new LogGammaLaw(prior.First, prior.Third).FromNormal(normal) - LogOfPositive(prior.Second))
        );

    protected override void ToNormal(in PriorLanes prior, Wide values, Span<double> normal) =>
        LogConcaveLaw.ToNormal(
            new LogGammaLaw(prior.First, prior.Third),
            LogOfPositive(values) + LogOfPositive(prior.Second),
            normal
        );

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Gamma(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        ExpKeptPositive(QuantileNodes.LogGamma(prior.First, normal) - Node.Log(prior.Second));

    public override (Node Value, Node LogDensity) Standardised(PriorNodes prior, Node variable)
    {
        (Node log, Node logDensity) = StandardisedLog(prior.First, variable);
        return (ExpKeptPositive(log - Node.Log(prior.Second)), logDensity);
    }

    /// <summary>ln X for X ~ Gamma(a, 1), as ln a + variable/√a.</summary>
    public static (Node Log, Node LogDensity) StandardisedLog(Node shape, Node variable)
    {
        Node exact = Node.Min(shape, LargestExactShape),
            offset = variable / Node.Sqrt(exact),
            constant = (exact - 0.5) * Node.Log(exact) - Special.LogGamma.Of(exact);
        return (Node.Log(shape) + offset, exact * (offset - Node.Exp(offset)) + constant);
    }

    public override LocationScale? LawOf(PriorNodes prior) =>
        new(
            QuantileNodes.LogGammaMean(prior.First) - Node.Log(prior.Second),
            Node.Sqrt(QuantileNodes.LogGammaVariance(prior.First))
        );
}

/// <summary>Arguments: shape, scale, ln Γ(shape).</summary>
internal sealed class InverseGammaFamily : WideFamily
{
    public static readonly InverseGammaFamily Instance = new();

    public override string Describe(in Prior prior) => Call("InverseGamma", prior.First, prior.Second);

    [MethodImpl(Simd.Hot)]
    public override Wide FromNormal(in PriorLanes prior, Wide normal) =>
        KeepPositive(
            WideMath.Exp(LogOfPositive(prior.Second) - new LogGammaLaw(prior.First, prior.Third).FromNormal(-normal))
        );

    protected override void ToNormal(in PriorLanes prior, Wide values, Span<double> normal)
    {
        LogConcaveLaw.ToNormal(
            new LogGammaLaw(prior.First, prior.Third),
            LogOfPositive(prior.Second) - LogOfPositive(values),
            normal
        );
        foreach (ref double coordinate in normal)
            coordinate = -coordinate;
    }

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.InverseGamma(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        ExpKeptPositive(Node.Log(prior.Second) - QuantileNodes.LogGamma(prior.First, -normal));

    public override (Node Value, Node LogDensity) Standardised(PriorNodes prior, Node variable)
    {
        (Node log, Node logDensity) = GammaFamily.StandardisedLog(prior.First, variable);
        return (ExpKeptPositive(Node.Log(prior.Second) - log), logDensity);
    }

    public override LocationScale? LawOf(PriorNodes prior) =>
        new(
            Node.Log(prior.Second) - QuantileNodes.LogGammaMean(prior.First),
            Node.Sqrt(QuantileNodes.LogGammaVariance(prior.First))
        );
}
