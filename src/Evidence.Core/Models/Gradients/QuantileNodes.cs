using static Evidence.Numerics.Wide;

namespace Evidence.Models;

/// <summary>
/// The quantiles of the gamma and beta laws at a normal coordinate z, on their unbounded scales, as nodes. They solve
/// F(x) = Φ(z), so their slope in z is φ/f, and in a shape it is −(∂F/∂shape)/f.
/// </summary>
internal static class QuantileNodes
{
    /// <summary>Beyond this, rounding leaves nothing of a density, and iterations might not end.</summary>
    public const double LargestShape = 1e12;

    /// <summary>Of the shape, ψ(shape) and the quantile.</summary>
    private static readonly WideFunction GammaSlope = new(1, (x, slopes) =>
        slopes[0] = LogGammaLaw.ShapeSlope(Valid(x[0]), x[1], x[2])
    );

    /// <summary>Of the two shapes, the two derivatives of ln B, and the quantile.</summary>
    private static readonly WideFunction BetaSlopes = new(2, (x, slopes) =>
        (slopes[0], slopes[1]) = LogitBetaLaw.ShapeSlopes(Valid(x[0]), Valid(x[1]), x[2], x[3], x[4])
    );

    /// <summary>Of the shape, ln Γ(shape) and z.</summary>
    private static readonly WideFunction OfLogGamma = new(
        1,
        (x, quantile) => quantile[0] = new LogGammaLaw(Valid(x[0]), x[1]).FromNormal(x[2]),
        (x, quantile) =>
        {
            Node logDensity = x[0] * quantile - Node.Exp(quantile) - x[1],
                byShape = GraphBuilder.Call(GammaSlope, [x[0], Special.Digamma.Of(x[0]), quantile])[0];
            return [byShape, 0, Node.Exp(Special.NormalLogDensity(x[2]) - logDensity)];
        }
    );

    /// <summary>Of the two shapes, ln B and z.</summary>
    private static readonly WideFunction OfLogitBeta = new(
        1,
        (x, quantile) => quantile[0] = new LogitBetaLaw(Valid(x[0]), Valid(x[1]), x[2]).FromNormal(x[3]),
        (x, quantile) =>
        {
            Node logDensity = x[0] * quantile - (x[0] + x[1]) * Node.Softplus(quantile) - x[2],
                ofSum = Special.Digamma.Of(x[0] + x[1]);
            Node[] byShapes = GraphBuilder.Call(
                BetaSlopes,
                [x[0], x[1], Special.Digamma.Of(x[0]) - ofSum, Special.Digamma.Of(x[1]) - ofSum, quantile]
            );
            return [.. byShapes, 0, Node.Exp(Special.NormalLogDensity(x[3]) - logDensity)];
        }
    );

    public static Node LogGamma(Node shape, Node normal) =>
        GraphBuilder.Call(OfLogGamma, [shape, Special.LogGamma.Of(shape), normal])[0];

    public static Node LogitBeta(Node first, Node second, Node normal) =>
        GraphBuilder.Call(OfLogitBeta, [first, second, Special.LogBeta(first, second), normal])[0];

    /// <summary>Roughly the mean of ln X for X ~ Gamma(shape, 1), which is ψ(shape).</summary>
    public static Node LogGammaMean(Node shape) => Node.Log(shape + 0.5) - 1 / shape;

    /// <summary>Roughly its variance, ψ′(shape).</summary>
    public static Node LogGammaVariance(Node shape) => 1 / (shape + 0.5) + 1 / (shape * shape);

    /// <summary>The shape, or NaN where it has none that can be used.</summary>
    public static Wide Valid(Wide shape) =>
        Select(GreaterThan(shape, 0) & LessThan(shape, LargestShape), shape, double.NaN);
}
