using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace Evidence.Models;

/// <summary>Density sin(θ)/2 on (0, π), whose distribution function is sin²(θ/2).</summary>
internal sealed class SineFamily : ScalarFamily
{
    public static readonly SineFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Sine");

    public override double FromNormal(in Prior prior, double normal)
    {
        double fromPole = 2 * Math.Asin(Math.Exp(0.5 * StandardNormal.LogBelow(-Math.Abs(normal))));
        return normal <= 0 ? KeepPositive(fromPole) : Math.Min(Math.PI - fromPole, Math.BitDecrement(Math.PI));
    }

    public override double ToNormal(in Prior prior, double value)
    {
        double fromPole = Math.Max(Math.Min(value, Math.PI - value), 0);
        return Math.CopySign(NormalQuantile.OfLog(2 * Math.Log(Math.Sin(0.5 * fromPole))), value - 0.5 * Math.PI);
    }

    public override double LogDensity(in Prior prior, double value) =>
        value is < 0 or > Math.PI ? double.NegativeInfinity : Math.Log(0.5 * Math.Sin(value));
}

/// <summary>
/// Arguments: mean, concentration κ, ln of the integral of exp(−2κ sin²(t/2)) round the circle. The values lie within
/// half a turn of the mean. A tail has no closed form, so it is found by quadrature.
/// </summary>
internal sealed class VonMisesFamily : ScalarFamily
{
    public static readonly VonMisesFamily Instance = new();

    /// <summary>
    /// Up to this concentration the density at the seam is over e⁻¹⁰ of its peak, so a posterior may well cross it.
    /// </summary>
    public const double MostDiffuse = 5;

    /// <summary>A tail is integrated until its log density has fallen by this much, and the rest is rounding.</summary>
    private const double Fall = 36;

    /// <summary>From here three terms of the asymptotic series of I₀ are good to 1e-13.</summary>
    private const double Asymptotic = 1e4;

    private static readonly GaussLegendreRule Rule = new(0, 1, 32);
    private static readonly double[] Places = Rule.Abscissas,
        Weights = Rule.Weights;

    /// <summary>The map about a mean of 0, of the concentration and the coordinate.</summary>
    private static readonly ScalarFunction Centred = new(x => Prior.VonMises(0, x[0]).FromNormal(x[1]));

    /// <summary>ln(2π e^(−κ) I₀(κ)).</summary>
    public static double LogConstant(double concentration) =>
        concentration < Asymptotic
            ? Math.Log(Math.Tau * SpecialFunctions.BesselIScaled(0, concentration))
            : 0.5 * Math.Log(Math.Tau / concentration) + (1 + 0.5 / concentration) / (8 * concentration);

    public override string Describe(in Prior prior) => Call("VonMises", prior.First, prior.Second);

    public override Circle? CircleOf(in Prior prior) => new(prior.First - Math.PI, prior.First + Math.PI);

    public override double FromNormal(in Prior prior, double normal)
    {
        // 2√κ sin(t/2) is nearly normal for a large κ, and t is nearly uniform for a small one.
        double size = Math.Abs(normal),
            uniform = Math.PI * (1 - 2 * StandardNormal.Below(-size)),
            peaked = 2 * Math.Asin(Math.Min(0.5 * size / Math.Sqrt(prior.Second), 1)),
            end = Math.BitDecrement(Math.PI);
        Prior centred = new(this, 0, prior.Second, prior.Third);
        return prior.First
            + Math.CopySign(Invert(centred, size, Math.Min(Math.Min(uniform, peaked), end), 0, end), normal);
    }

    public override double ToNormal(in Prior prior, double value)
    {
        double distance = Math.Min(Math.Abs(value - prior.First), Math.PI),
            sineSquared = SineSquared(distance),
            end = 2 * Math.Asin(Math.Sqrt(Math.Min(sineSquared + 0.5 * Fall / prior.Second, 1))),
            width = Math.Max(end - distance, 0),
            mean = 0;
        for (int i = 0; i < Places.Length; i++)
            mean +=
                Weights[i] * Math.Exp(-2 * prior.Second * (SineSquared(distance + width * Places[i]) - sineSquared));
        double logTail = Math.Log(width * mean) - 2 * prior.Second * sineSquared - prior.Third;
        return Math.CopySign(NormalQuantile.OfLog(logTail), value - prior.First);
    }

    public override double LogDensity(in Prior prior, double value) =>
        value < prior.First - Math.PI || value > prior.First + Math.PI
            ? double.NegativeInfinity
            : -2 * prior.Second * SineSquared(value - prior.First) - prior.Third;

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First
        + (
            prior.Second.IsConstant
                ? MapOf(Prior.VonMises(0, prior.Second.Factor)).Of(normal)
                : Centred.Of(prior.Second, normal)
        );

    /// <summary>sin²(t/2), which is (1 − cos t)/2 without its rounding.</summary>
    private static double SineSquared(double angle)
    {
        double sine = Math.Sin(0.5 * angle);
        return sine * sine;
    }
}
