using System.Runtime.CompilerServices;
using static Evidence.Numerics.Wide;
using static Evidence.Numerics.WideMath;

namespace Evidence.Numerics;

/// <summary>
/// A law at a point in each lane: the logs of both tails and of the density, and the slope of the last.
/// </summary>
internal readonly record struct LawAtPoint(Wide LogBelow, Wide LogAbove, Wide LogDensity, Wide Slope);

/// <summary>
/// A law on the real line whose log density, and so each log tail, is concave. Each lane has its own.
/// </summary>
internal interface ILogConcaveLaw
{
    /// <summary>Only the lanes of the mask are worked out in full.</summary>
    LawAtPoint At(in Wide value, in Wide wanted);
}

/// <summary>
/// Maps between such a law and the standard normal, a vector at a time. A lane stops changing when it has
/// converged, so its result does not depend on the others.
/// </summary>
internal static class LogConcaveLaw
{
    /// <summary>A series or a continued fraction takes a few times the square root of a shape in terms.</summary>
    public const int MostTerms = 1_000_000;

    /// <summary>
    /// Above this shape, the normal approximation with its skewness is better than rounding leaves the tails.
    /// </summary>
    public const double NearlyNormal = 1e8;

    /// <summary>
    /// The step of a forward difference in a shape, as a fraction of 1 + √shape, the scale on which a tail changes.
    /// </summary>
    public const double ShapeStep = 1e-7;

    private const int MostIterations = 200;

    /// <summary>The error after a step of Halley's method is about its cube.</summary>
    private const double LastStep = 1e-5;

    /// <summary>ln Pr(Z ≤ z) and ln Pr(Z > z).</summary>
    [MethodImpl(Simd.Hot)]
    public static (Wide LogBelow, Wide LogAbove) NormalTails(in Wide normal)
    {
        Wide nearer = normal * normal * -0.5 + Log(NormalTailRatio(Abs(normal))),
            farther = LogComplement(nearer),
            isLower = LessThanOrEqual(normal, 0);
        return (Select(isLower, nearer, farther), Select(isLower, farther, nearer));
    }

    /// <summary>The normal coordinates of the values in the first lanes.</summary>
    public static void ToNormal<TLaw>(in TLaw law, Wide value, Span<double> normal)
        where TLaw : struct, ILogConcaveLaw
    {
        LawAtPoint at = law.At(value, LessThan(Abs(value), double.PositiveInfinity));
        for (int i = 0; i < normal.Length; i++)
            normal[i] = double.IsFinite(value[i]) ? NormalQuantile.OfTails(at.LogBelow[i], at.LogAbove[i]) : value[i];
    }

    /// <summary>The law at a point, given one tail over the density, and the lanes where that is the lower.</summary>
    [MethodImpl(Simd.Hot)]
    public static LawAtPoint FromRatio(in Wide isLower, in Wide ratio, in Wide logDensity, in Wide slope)
    {
        Wide logTail = logDensity + Log(ratio),
            logRest = LogComplement(logTail);
        return new(Select(isLower, logTail, logRest), Select(isLower, logRest, logTail), logDensity, slope);
    }

    /// <summary>
    /// Halley's method on the log of the smaller tail, kept between two bounds of the root. The lanes outside the mask
    /// keep their start.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Wide Solve<TLaw>(
        in TLaw law,
        in Wide logBelow,
        in Wide logAbove,
        in Wide start,
        Wide low,
        Wide high,
        in Wide wanted
    )
        where TLaw : struct, ILogConcaveLaw
    {
        Wide isLower = LessThanOrEqual(logBelow, logAbove),
            value = Select(wanted, Max(low, Min(high, start)), start),
            active = wanted & LessThan(low, high);
        for (int iteration = 0; iteration < MostIterations && Any(active); iteration++)
        {
            LawAtPoint at = law.At(value, active);
            Wide miss = Select(isLower, at.LogBelow - logBelow, logAbove - at.LogAbove),
                slope = Exp(at.LogDensity - Select(isLower, at.LogBelow, at.LogAbove)),
                step = miss / slope,
                bend = 0.5 * step * (at.Slope + Select(isLower, -slope, slope)),
                next = value - Select(LessThan(Abs(bend), 0.5), step / (1 - bend), step),
                isAbove = GreaterThan(miss, 0);
            high = Select(isAbove, value, high);
            low = Select(isAbove, low, value);
            Wide isSmall = LessThan(Abs(bend), LastStep) & LessThan(Abs(step), LastStep),
                isDone = isSmall | IsZero(next - value),
                isInside = GreaterThanOrEqual(next, low) & LessThanOrEqual(next, high);
            value = Select(active, Select(isDone | isInside, next, 0.5 * (low + high)), value);
            active = AndNot(active, isDone) & LessThan(low, high);
        }
        return value;
    }

    /// <summary>The power of two that brings a number to between 1 and 2 in size.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide Rescaling(Wide value) =>
        SubtractBits(BitConverter.Int64BitsToDouble(0x7FE0000000000000), value & double.PositiveInfinity);
}
