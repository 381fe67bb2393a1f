namespace Evidence.Comparison;

/// <summary>
/// What it means to widen a prior of one number: u becomes centre + width × (u − centre), on a scale u(x) that respects
/// the natural bounds. That is x itself, the logarithm of the distance to one bound, or the logit between two.
/// </summary>
/// <param name="Prior">The prior at width 1.</param>
/// <param name="Scale">u, whose bounds stay put.</param>
/// <param name="Anchor">The value that stays put.</param>
internal readonly record struct Widening(Prior Prior, BoundsTransform Scale, double Anchor)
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
        BoundsTransform line = BoundsTransform.None,
            logarithm = new(0, double.PositiveInfinity);
        double median = prior.FromNormal(0);
        return prior.Family switch
        {
            HalfNormalFamily or HalfCauchyFamily or ExponentialFamily or WeibullFamily => new(prior, line, 0),
            UniformFamily => new(prior, line, prior.First == 0 || prior.Second == 0 ? 0 : median),
            NormalFamily or CauchyFamily or StudentTFamily or LaplaceFamily => new(prior, line, median),
            LogUniformFamily or LogNormalFamily or GammaFamily or InverseGammaFamily => new(prior, logarithm, median),
            BetaFamily => new(prior, new(0, 1), median),
            _ => new(prior, new(Bound(prior, -1), Bound(prior, 1)), median),
        };
    }

    /// <summary>ln of the widened density over the prior's own, at one value.</summary>
    public double LogRatio(double value, double width)
    {
        double centre = Scale.Apply(Anchor),
            source = Scale.Undo(centre + (Scale.Apply(value) - centre) / width);
        return Prior.LogDensity(source)
            + Scale.LogJacobian(source)
            - Scale.LogJacobian(value)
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
}
