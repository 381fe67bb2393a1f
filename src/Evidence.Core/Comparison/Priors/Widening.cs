namespace Evidence.Comparison;

/// <summary>
/// What it means to widen a prior of one number: u becomes centre + width × (u − centre), on a scale u(x) that respects
/// the natural bounds. That is x itself, the logarithm of the distance to one bound, or the logit between two.
/// </summary>
/// <param name="Prior">The prior at width 1.</param>
/// <param name="Low">The lower bound that stays put, or −∞.</param>
/// <param name="High">The upper bound that stays put, or +∞.</param>
/// <param name="Anchor">The value that stays put.</param>
internal readonly record struct Widening(Prior Prior, double Low, double High, double Anchor)
{
    /// <summary>The part of the range whose mass stands for what lies beyond a bound that moves.</summary>
    public const double OuterFraction = 0.1;

    /// <summary>
    /// Between these normal coordinates, a bounded map moves by less than this fraction of its spread.
    /// </summary>
    private const double NearQuantile = 7,
        FarQuantile = 30,
        Settled = 1e-3;

    /// <summary>Whether widening adds values that the prior excluded, about which draws say nothing.</summary>
    public bool MovesBounds => Prior.Family is UniformFamily or LogUniformFamily;

    public static Widening Of(Prior prior)
    {
        const double Infinity = double.PositiveInfinity;
        double median = prior.FromNormal(0);
        return prior.Family switch
        {
            HalfNormalFamily or HalfCauchyFamily or ExponentialFamily or WeibullFamily => new(
                prior,
                -Infinity,
                Infinity,
                0
            ),
            UniformFamily => new(prior, -Infinity, Infinity, prior.First == 0 || prior.Second == 0 ? 0 : median),
            NormalFamily or CauchyFamily or StudentTFamily or LaplaceFamily => new(prior, -Infinity, Infinity, median),
            LogUniformFamily or LogNormalFamily or GammaFamily or InverseGammaFamily => new(prior, 0, Infinity, median),
            BetaFamily => new(prior, 0, 1, median),
            _ => new(prior, Bound(prior, -1), Bound(prior, 1), median),
        };
    }

    /// <summary>ln of the widened density over the prior's own, at one value.</summary>
    public double LogRatio(double value, double width)
    {
        double centre = Scale(Anchor),
            source = Unscale(centre + (Scale(value) - centre) / width);
        return Prior.LogDensity(source)
            - LogDerivative(source)
            + LogDerivative(value)
            - Math.Log(width)
            - Prior.LogDensity(value);
    }

    /// <summary>Whether a value is in the outer tenth of a prior whose bounds move.</summary>
    public bool IsNearMovingBound(double value) =>
        MovesBounds && double.IsNegativeInfinity(LogRatio(value, 1 - OuterFraction));

    /// <summary>A side is bounded if its far quantiles have stopped moving.</summary>
    public static double Bound(Prior prior, int side)
    {
        double far = prior.FromNormal(FarQuantile * side),
            spread = prior.FromNormal(1) - prior.FromNormal(-1);
        return Math.Abs(far - prior.FromNormal(NearQuantile * side)) < Settled * spread
            ? far
            : side * double.PositiveInfinity;
    }

    private double Scale(double value) =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => Math.Log((value - Low) / (High - value)),
            (true, false) => Math.Log(value - Low),
            (false, true) => -Math.Log(High - value),
            _ => value,
        };

    private double Unscale(double scaled) =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => Low + (High - Low) / (1 + Math.Exp(-scaled)),
            (true, false) => Low + Math.Exp(scaled),
            (false, true) => High - Math.Exp(-scaled),
            _ => scaled,
        };

    /// <summary>ln du/dx, but for a constant.</summary>
    private double LogDerivative(double value) =>
        -(double.IsFinite(Low) ? Math.Log(value - Low) : 0) - (double.IsFinite(High) ? Math.Log(High - value) : 0);
}
