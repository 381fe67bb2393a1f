using System.Runtime.CompilerServices;
using static Evidence.Numerics.LogConcaveLaw;
using static Evidence.Numerics.Wide;
using static Evidence.Numerics.WideMath;

namespace Evidence.Numerics;

/// <summary>The law of ln(X/(1 − X)) for X ~ Beta(first, second), which resolves both ends of the interval.</summary>
internal readonly struct LogitBetaLaw(Wide first, Wide second, Wide logBeta) : ILogConcaveLaw
{
    [MethodImpl(Simd.Hot)]
    public Wide FromNormal(in Wide normal)
    {
        (Wide logBelow, Wide logAbove) = NormalTails(normal);
        return FromTails(logBelow, logAbove, normal);
    }

    /// <summary>
    /// The value with the given log tails; <paramref name="normal"/> need only be near their normal quantile.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public Wide FromTails(in Wide logBelow, in Wide logAbove, in Wide normal)
    {
        // The density lies under both of its exponential asymptotes, which so bound the root.
        Wide logFirst = Log(first),
            logSecond = Log(second),
            low = (logBelow + logBeta + logFirst) / first,
            high = -(logAbove + logBeta + logSecond) / second;
        Wide skewed = // Cornish and Fisher
            logFirst
            - logSecond
            + normal * Sqrt(1 / first + 1 / second)
            + (normal * normal + 2.0) * (1 / second - 1 / first) / 6;
        Wide least = Min(first, second),
            start = Select(GreaterThanOrEqual(least, 1), skewed, Select(LessThan(low, -high), low, high));
        return Solve(this, logBelow, logAbove, start, low, high, LessThan(least, NearlyNormal));
    }

    [MethodImpl(Simd.Hot)]
    public LawAtPoint At(in Wide value, in Wide wanted)
    {
        Split split = new(first, second, value);
        Wide logDensity = first * split.LogShare + second * split.LogRest - logBeta,
            ratio = split.Fraction(first, second, wanted) / Select(split.IsLower, first, second);
        return FromRatio(split.IsLower, ratio, logDensity, first * split.Rest - second * split.Share);
    }

    /// <summary>
    /// The derivatives of a quantile with respect to the two shapes, −(∂F/∂a)/f and −(∂F/∂b)/f, given the quantile and
    /// the derivatives of ln B(a, b). One tail is f times a fraction, and only that is differentiated by differences.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static (Wide ByFirst, Wide BySecond) ShapeSlopes(
        in Wide first,
        in Wide second,
        in Wide logBetaByFirst,
        in Wide logBetaBySecond,
        in Wide value
    )
    {
        Split split = new(first, second, value);
        Wide wanted = LessThan(Min(first, second), NearlyNormal),
            firstStep = ShapeStep * (1 + Sqrt(first)),
            secondStep = ShapeStep * (1 + Sqrt(second)),
            fraction = split.Fraction(first, second, wanted);
        Wide byFirst =
                (split.Fraction(first + firstStep, second, wanted) - fraction) / firstStep
                + fraction * (split.LogShare - logBetaByFirst - (split.IsLower & (1 / first))),
            bySecond =
                (split.Fraction(first, second + secondStep, wanted) - fraction) / secondStep
                + fraction * (split.LogRest - logBetaBySecond - AndNot(1 / second, split.IsLower)),
            divisor = Select(split.IsLower, -first, second);
        return (Select(wanted, byFirst / divisor, 1 / first), Select(wanted, bySecond / divisor, -1 / second));
    }

    /// <summary>X and 1 − X at given log odds, and the side whose continued fraction converges there.</summary>
    private readonly struct Split
    {
        public readonly Wide Share,
            Rest,
            LogShare,
            LogRest,
            IsLower;

        [MethodImpl(Simd.Hot)]
        public Split(in Wide first, in Wide second, in Wide logOdds)
        {
            Wide odds = Exp(-Abs(logOdds)),
                larger = 1 / (1 + odds),
                logLarger = -LogOnePlus(odds),
                isBelowHalf = LessThan(logOdds, 0);
            Share = Select(isBelowHalf, odds * larger, larger);
            Rest = Select(isBelowHalf, larger, odds * larger);
            LogShare = logLarger + (logOdds & isBelowHalf);
            LogRest = logLarger - AndNot(logOdds, isBelowHalf);
            IsLower = LessThan(Share * (second + 1), Rest * (first + 1));
        }

        /// <summary>
        /// The continued fraction of the incomplete beta function (DLMF 8.17.22), by the recurrence of its convergents.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        public Wide Fraction(in Wide first, in Wide second, in Wide wanted)
        {
            Wide active = wanted;
            Wide near = Select(IsLower, first, second),
                far = Select(IsLower, second, first),
                share = Select(IsLower, Share, Rest),
                determinant = (near + far) * share / (near + 1),
                evenAbove = 1,
                evenBelow = 1,
                oddAbove = 1,
                oddBelow = 1 - determinant,
                above = oddAbove,
                below = oddBelow;
            for (int term = 1; term < MostTerms && Any(active); term++)
            {
                Wide index = term,
                    middle = near + 2 * index,
                    even = index * (far - index) * share / ((middle - 1) * middle),
                    odd = -(near + index) * (near + far + index) * share / (middle * (middle + 1)),
                    scale = Rescaling(oddBelow);
                evenAbove = MultiplyAdd(even, evenAbove, oddAbove) * scale;
                evenBelow = MultiplyAdd(even, evenBelow, oddBelow) * scale;
                oddAbove = MultiplyAdd(odd * scale, oddAbove, evenAbove);
                oddBelow = MultiplyAdd(odd * scale, oddBelow, evenBelow);
                determinant *= Abs(even * odd) * scale * scale;
                above = Select(active, oddAbove, above);
                below = Select(active, oddBelow, below);
                active &= GreaterThan(determinant, 1e-16 * Abs(oddAbove * evenBelow));
            }
            return above / below;
        }
    }
}
