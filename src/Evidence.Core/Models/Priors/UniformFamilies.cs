using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>
/// Arguments: low, high. Values are measured from the nearer bound, which they never reach, or from the middle.
/// </summary>
internal class UniformFamily : ScalarFamily
{
    public static readonly UniformFamily Instance = new();

    public override bool IsFlat => true;

    public override string Describe(in Prior prior) => Call("Uniform", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal)
    {
        if (Math.Abs(normal) < StandardNormal.Middle)
            return Midpoint(prior) + (prior.Second - prior.First) * StandardNormal.PastHalf(normal);
        double gap = (prior.Second - prior.First) * StandardNormal.Below(-Math.Abs(normal));
        return normal <= 0
            ? prior.First + Math.Max(gap, LeastGap(prior.First))
            : prior.Second - Math.Max(gap, LeastGap(prior.Second));
    }

    [MethodImpl(Simd.Hot)]
    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        Simd.Map(normal, values, new Lanes(prior.First, prior.Second, LeastGap(prior.First), LeastGap(prior.Second)));
        for (int i = 0; i < normal.Length; i++)
            if (Math.Abs(normal[i]) < StandardNormal.Middle)
                values[i] = FromNormal(prior, normal[i]);
    }

    public override double ToNormal(in Prior prior, double value) =>
        (value - Midpoint(prior)) / (prior.Second - prior.First) is > -0.25 and < 0.25 and double offset
            ? NormalQuantile.Centre(offset)
        : value - prior.First <= prior.Second - value
            ? NormalQuantile.Of(Math.Max(value - prior.First, 0) / (prior.Second - prior.First))
        : -NormalQuantile.Of(Math.Max(prior.Second - value, 0) / (prior.Second - prior.First));

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Uniform(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First + (prior.Second - prior.First) * Special.NormalBelow(normal);

    private static double Midpoint(in Prior prior) => 0.5 * prior.First + 0.5 * prior.Second;

    private static double LeastGap(double bound) =>
        Math.Max(Math.BitIncrement(Math.Abs(bound)) - Math.Abs(bound), Smallest);

    private readonly struct Lanes(double low, double high, double lowGap, double highGap) : ILaneFunction
    {
        [MethodImpl(Simd.Inline)]
        public Vector<double> Apply(Vector<double> value)
        {
            Vector<double> gap = (high - low) * StandardNormal.NearerTail(value);
            return Vector.ConditionalSelect(
                Vector.LessThanOrEqual(value, Vector<double>.Zero),
                new Vector<double>(low) + Vector.MaxNative(gap, new Vector<double>(lowGap)),
                new Vector<double>(high) - Vector.MaxNative(gap, new Vector<double>(highGap))
            );
        }
    }
}

/// <summary>Arguments: low, high.</summary>
internal sealed class LogUniformFamily : ScalarFamily
{
    public static readonly LogUniformFamily Instance = new();

    public override bool IsFlat => true;

    public override string Describe(in Prior prior) => Call("LogUniform", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) =>
        Math.Clamp(Math.Exp(OfLogarithm(prior).FromNormal(normal)), prior.First, prior.Second);

    public override double ToNormal(in Prior prior, double value) => OfLogarithm(prior).ToNormal(LogOfPositive(value));

    public override double LogDensity(in Prior prior, double value) =>
        value > 0 ? OfLogarithm(prior).LogDensity(Math.Log(value)) - Math.Log(value) : double.NegativeInfinity;

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        Node.Exp(
            UniformFamily.Instance.FromNormal(new PriorNodes(Node.Log(prior.First), Node.Log(prior.Second), 0), normal)
        );

    private static Prior OfLogarithm(in Prior prior) =>
        new(UniformFamily.Instance, Math.Log(prior.First), Math.Log(prior.Second));
}

/// <summary>
/// Arguments: low, high. Each whole number owns one cell of a uniform variable, and maps back to its middle.
/// </summary>
internal sealed class DiscreteUniformFamily : ScalarFamily
{
    public static readonly DiscreteUniformFamily Instance = new();

    public override bool IsFlat => true;

    public override bool IsDiscrete => true;

    public override string Describe(in Prior prior) => Call("DiscreteUniform", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) =>
        Math.Min(prior.First + Math.Floor(Cells(prior) * StandardNormal.Below(normal)), prior.Second);

    public override double ToNormal(in Prior prior, double value) =>
        double.IsInteger(value)
            ? NormalQuantile.Of(Math.Clamp((value - prior.First + 0.5) / Cells(prior), 0, 1))
            : double.NaN;

    public override double LogDensity(in Prior prior, double value) =>
        double.IsInteger(value) && value >= prior.First && value <= prior.Second
            ? -Math.Log(Cells(prior))
            : double.NegativeInfinity;

    public override double Edge(in Prior prior, double value) =>
        NormalQuantile.Of(Math.Clamp((Math.Floor(value) - prior.First + 1) / Cells(prior), 0, 1));

    private static double Cells(in Prior prior) => prior.Second - prior.First + 1;
}
