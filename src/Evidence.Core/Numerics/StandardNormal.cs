using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

/// <summary>The standard normal law, with full relative accuracy in both tails.</summary>
internal static class StandardNormal
{
    /// <summary>ln √(2π).</summary>
    public const double LogConstant = 0.9189385332046728;

    /// <summary>
    /// Beyond this coordinate a tail's probability underflows, so a map that has a bound has reached it.
    /// </summary>
    public const double Farthest = 37;

    /// <summary>Within this of 0, Pr(Z ≤ x) − ½ is taken from its series.</summary>
    public const double Middle = 1e-3;

    /// <summary>The point that the argument of <see cref="ScaledTail"/> maps to 0.</summary>
    public const double TailPivot = 5;

    // (x + 5) e^(x²/2) Pr(Z > x) as a polynomial in (x − 5)/(x + 5): a Chebyshev fit on x ≥ 0, good to 5e-16.
    public static ReadOnlySpan<double> ScaledTail =>
        [
            5.392100173813092e-10,
            4.947336669726478e-09,
            -5.202503225073669e-09,
            -5.711796434987178e-08,
            3.6240290289274555e-08,
            4.1962366223156837e-07,
            -3.3160315902959126e-07,
            -2.757305876450297e-06,
            3.978326243548298e-06,
            1.6674640405053982e-05,
            -4.976197383820408e-05,
            -5.937344603000179e-05,
            0.0005448988931801902,
            -0.0007978698884942293,
            -0.0029933767497392827,
            0.02079506686107183,
            -0.06911863870764244,
            0.16502036616646917,
            -0.3135331566712685,
            0.4953056159700742,
            -0.665382502890057,
            0.7691930497500625,
        ];

    public static double LogDensity(double value) => -0.5 * value * value - LogConstant;

    /// <summary>ln of the joint density of independent standard normals.</summary>
    public static double LogDensity(ReadOnlySpan<double> values) =>
        -0.5 * Simd.Dot(values, values) - values.Length * LogConstant;

    /// <summary>Pr(Z ≤ value).</summary>
    public static double Below(double value)
    {
        double tail = Math.Exp(-0.5 * value * value) * TailRatio(Math.Abs(value));
        return value <= 0 ? tail : 1 - tail;
    }

    /// <summary>
    /// Pr(Z ≤ value) − ½ by its series, for a value within <see cref="Middle"/> of 0, where subtracting would lose
    /// digits.
    /// </summary>
    public static double PastHalf(double value) =>
        value * (0.3989422804014327 - value * value * (0.06649038006690545 - value * value * 0.009973557010035817));

    /// <summary>ln Pr(Z ≤ value).</summary>
    public static double LogBelow(double value) =>
        value <= 0 ? -0.5 * value * value + Math.Log(TailRatio(-value)) : LogSpace.LogOnePlus(-Below(-value));

    /// <summary>ln Pr(low &lt; Z ≤ high).</summary>
    public static double LogBetween(double low, double high) =>
        low > 0 ? LogBetween(-high, -low) : LogSpace.Subtract(LogBelow(high), LogBelow(low));

    /// <summary>Pr(Z > |value|) in each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> NearerTail(Vector<double> value)
    {
        Vector<double> size = Vector.Abs(value),
            pivot = new(TailPivot),
            inverse = Vector<double>.One / (size + pivot);
        return Simd.Exp(-0.5 * size * size) * Simd.Polynomial((size - pivot) * inverse, ScaledTail) * inverse;
    }

    /// <summary>e^(x²/2) Pr(Z > x), for x ≥ 0.</summary>
    private static double TailRatio(double size)
    {
        double inverse = 1 / (size + TailPivot),
            argument = 1 - 2 * TailPivot * inverse,
            total = 0;
        foreach (double coefficient in ScaledTail)
            total = total * argument + coefficient;
        return total * inverse;
    }
}
