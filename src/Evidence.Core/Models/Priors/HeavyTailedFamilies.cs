using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Evidence.Models;

/// <summary>Arguments: location, scale. The tail beyond x is atan(1/x)/π.</summary>
internal sealed class CauchyFamily : ScalarFamily
{
    public static readonly CauchyFamily Instance = new();

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("Cauchy", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) =>
        Math.Abs(normal) < StandardNormal.Middle
            ? prior.First + prior.Second * Math.Tan(Math.PI * StandardNormal.PastHalf(normal))
            : KeepFinite(
                prior.First
                    + Math.CopySign(prior.Second / Math.Tan(Math.PI * StandardNormal.Below(-Math.Abs(normal))), normal)
            );

    public override double ToNormal(in Prior prior, double value) =>
        Math.Abs(value - prior.First) < prior.Second
            ? NormalQuantile.Centre(Math.Atan2(value - prior.First, prior.Second) / Math.PI)
            : Math.CopySign(
                NormalQuantile.Of(Math.Atan2(prior.Second, Math.Abs(value - prior.First)) / Math.PI),
                value - prior.First
            );

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Cauchy(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First + prior.Second * MapOf(Prior.Cauchy(0, 1)).Of(normal);

    public override (Node Value, Node LogDensity) Standardised(PriorNodes prior, Node variable) =>
        (prior.First + prior.Second * variable, -Math.Log(Math.PI) - Node.Log(1 + variable * variable));

    public override LocationScale? LawOf(PriorNodes prior) => new(prior.First, prior.Second);
}

/// <summary>Argument: scale. The map is tan(πp/2), and the upper half is the reciprocal of the lower.</summary>
internal sealed class HalfCauchyFamily : ScalarFamily
{
    public static readonly HalfCauchyFamily Instance = new();

    /// <summary>The standard deviation of its logarithm.</summary>
    private const double LogSd = Math.PI / 2;

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("HalfCauchy", prior.First);

    public override double FromNormal(in Prior prior, double normal)
    {
        double small = Math.Tan(0.5 * Math.PI * StandardNormal.Below(-Math.Abs(normal)));
        return KeepPositive(normal <= 0 ? prior.First * small : prior.First / small);
    }

    public override double ToNormal(in Prior prior, double value) =>
        value <= prior.First
            ? NormalQuantile.Of(2 * Math.Atan2(Math.Max(value, 0), prior.First) / Math.PI)
            : -NormalQuantile.Of(2 * Math.Atan2(prior.First, value) / Math.PI);

    public override double LogDensity(in Prior prior, double value) =>
        value < 0 ? double.NegativeInfinity : Math.Log(2) + Evidence.LogDensity.Cauchy(value, 0, prior.First);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First * MapOf(Prior.HalfCauchy(1)).Of(normal);

    public override LocationScale? LawOf(PriorNodes prior) => new(Node.Log(prior.First), LogSd);
}

/// <summary>Arguments: freedom, location, scale. ν/t² is the odds of a Beta(ν/2, ½) variable.</summary>
internal sealed class StudentTFamily : WideFamily
{
    public static readonly StudentTFamily Instance = new();

    /// <summary>The step of a central difference in the degrees of freedom, as a fraction of them.</summary>
    private const double FreedomStep = 1e-4;

    /// <summary>The map for location 0 and scale 1, of the degrees of freedom and the coordinate.</summary>
    private static readonly WideFunction Standard = new(
        1,
        (x, value) => value[0] = Instance.FromNormal(new PriorLanes(QuantileNodes.Valid(x[0]), 0, 1), x[1]),
        StandardPartials
    );

    public override string Describe(in Prior prior) => Call("StudentT", prior.First, prior.Second, prior.Third);

