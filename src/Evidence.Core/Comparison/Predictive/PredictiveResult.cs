namespace Evidence;

/// <summary>How well one model predicts its data. ELPD is the expected log pointwise predictive density: higher is better.</summary>
[TypeFormatterSource]
public sealed record PredictiveResult
{
    internal PredictiveResult(string model) => Model = model;

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>The worst verdict of the findings.</summary>
    public Verdict Verdict => Finding.Worst(Findings);

    /// <summary>What the checks noticed, in the fit and in the scores.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];

    /// <summary>The ELPD of the data that the model was fitted to, which flatters it. Like the other scores, null without pointwise terms.</summary>
    public PredictiveScore? InSample => PredictiveScore.Of(Pointwise, point => point.InSample);

    /// <summary>The ELPD by leave-one-out cross-validation.</summary>
    public PredictiveScore? Loo => PredictiveScore.Of(Pointwise, point => point.Loo);

    /// <summary>The ELPD by the widely applicable information criterion. WAIC on the deviance scale is −2 times this.</summary>
    public PredictiveScore? Waic => PredictiveScore.Of(Pointwise, point => point.Waic);

    /// <summary>The standard error of the leave-one-out ELPD that comes from the draws alone; null if a Pareto k is too high for there to be one.</summary>
    public double? LooMonteCarloError { get; internal init; }

    /// <summary>The deviance information criterion. Like the other criteria, lower is better, and it is null where it cannot be worked out.</summary>
    public double? Dic { get; internal init; }

    /// <summary>Akaike's criterion.</summary>
    public double? Aic { get; internal init; }

    /// <summary>Schwarz's criterion.</summary>
    public double? Bic { get; internal init; }

    /// <summary>Hannan and Quinn's criterion.</summary>
    public double? Hqic { get; internal init; }

    /// <summary>The scores of each observation.</summary>
    public IReadOnlyList<ObservationScore> Pointwise { get; internal init; } = [];

    /// <summary>The data against data simulated from the prior; empty without a simulator, or under an improper prior.</summary>
    public IReadOnlyList<PredictiveCheck> PriorChecks { get; internal init; } = [];

    /// <summary>The data against data simulated from the posterior; empty without a simulator.</summary>
    public IReadOnlyList<PredictiveCheck> PosteriorChecks { get; internal init; } = [];

    /// <summary>The number of posterior draws used.</summary>
    public int Draws { get; internal init; }

    /// <summary>The likelihood calls, counting one for all the terms at a point.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>The seed that repeats this result; null for draws from files.</summary>
    public long? Seed { get; internal init; }
}

/// <summary>A sum over observations.</summary>
public sealed record PredictiveScore
{
    private PredictiveScore(double value, double? standardError) => (Value, StandardError) = (value, standardError);

    /// <summary>The sum.</summary>
    public double Value { get; }

    /// <summary>How much it would vary between data sets: √(n × the variance of its terms). Null for one observation.</summary>
    public double? StandardError { get; }

    internal static PredictiveScore? Of<T>(IEnumerable<T> observations, Func<T, double> term)
    {
        double[] terms = [.. observations.Select(term)];
        return terms.Length == 0 ? null : new(terms.Sum(), Stages.Errors.Root(terms.Length * Stages.Statistics.Variance(terms)));
    }
}

/// <summary>The log predictive density of one observation.</summary>
public sealed record ObservationScore
{
    internal ObservationScore()
    {
    }

    /// <summary>Given all the data.</summary>
    public double InSample { get; internal init; }

    /// <summary>Given the other observations.</summary>
    public double Loo { get; internal init; }

    /// <summary>In-sample, less the posterior variance of the term.</summary>
    public double Waic { get; internal init; }

    /// <summary>The Pareto shape of the leave-one-out weights. Above 0.7 the observation has too much influence for them to be trusted.</summary>
    public double ParetoK { get; internal init; }

    /// <summary>Whether the model was fitted again without this observation, so that its leave-one-out score does not rest on those weights.</summary>
    public bool IsRefitted { get; internal init; }

    /// <summary>The standard error of the leave-one-out score from the draws.</summary>
    internal double? LooError { get; init; }
}

/// <summary>A statistic of the observed data, against its spread in simulated data.</summary>
public sealed record PredictiveCheck
{
    internal PredictiveCheck(ParameterSummary simulated, double observed, double tailProbability) =>
        (Simulated, Observed, TailProbability) = (simulated, observed, tailProbability);

    /// <summary>The statistic's name.</summary>
    public string Statistic => Simulated.Name;

    /// <summary>Its value for the observed data.</summary>
    public double Observed { get; }

    /// <summary>Its distribution over the simulated data.</summary>
    public ParameterSummary Simulated { get; }

    /// <summary>
    /// The share of simulations above the observed value, with ties counted as half. Near 0 or 1, the model does not make data like
    /// these.
    /// </summary>
    public double TailProbability { get; }
}
