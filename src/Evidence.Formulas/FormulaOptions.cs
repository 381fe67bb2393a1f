namespace Evidence;

/// <summary>The distribution of a formula's response, each with its usual link.</summary>
public enum ResponseFamily
{
    /// <summary>Measurements.</summary>
    Normal,

    /// <summary>Two outcomes, with the logit link.</summary>
    Bernoulli,

    /// <summary>Counts written as cbind(successes, failures), with the logit link.</summary>
    Binomial,

    /// <summary>Counts, with the log link.</summary>
    Poisson,

    /// <summary>Counts that vary more than Poisson ones, with the log link.</summary>
    NegativeBinomial,

    /// <summary>Ordered levels, with the cumulative logit link.</summary>
    Ordinal,
}

/// <summary>The family of a formula's response, and the scales of its priors.</summary>
public sealed record FormulaOptions
{
    /// <summary>Beyond this a scale's square is lost to rounding beside the data's.</summary>
    private const double WidestScale = 1e4;

    /// <summary>Null for binomial with cbind, ordinal with <see cref="Levels"/>, and otherwise normal.</summary>
    public ResponseFamily? Family { get; init; }

    /// <summary>The levels of an ordinal response from the lowest, or a Bernoulli one's failure and success.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>The scale of a factor's effects: BayesFactor's rscaleFixed. A t test's rscale is √2 times it.</summary>
    public double EffectScale { get; init; } = 0.5;

    /// <summary>The scale of slopes: BayesFactor's rscaleCont. Null for <see cref="EffectScale"/> over √2.</summary>
    public double? SlopeScale { get; init; }

    /// <summary>The scale of random effects: BayesFactor's rscaleRandom.</summary>
    public double RandomScale { get; init; } = 1;

    internal void Validate()
    {
        Check("effect", EffectScale);
        Check("slope", SlopeScale);
        Check("random", RandomScale);

        static void Check(string kind, double? scale)
        {
            if (scale is double value and not (>= 1 / WidestScale and <= WidestScale))
                throw new EvidenceException(
                    $"The {kind} scale must be from {Format.Number(1 / WidestScale)} to {Format.Number(WidestScale)}, "
                        + $"but is {Format.Number(value)}."
                );
        }
    }
}
