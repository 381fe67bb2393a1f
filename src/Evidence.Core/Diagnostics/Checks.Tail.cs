namespace Evidence.Diagnostics;

/// <summary>What an estimator has already done about the tail of its weights.</summary>
internal enum TailAllowance
{
    /// <summary>Its error is the plain one, which needs a finite variance.</summary>
    None,

    /// <summary>Its error is widened for a tail of infinite variance, so only an unusable tail is a fault.</summary>
    InError,

    /// <summary>Its weights are bounded when all is well, so any long tail is a fault.</summary>
    Bounded,
}

internal static partial class Checks
{
    /// <summary>
    /// Weights of which none holds this much of the sum of squares may be mostly zero, yet are bounded.
    /// </summary>
    private const double EvenSquares = 0.02;

    /// <summary>With fewer terms than this, the tail has too few to fit.</summary>
    private const int FewestTerms = 100;

    /// <summary>One term that moves ln Z by this much is too influential, whatever the tail.</summary>
    private const double DominantTerm = 0.1;

    /// <summary>
    /// The rule on Pareto k (Vehtari, Simpson, Gelman, Yao and Gabry, 2024). A tail of shape k hides about k/(1 − k)
    /// times the largest weight, so the lighter the tail, the larger that weight may be.
    /// </summary>
    /// <param name="shape">The Pareto k of the weights.</param>
    /// <param name="largestFraction">The largest weight over the sum of all.</param>
    /// <param name="allowance">What the estimator has done about the tail.</param>
    public static bool IsHeavyTail(double shape, double largestFraction, TailAllowance allowance)
    {
        bool isUnusable = shape > ParetoTail.Limit && largestFraction > Thresholds.FeltWeight;
        bool spoilsPlainError = shape > Thresholds.InfiniteVarianceShape && largestFraction > Thresholds.NegligibleMass;
        return allowance switch
        {
            TailAllowance.InError => isUnusable,
            TailAllowance.None => isUnusable || spoilsPlainError,
            _ => shape > Thresholds.UnboundedShape,
        };
    }

    /// <summary>The check of stored weights. A chain that lingers on a draw multiplies that draw's weight.</summary>
    public static Finding[] Tail(Series logWeights)
    {
        double[] weights = LogSpace.Normalize(logWeights.Values);
        double autocorrelationTime = logWeights.Count / logWeights.With(weights).EffectiveSize();
        double largest = Simd.Max(weights) * autocorrelationTime;
        if (!(largest > Thresholds.SlightWeight))
            return [];
        double size = 1 / (Simd.Dot(weights, weights) * autocorrelationTime);
        if (size < Thresholds.FewestWeightedDraws)
            return [Findings.FewDrawsCarry(size, weights.Length)];
        bool isNearlyEqual = size * autocorrelationTime > Thresholds.EvenEfficiency * weights.Length;
        bool hasEvenSquares = Math.Pow(largest, 2) * size < EvenSquares;
        return isNearlyEqual || hasEvenSquares ? [] : HeavyTail(logWeights.Values, largest);
    }

    /// <summary>
    /// The same test for the terms of a mean that is itself ln Z, by how far the largest one moves it.
    /// </summary>
    public static Finding[] Terms(double[] terms)
    {
        double mean = Statistics.Mean(terms);
        double[] logSizes = Array.ConvertAll(terms, term => Math.Log(Math.Abs(term - mean)));
        double largest = Math.Exp(Simd.Max(logSizes)) / terms.Length;
        if (largest <= Thresholds.SlightWeight)
            return [];
        return terms.Length < FewestTerms || largest > DominantTerm
            ? [Findings.FewDrawsCarry(new Weights(logSizes).EffectiveSize(), terms.Length)]
            : HeavyTail(logSizes, largest);
    }

    private static Finding[] HeavyTail(ReadOnlySpan<double> logWeights, double largestFraction)
    {
        double shape = ParetoTail.Of(logWeights).Shape;
        return IsHeavyTail(shape, largestFraction, TailAllowance.None) ? [Findings.HeavyWeights(shape)] : [];
    }
}
