namespace Evidence;

/// <summary>How to weigh models against each other.</summary>
public sealed record ComparisonOptions
{
    /// <summary>The kind of Bayes factor.</summary>
    public BayesFactor BayesFactor { get; init; } = new BayesFactor.Plain();

    /// <summary>
    /// Nuisance parameters that have the same meaning and prior in every model, so that an improper prior's constant
    /// cancels.
    /// </summary>
    public IReadOnlyList<string> Shared { get; init; } = [];

    /// <summary>
    /// A positive weight for each model, in the order given; they are scaled to sum to 1. Null makes them equal.
    /// </summary>
    public IReadOnlyList<double>? PriorProbabilities { get; init; }

    /// <summary>
    /// The label of the model that Bayes factors are taken against, such as a null. Null takes the best model.
    /// </summary>
    public string? Baseline { get; init; }

    /// <summary>
    /// Whether the best model and its rival are run again at other widths of their scales, such as a formula's scale of
    /// effects, so that <see cref="ModelComparison.Sensitivity"/> has curves for those.
    /// </summary>
    public bool VariesScales { get; init; }

    /// <summary>Refuses what can be refused before any work, from results that may have no number yet.</summary>
    internal void Validate(IReadOnlyList<EvidenceResult> results, bool canTrain)
    {
        if (results.Count < 2)
            throw new EvidenceException($"A comparison needs at least two models, but has {results.Count}.");
        if (PriorProbabilities is { } weights)
        {
            if (weights.Count != results.Count)
                throw new EvidenceException(
                    $"There are {results.Count} models, but {weights.Count} prior probabilities."
                );
            foreach (double weight in weights)
                if (!(weight > 0 && double.IsFinite(weight)))
                    throw new EvidenceException(
                        $"A prior probability must be a positive number, but one is {Format.Number(weight)}."
                    );
        }
        string[] labels = Ranking.Labels([.. results.Select(result => result.Model)]);
        if (Baseline is not null && !labels.Contains(Baseline))
            throw new EvidenceException(
                $"There is no model \"{Baseline}\" to be the baseline. The models are: {Ranking.Few(labels)}."
            );
        string[] shared = BayesFactor is BayesFactor.Plain ? SharedPriors.Of(Shared, results) : [.. Shared];
        foreach (string name in shared)
            SharedPriors.Verify(name, results);
        if (BayesFactor is BayesFactor.Plain)
            SharedPriors.RequireCancelling(shared, results, canTrain);
    }
}
