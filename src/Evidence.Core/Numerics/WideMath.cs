using System.Runtime.CompilerServices;
using static Evidence.Numerics.Wide;

namespace Evidence.Numerics;

/// <summary>
/// Elementary functions in each lane. They have no branch, unlike those of <see cref="Simd"/> and of the runtime, so a
/// number gives the same bits whatever its neighbours are.
/// </summary>
internal static class WideMath
{
    // The compiler gives up on a method into which too much is inlined.
    private const MethodImplOptions Called = Simd.Hot | MethodImplOptions.NoInlining;

    // π in parts, the first with so few bits that its multiples are exact.
    private const double PiHigh = 3.1415926218032837,
        PiMiddle = 3.1786509424591713e-8,
        PiLow = 1.2246467991473532e-16;

    // ln 2 in two parts, the first with so few bits that its multiples are exact.
    private const double LogTwoHigh = 0.693145751953125,
        LogTwoLow = 1.4286068203094173e-6;

    /// <summary>Adding 1.5 × 2⁵² rounds to a whole number, and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744.0;

    [MethodImpl(Called)]
    public static Wide Exp(in Wide value) => InlineExp(value);

    [MethodImpl(Called)]
    public static Wide Log(in Wide value) => InlineLog(value);

    /// <summary>2ᵏ times a Taylor series, flushed to zero below e⁻⁷⁰⁸.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide InlineExp(Wide value)
    {
        Wide shifted = MultiplyAdd(value, 1.4426950408889634, Rounder + 1023),
            whole = shifted - (Rounder + 1023),
            rest = MultiplyAdd(whole, -LogTwoHigh, value);
        rest = MultiplyAdd(whole, -LogTwoLow, rest);
        Wide power = MultiplyAdd(ExpRatio(rest), rest, 1) * ShiftBitsLeft(shifted, 52);
        power = Select(GreaterThan(value, 709), double.PositiveInfinity, power);
        return AndNot(power, LessThan(value, -708));
    }

    /// <summary>k ln 2 + 2 artanh((m − 1)/(m + 1)), for the m within √2 of 1.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide InlineLog(Wide value)
    {
        const double Lift = 18446744073709551616.0; // 2⁶⁴, which makes a subnormal number normal
        const double RootHalf = 0.7071067811865476;
        Wide isTiny = LessThan(value, 1e-300),
            lifted = Select(isTiny, value * Lift, value),
            exponent = ShiftBitsRight(SubtractBits(lifted, RootHalf), 52),
            near = SubtractBits(lifted, ShiftBitsLeft(exponent, 52)),
            whole = Rounder - SubtractBits(Rounder, exponent) - (isTiny & 64),
            ratio = (near - 1) / (near + 1),
            log = whole * LogTwoHigh + MultiplyAdd(ratio, ArtanhRatio(ratio * ratio), whole * LogTwoLow);
        log = Select(LessThan(value, double.PositiveInfinity), log, value);
        log = Select(LessThanOrEqual(value, 0), double.NegativeInfinity, log);
        return log | LessThan(value, 0); // All bits set is a NaN.
    }

    /// <summary>ln(1 + x) for x > −1, with the rounding of 1 + x added back.</summary>
    [MethodImpl(Called)]
    public static Wide LogOnePlus(in Wide value)
    {
        Wide sum = 1 + value;
        return InlineLog(sum) + (value - (sum - 1)) / sum;
    }

    /// <summary>
    /// ln(1 + x) for x from 0 to 1: 2 artanh(x/(x + 2)), or ln 2 + 2 artanh((x − 1)/(x + 3)) above √2 − 1.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static Wide LogOnePlusFraction(Wide value)
    {
        Wide halvings = GreaterThan(value, 0.41421356) & 1,
            ratio = (value - halvings) / (value + halvings + 2);
        return MultiplyAdd(ratio, ArtanhRatio(ratio * ratio), halvings * (LogTwoHigh + LogTwoLow));
    }

    /// <summary>A Taylor series, after taking out the nearest multiple of π.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide Sin(Wide value, double halfTurns)
    {
        Wide shifted = MultiplyAdd(value, 1 / Math.PI, halfTurns) + Rounder,
            turns = shifted - Rounder - halfTurns,
            rest = MultiplyAdd(turns, -PiHigh, value);
        rest = MultiplyAdd(turns, -PiLow, MultiplyAdd(turns, -PiMiddle, rest));
        Wide square = rest * rest,
            series = -1 / 121645100408832000.0;
        series = Horner(square, series, 1 / 355687428096000.0, -1 / 1307674368000.0, 1 / 6227020800.0);
        series = Horner(square, series, -1 / 39916800.0, 1 / 362880.0, -1 / 5040.0);
        series = Horner(square, series, 1 / 120.0, -1 / 6.0, 1);
        return (rest * series) ^ ShiftBitsLeft(shifted, 63); // An odd multiple changes the sign.
    }

