namespace Evidence.Comparison;

/// <summary>What each kind of Bayes factor needs of its options and of the models, checked before any work.</summary>
internal static class FactorRules
{
    public static void Validate(BayesFactor kind, IReadOnlyList<Model> models)
    {
        foreach (Model model in models)
            model.RequireSeparatePrior("Any Bayes factor but the plain one");
        switch (kind)
        {
            case BayesFactor.Fractional { Fraction: double fraction and not (> 0 and < 1) }:
                throw new EvidenceException(
                    $"The fraction must be above 0 and below 1, but is {Format.Number(fraction)}."
                );
            case BayesFactor.Fractional { Fraction: null }:
                _ = Observations(
                    models,
                    "Choosing the fraction",
                    $"or give it with {OptionName.Fraction}: "
                        + "a minimal number of observations over the number that there are."
                );
                break;
            case BayesFactor.Partial partial:
                ValidateSet(partial.Training, models, "A partial Bayes factor");
                break;
            case BayesFactor.Intrinsic { MaxTrainingSets: < 2 and int sets }:
                throw new EvidenceException($"The number of training sets must be at least 2, but is {sets}.");
            case BayesFactor.Intrinsic intrinsic:
                int count = Observations(models, "An intrinsic Bayes factor");
                if (intrinsic.TrainingSize is int size && (size < 1 || size >= count))
                    throw new EvidenceException(
                        $"The training size must be from 1 to {count - 1}, one less than the observations, "
                            + $"but is {size}."
                    );
                break;
            case BayesFactor.LikelihoodPrior { Fraction: not (> 0 and <= 1) and double fraction }:
                throw new EvidenceException(
                    $"The fraction must be above 0 and at most 1, but is {Format.Number(fraction)}."
                );
            case BayesFactor.LikelihoodPrior { Training: not null, Fraction: not 1 }:
                throw new EvidenceException(
                    "A prior is made from a fraction of the likelihood or from a training set, not from both."
                );
            case BayesFactor.LikelihoodPrior { Training: { } set }:
                ValidateSet(set, models, "A prior made from a training set");
                break;
        }
    }

    private static void ValidateSet(IReadOnlyList<int>? set, IReadOnlyList<Model> models, string purpose)
    {
        int count = Observations(models, purpose);
        if (set is null)
            return;
        if (
            set.Any(index => index < 0 || index >= count)
            || set.Distinct().Count() < set.Count
            || set.Count == 0
            || set.Count == count
        )
            throw new EvidenceException(
                $"A training set is some, not all, of the {count} observations, each named once. Counted from 1, "
                    + $"this one is: {TrainingSets.Describe(set)}."
            );
    }

    private static int Observations(IReadOnlyList<Model> models, string purpose, string? otherwise = null)
    {
        otherwise ??= $"or use {OptionName.Fractional}, which needs only the total.";
        int count = models[0].RequireTerms(purpose, otherwise);
        if (models.FirstOrDefault(model => model.RequireTerms(purpose, otherwise) != count) is { } other)
            throw new EvidenceException(
                $"{purpose} needs the same observations in every model, "
                    + $"but \"{models[0].Name}\" has {count} and \"{other.Name}\" has {other.Observations}."
            );
        return count >= 2
            ? count
            : throw new EvidenceException($"{purpose} needs at least two observations, but there are {count}.");
    }
}
