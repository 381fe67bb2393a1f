namespace Evidence;

/// <summary>Models ranked by their posterior probabilities, with Bayes factors, errors and a conclusion.</summary>
[TypeFormatterSource]
public sealed partial record ModelComparison
{
    internal ModelComparison(IReadOnlyList<EvidenceResult> results, Scoring scoring, ComparisonOptions options)
    {
        Models = Ranking.Place(results, scoring.Scores, options);
        Ranked = [.. Models.OrderByDescending(model => model.LogWeight)];
        BayesFactor = scoring.BayesFactor;
        Shared = BayesFactor is BayesFactor.Plain ? SharedPriors.Of(options.Shared, results) : options.Shared;
        Baseline = Models.FirstOrDefault(model => model.Label == options.Baseline && model.Score is not null)?.Label;
        Findings = [.. scoring.Findings, .. Ranking.Check(Ranked)];
        Evaluations = results.Sum(result => result.Evaluations) + scoring.ExtraEvaluations;
    }

    /// <summary>The models in the order given.</summary>
    public IReadOnlyList<ComparedModel> Models { get; }

    /// <summary>The models from the most probable to the least, then any that failed.</summary>
    public IReadOnlyList<ComparedModel> Ranked { get; }

    /// <summary>The kind of Bayes factor, with the fraction or training set that was used.</summary>
    public BayesFactor BayesFactor { get; }

    /// <summary>
    /// The label of the model that the Bayes factors are against. It is null if they are against the best, as they are
    /// when the baseline that was asked for has failed.
    /// </summary>
    public string? Baseline { get; }

    /// <summary>
    /// The model that the first is judged against: the baseline if that is another, or else the second.
    /// </summary>
    internal ComparedModel Rival => Ranked.Skip(1).FirstOrDefault(model => model.Label == Baseline) ?? Ranked[1];

    /// <summary>The parameters whose priors were taken as common to all models.</summary>
    public IReadOnlyList<string> Shared { get; }

    /// <summary>The worst verdict of the models and of the comparison's own findings.</summary>
    public Verdict Verdict =>
        (Verdict)Math.Max((int)Finding.Worst(Findings), (int)Models.Max(model => model.Result.Verdict));

    /// <summary>What was noticed about the comparison. Each model's result has its own findings too.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>The decision, in one plain sentence.</summary>
    public string Conclusion => Conclusions.Of(this);

    /// <summary>Every likelihood call, those on training sets included.</summary>
    public long Evaluations { get; }

    /// <summary>Compares results that exist already. Only a plain Bayes factor can be had from them.</summary>
    /// <exception cref="EvidenceException">
    /// The options do not suit the results, or an improper prior is not shared.
    /// </exception>
    public static ModelComparison Of(IEnumerable<EvidenceResult> results, ComparisonOptions? options = null)
    {
        EvidenceResult[] all = [.. results];
        options ??= new();
        if (options.BayesFactor is not BayesFactor.Plain)
            throw NeedsModels(options.BayesFactor);
        options.Validate(all, canTrain: false);
        return new(all, Scoring.Plain(all), options);
    }

    /// <summary>ln of the Bayes factor of one model over another, by their labels, with its error.</summary>
    public Estimate LogBayesFactor(string model, string against) => ScoreOf(model).Over(ScoreOf(against));

    /// <summary>
    /// How the ln Bayes factor of the first ranked model over the second, or over the baseline, moves as each of their
    /// priors is narrowed or widened. There are curves only for a plain Bayes factor, and for models that still have
    /// their draws.
    /// </summary>
    public IReadOnlyList<SensitivityCurve> Sensitivity() =>
        BayesFactor is BayesFactor.Plain && (Ranked[0].Score, Rival.Score) is ({ } first, { } second)
            ? PriorSensitivity.OfBayesFactor(Ranked[0], Rival, first.Over(second))
            : [];

    /// <summary>
    /// For each parameter that only some of the ranked models have, the evidence for having it. A fixed value does not
    /// count as having it. Among formulas, it is for each term.
    /// </summary>
    /// <exception cref="EvidenceException">A saved result does not record its parameters.</exception>
    public IReadOnlyList<ParameterInclusion> Inclusion() => ParameterInclusion.Among(Models);

    /// <summary>A line for each model from the most probable down, then the conclusion and the findings.</summary>
    public override string ToString() => $"{string.Join('\n', Ranked)}\n{Conclusion}{Finding.Lines(Findings)}";

    internal static EvidenceException NeedsModels(BayesFactor kind) =>
        new($"The {kind.Name} Bayes factor runs each model again, so it needs the models' scripts, not saved results.");

    private Score ScoreOf(string label) =>
        (
            Models.FirstOrDefault(model => model.Label == label)
            ?? throw new EvidenceException(
                $"There is no model \"{label}\". The models are: {Format.Names(Models.Select(model => model.Label))}."
            )
        ).Score
        ?? throw new EvidenceException($"The model \"{label}\" failed, so it has no Bayes factor.");
}