    /// <summary>Pr(Z ≤ value).</summary>
    [MethodImpl(Called)]
    public static Wide NormalBelow(in Wide value)
    {
        Wide tail = InlineExp(value * value * -0.5) * NormalTailRatio(Abs(value));
        return Select(LessThanOrEqual(value, 0), tail, 1 - tail);
    }

    /// <summary>e^(x²/2) Pr(Z > x), for x ≥ 0.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide NormalTailRatio(Wide size)
    {
        Wide inverse = 1 / (size + StandardNormal.TailPivot),
            argument = 1 - inverse * (2 * StandardNormal.TailPivot),
            square = argument * argument,
            odd = 0,
            even = 0;
        ReadOnlySpan<double> coefficients = StandardNormal.ScaledTail;
        for (int i = 1; i < coefficients.Length; i += 2)
        {
            odd = MultiplyAdd(odd, square, coefficients[i - 1]);
            even = MultiplyAdd(even, square, coefficients[i]);
        }
        return MultiplyAdd(odd, argument, even) * inverse;
    }

    /// <summary>ln(1 − eˣ); −∞ unless x is negative.</summary>
    [MethodImpl(Called)]
    public static Wide LogComplement(in Wide value)
    {
        Wide isNear = GreaterThan(value, -0.34),
            power = Exp(value),
            rest = Select(isNear, Max(-value * ExpRatio(value), 0), 1 - power);
        return Log(rest) + AndNot((1 - rest - power) / rest, isNear);
    }

    /// <summary>2 artanh(x)/x by its Taylor series in x², in two halves, for x within 0.172 of 0.</summary>
    [MethodImpl(Simd.Inline)]
    private static Wide ArtanhRatio(Wide square)
    {
        Wide fourth = square * square,
            even = MultiplyAdd(Horner(fourth, 2 / 17.0, 2 / 13.0, 2 / 9.0, 2 / 5.0), fourth, 2),
            odd = MultiplyAdd(Horner(fourth, 2 / 19.0, 2 / 15.0, 2 / 11.0, 2 / 7.0), fourth, 2 / 3.0);
        return MultiplyAdd(odd, square, even);
    }

    /// <summary>(eˣ − 1)/x by its Taylor series, for x within ½ ln 2 of 0.</summary>
    [MethodImpl(Simd.Inline)]
    private static Wide ExpRatio(Wide value)
    {
        Wide square = value * value,
            even = Horner(square, 1 / 6227020800.0, 1 / 39916800.0, 1 / 362880.0, 1 / 5040.0),
            odd = Horner(square, 1 / 87178291200.0, 1 / 479001600.0, 1 / 3628800.0, 1 / 40320.0);
        even = Horner(square, even, 1 / 120.0, 1 / 6.0, 1);
        odd = Horner(square, odd, 1 / 720.0, 1 / 24.0, 0.5);
        return MultiplyAdd(odd, value, even);
    }

    /// <summary>Three more steps of Horner's rule.</summary>
    [MethodImpl(Simd.Inline)]
    private static Wide Horner(Wide value, Wide total, double first, double second, double third)
    {
        total = MultiplyAdd(total, value, first);
        total = MultiplyAdd(total, value, second);
        return MultiplyAdd(total, value, third);
    }

    /// <summary>ln Γ(x) for positive x, by Stirling's series at x + 8 and the recurrence down from there.</summary>
    [MethodImpl(Simd.Hot)]
    public static Wide LogGamma(in Wide value)
    {
        Wide isSmall = LessThan(value, 8),
            ends = value * (value + 7),
            rising = Select(isSmall, ends * (ends + 6) * (ends + 10) * (ends + 12), 1),
            z = Select(isSmall, value + 8, value),
            r = 1 / z,
            square = r * r,
            series = Horner(square, 1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680);
        series = Horner(square, series, 1.0 / 1260, -1.0 / 360, 1.0 / 12);
        return (z - 0.5) * (InlineLog(z) - 1) + (StandardNormal.LogConstant - 0.5) + r * series - InlineLog(rising);
    }
}
