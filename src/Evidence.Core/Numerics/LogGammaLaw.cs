using System.Runtime.CompilerServices;
using static Evidence.Numerics.LogConcaveLaw;
using static Evidence.Numerics.Wide;
using static Evidence.Numerics.WideMath;

namespace Evidence.Numerics;

/// <summary>
/// The law of ln X for X ~ Gamma(shape, 1). The logarithm stays in range at tiny shapes, where X underflows.
/// </summary>
internal readonly struct LogGammaLaw(Wide shape, Wide logGammaOfShape) : ILogConcaveLaw
{
    /// <summary>Below this, X is lost in rounding beside 1, and the lower bound of the quantile is exact.</summary>
    private const double LogNegligible = -40;

    /// <summary>The series serves up to this far above the shape, and the continued fraction beyond.</summary>
    private const double SeriesReach = 4;

    [MethodImpl(Simd.Hot)]
    public Wide FromNormal(in Wide normal)
    {
        (Wide logBelow, Wide logAbove) = NormalTails(normal);
        // Pr(X ≤ x) ≤ xᵃ/Γ(a + 1), and Pr(X > a + √(2at) + t) ≤ e⁻ᵗ.
        Wide low = (logBelow + logGammaOfShape + Log(shape)) / shape,
            high = Log(shape + Sqrt(-2 * shape * logAbove) - logAbove),
            cubeRoot = 1 - 1 / (9 * shape) + normal / (3 * Sqrt(shape)), // Wilson and Hilferty
            isNegligible = LessThan(low, LogNegligible),
            hasStart = AndNot(GreaterThan(cubeRoot, 0), isNegligible),
            start = Select(hasStart, Log(shape * cubeRoot * cubeRoot * cubeRoot), low);
        return Solve(this, logBelow, logAbove, start, low, high, AndNot(LessThan(shape, NearlyNormal), isNegligible));
    }

    [MethodImpl(Simd.Hot)]
    public LawAtPoint At(in Wide value, in Wide wanted)
    {
        Wide size = Exp(value),
            isLower = LessThan(size, shape + SeriesReach),
            sum = Sum(shape, size, isLower, wanted);
        return FromRatio(
            isLower,
            Select(isLower, sum / shape, sum),
            shape * value - size - logGammaOfShape,
            shape - size
        );
    }

    /// <summary>
    /// The derivative of a quantile with respect to the shape, −(∂F/∂a)/f, given the quantile and ψ(shape). One tail is
    /// f times a sum, and only that sum is differentiated by a difference.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Wide ShapeSlope(in Wide shape, in Wide digamma, in Wide value)
    {
        Wide size = Exp(value),
            isLower = LessThan(size, shape + SeriesReach),
            wanted = LessThan(shape, NearlyNormal),
            step = ShapeStep * (1 + Sqrt(shape)),
            sum = Sum(shape, size, isLower, wanted),
            change = (Sum(shape + step, size, isLower, wanted) - sum) / step + sum * (value - digamma);
        return Select(wanted, Select(isLower, (sum / shape - change) / shape, change), 1 / shape);
    }

    [MethodImpl(Simd.Hot)]
    private static Wide Sum(in Wide shape, in Wide size, in Wide isLower, in Wide wanted) =>
        Select(
            isLower,
            LowerSeries(shape, size, wanted & isLower),
            UpperFraction(shape, size, AndNot(wanted, isLower))
        );

    /// <summary>Σ xⁿ / ((a + 1) … (a + n)), which is a times the lower tail over the density.</summary>
    [MethodImpl(Simd.Hot)]
    private static Wide LowerSeries(in Wide shape, in Wide size, in Wide wanted)
    {
        Wide active = wanted;
        Wide term = 1,
            total = term;
        for (int index = 1; index < MostTerms && Any(active); index++)
        {
            term *= size / (shape + index);
            total += term & active;
            active &= GreaterThan(term, 1e-17 * total);
        }
        return total;
    }

    /// <summary>
    /// The upper tail over the density: Legendre's continued fraction, by the recurrence of its convergents.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static Wide UpperFraction(in Wide shape, in Wide size, in Wide wanted)
    {
        Wide active = wanted;
        Wide partial = size + 1 - shape,
            earlierAbove = 0,
            earlierBelow = 1,
            above = 1,
            below = partial,
            determinant = 1,
            result = above / below;
        for (int index = 1; index < MostTerms && Any(active); index++)
        {
            Wide factor = (shape - index) * index,
                scale = Rescaling(below);
            partial += 2.0;
            Wide nextAbove = partial * (above * scale) + factor * (earlierAbove * scale),
                nextBelow = partial * (below * scale) + factor * (earlierBelow * scale);
            earlierAbove = above * scale;
            earlierBelow = below * scale;
            above = nextAbove;
            below = nextBelow;
            determinant *= Abs(factor) * scale * scale;
            result = Select(active, above / below, result);
            active &= GreaterThan(determinant, 1e-16 * Abs(above * earlierBelow));
        }
        return result;
    }
}