    [MethodImpl(Simd.Hot)]
    public override Wide FromNormal(in PriorLanes prior, Wide normal)
    {
        Wide logOutside = Math.Log(2) + LogConcaveLaw.NormalTails(-Wide.Abs(normal)).LogBelow,
            isCentre = Wide.GreaterThan(logOutside, -1e-15);
        logOutside = Wide.Select(isCentre, -1, logOutside);
        Wide logOdds = Law(prior).FromTails(logOutside, WideMath.LogComplement(logOutside), 0),
            size = prior.Third * Wide.Sqrt(prior.First) * WideMath.Exp(-0.5 * logOdds),
            value = prior.Second + Wide.AndNot(Wide.Select(Wide.LessThan(normal, 0), -size, size), isCentre);
        return Wide.Min(Wide.Max(value, -Largest), Largest);
    }

    protected override void ToNormal(in PriorLanes prior, Wide values, Span<double> normal)
    {
        Wide gap = values - prior.Second,
            logOdds = LogOfPositive(prior.First) - 2 * LogOfPositive(Wide.Abs(gap) / prior.Third),
            logOutside = Law(prior).At(logOdds, Wide.IsZero(0)).LogBelow;
        for (int i = 0; i < normal.Length; i++)
            normal[i] = Math.CopySign(NormalQuantile.OfLog(logOutside[i] - Math.Log(2)), gap[i]);
    }

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.StudentT(value, prior.First, prior.Second, prior.Third);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.Second + prior.Third * GraphBuilder.Call(Standard, [prior.First, normal])[0];

    public override LocationScale? LawOf(PriorNodes prior) => new(prior.Second, prior.Third);

    public override (Node Value, Node LogDensity) Standardised(PriorNodes prior, Node variable) =>
        (prior.Second + prior.Third * variable, StandardLogDensity(Node.Min(prior.First, LargestExactShape), variable));

    private static Node StandardLogDensity(Node freedom, Node value) =>
        -Special.LogBeta(0.5 * freedom, 0.5)
        - 0.5 * Node.Log(freedom)
        - 0.5 * (freedom + 1) * Node.Log(1 + value * value / freedom);

    private static Node[] StandardPartials(Node[] arguments, Node value)
    {
        Node freedom = arguments[0],
            normal = arguments[1],
            step = FreedomStep * freedom,
            above = GraphBuilder.Call(Standard, [freedom + step, normal])[0],
            below = GraphBuilder.Call(Standard, [freedom - step, normal])[0],
            logDensity = StandardLogDensity(freedom, value);
        return [(above - below) / (2 * step), Node.Exp(Special.NormalLogDensity(normal) - logDensity)];
    }

    private static LogitBetaLaw Law(in PriorLanes prior)
    {
        Span<double> logBetas = stackalloc double[Wide.Count];
        for (int i = 0; i < Wide.Count; i++)
            logBetas[i] =
                i > 0 && prior.First[i] == prior.First[i - 1]
                    ? logBetas[i - 1]
                    : SpecialFunctions.BetaLn(prior.First[i] / 2, 0.5);
        return new(prior.First / 2, 0.5, Wide.Load(logBetas));
    }
}

/// <summary>Arguments: location, scale. The tail beyond x is e⁻ˣ/2.</summary>
internal sealed class LaplaceFamily : ScalarFamily
{
    public static readonly LaplaceFamily Instance = new();

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("Laplace", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal)
    {
        double size = Math.Abs(normal),
            logOutside = size < StandardNormal.Middle
                ? LogSpace.LogOnePlus(-2 * StandardNormal.PastHalf(size))
                : Math.Log(2) + StandardNormal.LogBelow(-size);
        return prior.First + prior.Second * Math.CopySign(logOutside, normal);
    }

    public override double ToNormal(in Prior prior, double value)
    {
        double size = Math.Abs(value - prior.First) / prior.Second;
        return Math.CopySign(
            size < 1
                ? NormalQuantile.Centre(-0.5 * LogSpace.ExpMinusOne(-size))
                : NormalQuantile.OfLog(-size - Math.Log(2)),
            value - prior.First
        );
    }

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Laplace(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First + prior.Second * MapOf(Prior.Laplace(0, 1)).Of(normal);

    public override LocationScale? LawOf(PriorNodes prior) => new(prior.First, Math.Sqrt(2) * prior.Second);
}
