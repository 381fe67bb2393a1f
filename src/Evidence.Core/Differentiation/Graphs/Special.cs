using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Evidence.Differentiation;

/// <summary>Functions of nodes beyond the graph's own operations, each with its derivative.</summary>
internal static class Special
{
    public static readonly ScalarFunction ExpMinusOne = new(LogSpace.ExpMinusOne, (x, _) => Node.Exp(x));
    public static readonly ScalarFunction Cbrt = new(Math.Cbrt, (x, root) => root / (3 * x));
    public static readonly ScalarFunction Sinh = new(Math.Sinh, (x, _) => Cosh(x));
    public static readonly ScalarFunction Asin = new(Math.Asin, (x, _) => 1 / Node.Sqrt(1 - x * x));
    public static readonly ScalarFunction Acos = new(Math.Acos, (x, _) => -1 / Node.Sqrt(1 - x * x));
    public static readonly ScalarFunction Atan = new(Math.Atan, (x, _) => 1 / (1 + x * x));
    public static readonly ScalarFunction Asinh = new(Math.Asinh, (x, _) => 1 / Node.Sqrt(x * x + 1));
    public static readonly ScalarFunction Acosh = new(Math.Acosh, (x, _) => 1 / Node.Sqrt(x * x - 1));
    public static readonly ScalarFunction Atanh = new(Math.Atanh, (x, _) => 1 / (1 - x * x));

    /// <summary>Of y and x, in that order.</summary>
    public static readonly ScalarFunction Atan2 = new(
        point => Math.Atan2(point[0], point[1]),
        (point, _) =>
        {
            Node square = point[0] * point[0] + point[1] * point[1];
            return [point[1] / square, -point[0] / square];
        }
    );

    public static readonly ScalarFunction Digamma = new(point => DigammaAt(point[0]));
    public static readonly WideFunction LogGamma = new(
        1,
        (x, result) => result[0] = WideMath.LogGamma(x[0]),
        (x, _) => [Digamma.Of(x[0])],
        cost: 50
    );

    /// <summary>The z with Pr(Z ≤ z) given.</summary>
    public static readonly ScalarFunction NormalQuantile = new(Evidence.Numerics.NormalQuantile.Of, (_, z) =>
        Node.Exp(-NormalLogDensity(z))
    );

    /// <summary>The z with ln Pr(Z > z) given.</summary>
    public static readonly ScalarFunction NormalOfLogAbove = new(
        log => -Evidence.Numerics.NormalQuantile.OfLog(log),
        (log, z) => -Node.Exp(log - NormalLogDensity(z))
    );

    /// <summary>ln Pr(Z ≤ z).</summary>
    public static readonly WideFunction NormalLogBelow = new(
        1,
        WideLogBelow,
        (z, logBelow) => [Node.Exp(NormalLogDensity(z[0]) - logBelow)],
        cost: 100
    );

    private static readonly WideFunction NormalDistribution = new(
        1,
        (z, below) => below[0] = WideMath.NormalBelow(z[0]),
        (z, _) => [Node.Exp(NormalLogDensity(z[0]))],
        cost: 60
    );

    /// <summary>Pr(Z ≤ z).</summary>
    public static Node NormalBelow(Node value) => NormalDistribution.Of(value);

    public static Node NormalLogDensity(Node value) => -0.5 * value * value - StandardNormal.LogConstant;

    public static Node LogBeta(Node first, Node second) =>
        LogGamma.Of(first) + LogGamma.Of(second) - LogGamma.Of(first + second);

    public static Node Cosh(Node value) => 0.5 * (Node.Exp(value) + Node.Exp(-value));

    public static Node Truncate(Node value) => Node.Select(Node.Less(value, 0), -Node.Floor(-value), Node.Floor(value));

    public static Node Sign(Node value) => Node.Less(0, value) - Node.Less(value, 0);

    /// <summary>The log of the nearer tail, or ln(1 − that tail) = −ln(1 + its odds).</summary>
    [MethodImpl(Simd.Hot)]
    private static void WideLogBelow(ReadOnlySpan<Wide> arguments, Span<Wide> results)
    {
        Wide exponent = -0.5 * arguments[0] * arguments[0],
            ratio = WideMath.NormalTailRatio(Wide.Abs(arguments[0])),
            tail = WideMath.InlineExp(exponent) * ratio;
        results[0] = Wide.Select(
            Wide.LessThan(arguments[0], 0),
            exponent + WideMath.InlineLog(ratio),
            -WideMath.LogOnePlusFraction(tail / (1 - tail))
        );
    }

    /// <summary>The library's recurrence takes a step for each unit below zero, so it is not used far out.</summary>
    private static double DigammaAt(double value) => value > -1e3 ? SpecialFunctions.DiGamma(value) : double.NaN;
}
