namespace Evidence.Comparison;

/// <summary>
/// The arbitrary constant of an improper prior leaves a Bayes factor only if every model has that same prior.
/// </summary>
internal static class SharedPriors
{
    /// <summary>Those that are named, and those that every model's description lists.</summary>
    public static string[] Of(IEnumerable<string> named, IReadOnlyList<EvidenceResult> results) =>
        [
            .. named.Union(
                (results[0].Description?.Shared ?? []).Where(name =>
                    results.All(result => result.Description?.Shared.Contains(name) == true)
                )
            ),
        ];

    public static void Verify(string name, IReadOnlyList<EvidenceResult> results)
    {
        foreach (EvidenceResult result in results)
        {
            if (result.Priors.Count == 0)
                throw new EvidenceException(
                    $"\"{name}\" cannot be shared: \"{result.Model}\" has no parameters, "
                        + "or its saved result does not record their priors."
                );
            if (!result.Priors.TryGetValue(name, out string? prior))
                throw new EvidenceException(
                    $"\"{name}\" cannot be shared: \"{result.Model}\" has no such parameter. It has: "
                        + $"{Format.Names(result.Priors.Keys)}."
                );
            if (prior != results[0].Priors[name])
                throw new EvidenceException(
                    $"\"{name}\" cannot be shared: its prior is {results[0].Priors[name]} in \"{results[0].Model}\", "
                        + $"but {prior} in \"{result.Model}\"."
                );
        }
    }

    /// <summary>The refusal offers factors that train the priors only if they can be had.</summary>
    public static void RequireCancelling(
        IReadOnlyList<string> shared,
        IReadOnlyList<EvidenceResult> results,
        bool canTrain
    )
    {
        string[] left = [.. results.SelectMany(result => result.ImproperParameters).Distinct().Except(shared)];
        if (left.Length == 0)
            return;
        string[] common = Array.FindAll(left, name => results.All(result => result.ImproperParameters.Contains(name)));
        IEnumerable<string> places = left.Select(name =>
            $"\"{name}\" in "
            + (
                common.Contains(name)
                    ? "every model"
                    : $"\"{results.First(result => result.ImproperParameters.Contains(name)).Model}\""
            )
        );
        string example = common.Length > 0 ? common[0] : "NAME";
        string share = OptionName.Either($"ComparisonOptions.Shared = [\"{example}\"]", $"--shared {example}");
        string improper = string.Join(", and of ", places);
        string[] ways =
        [
            $"{share}: for a nuisance parameter with the same meaning and prior in every model",
            $"{OptionName.Fractional}: spend a fraction of the likelihood on making the priors proper",
            $"{OptionName.Partial}: spend one minimal training set of observations",
            $"{OptionName.Intrinsic}: average the partial factor over the training sets",
            $"{OptionName.LikelihoodPrior}: make the prior from the likelihood, which uses the data twice",
        ];
        throw new EvidenceException(
            $"A plain Bayes factor would be arbitrary, because of the improper prior of {improper}. The ways out:\n  "
                + $"{string.Join("\n  ", canTrain ? ways : ways[..1])}\nor use a proper prior."
        );
    }
}
