namespace Evidence;

// The probabilities of censored observations. Any proper prior of one number serves as their distribution.
public static partial class LogDensity
{
    /// <summary>ln Pr(X ≤ limit), for an observation known only to be at most that.</summary>
    public static double AtMost(double limit, Prior distribution) => StandardNormal.LogBelow(distribution.Edge(limit));

    /// <summary>
    /// ln Pr(X > limit), for an observation known only to exceed that, such as a survivor's lifetime.
    /// </summary>
    public static double Above(double limit, Prior distribution) => StandardNormal.LogBelow(-distribution.Edge(limit));

    /// <summary>
    /// ln Pr(low &lt; X ≤ high), for an observation known only to lie there. Either end may be infinite.
    /// </summary>
    public static double Between(double low, double high, Prior distribution)
    {
        if (!(low <= high))
            return double.NaN;
        double lower = distribution.Edge(low),
            upper = distribution.Edge(high);
        if (double.IsNegativeInfinity(lower))
            return StandardNormal.LogBelow(upper);
        if (double.IsPositiveInfinity(upper))
            return StandardNormal.LogBelow(-lower);

        // The difference is taken in the nearer tail, where it keeps its digits.
        (lower, upper) = lower > 0 ? (-upper, -lower) : (lower, upper);
        return LogSpace.Subtract(StandardNormal.LogBelow(upper), StandardNormal.LogBelow(lower));
    }
}
