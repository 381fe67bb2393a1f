namespace Evidence.Formulas;

/// <summary>The priors of a set of formulas, as numbers and in words.</summary>
/// <param name="Response">Its family sets the unit of the effects.</param>
/// <param name="Options">The scales.</param>
/// <param name="TestsIntercept">
/// Whether a model lacks the intercept, so that the others need a proper prior on it.
/// </param>
internal sealed record DefaultPriors(Response Response, FormulaOptions Options, bool TestsIntercept)
{
    /// <summary>
    /// Wide enough for events of one in a billion. It is proper because, where a predictor separates the outcomes, a
    /// flat prior beside Cauchy effects makes Z infinite.
    /// </summary>
    public static readonly Prior LogOdds = Prior.Normal(0, 10);

    /// <summary>The default of brms. Its heavy tail leaves room for counts that are nearly Poisson.</summary>
    public static readonly Prior Dispersion = Prior.InverseGamma(0.4, 0.3);

    /// <summary>What the sensitivity multiplies the scales by.</summary>
    public double FixedWidth { get; init; } = 1;

    public double RandomWidth { get; init; } = 1;

    public double EffectScale => FixedWidth * Options.EffectScale;

    /// <summary>The scale that follows for the difference of two levels, which is that of a t test.</summary>
    public double DifferenceScale => Math.Sqrt(2) * EffectScale;

    /// <summary>By default a slope on two equal groups is the same test as a factor of two levels.</summary>
    public double SlopeScale => FixedWidth * Options.SlopeScale ?? EffectScale / Math.Sqrt(2);

    public double RandomScale => RandomWidth * Options.RandomScale;

    /// <summary>What stands for σ: one over the root of an observation's information, at a predictor of 0.</summary>
    public double LinkUnit => Response.IsLogit ? 2 : 1;

    /// <summary>What the linear predictor is.</summary>
    public string Predicted =>
        (
            Response.Family == ResponseFamily.Normal ? "the mean of "
            : Response.IsLogit ? "the log odds of "
            : "the log mean of "
        ) + Response.Label;

    /// <summary>A sentence for the likelihood, and for each kind of prior that a design has.</summary>
    public IEnumerable<string> InWords(Design design)
    {
        string y = Response.Label;
        yield return Response.Family switch
        {
            ResponseFamily.Normal => $"{y} is normal, and its sd, sigma, has the prior 1/sigma.",
            ResponseFamily.Bernoulli => $"{y} is Bernoulli, with effects on the log odds of \"{Response.Levels[1]}\".",
            ResponseFamily.Binomial => $"{y} is binomial, with effects on the log odds.",
            ResponseFamily.Poisson => $"{y} is Poisson, with effects on the log mean.",
            ResponseFamily.NegativeBinomial =>
                $"{y} is negative binomial, with effects on the log mean and the prior {Dispersion} on the dispersion.",
            _ => $"{y} is ordinal ({string.Join(" < ", Response.Levels)}), with effects on the cumulative log odds and "
                + $"ordered {LogOdds} cutpoints.",
        };
        if (design.HasIntercept && Response.Family != ResponseFamily.Ordinal)
            yield return TestsIntercept
                ? $"The intercept is tested, and is Cauchy with scale {InUnits(DifferenceScale)} (Rouder et al. 2009)."
                : $"The intercept's prior is {(Response.IsLogit ? LogOdds : "flat")}.";
        if (design.Fixed.Any(term => !term.IsNumeric && term.Term != Term.Intercept))
            yield return $"Each term of factors has Cauchy effects of scale {InUnits(EffectScale)}, so a difference "
                + $"between two levels has scale {InUnits(DifferenceScale)} (Rouder et al. 2012).";
        if (design.Slopes.Length > 0)
            yield return $"The slopes have the Zellner–Siow prior, of scale {InUnits(SlopeScale)} for each sd of a "
                + "predictor (Liang et al. 2008).";
        if (design.Random.Length > 0)
            yield return $"Each random term has Cauchy effects of scale {InUnits(RandomScale)} (Rouder et al. 2012).";
        if (design.Random.Any(bar => bar.Terms.Length > 1))
            yield return "Correlated random terms have an inverse Wishart covariance, with as many degrees of "
                + "freedom as effects (Kass and Natarajan 2006).";
        if (Response.Family != ResponseFamily.Normal && (design.Fixed.Length > 1 || design.Random.Length > 0))
            yield return $"These scales are a normal model's, with {Format.Number(LinkUnit)} in place of sigma "
                + "(Sabanés Bové and Held 2011).";
    }

    private string InUnits(double scale) =>
        Response.Family == ResponseFamily.Normal
            ? $"{Format.Number(scale, "G3")} sigma"
            : Format.Number(LinkUnit * scale, "G3");
}
