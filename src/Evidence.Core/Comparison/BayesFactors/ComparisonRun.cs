namespace Evidence.Comparison;

/// <summary>One side of a comparison: a model to run, or a result that exists already.</summary>
/// <param name="Model">The model, or null.</param>
/// <param name="Result">The saved result; for a model, one with no number yet that describes its priors.</param>
internal sealed record Candidate(Model? Model, EvidenceResult Result)
{
    public static Candidate Of(Model model) => new(model, ResultChecks.Apply(model, new(model.Name, "none", null, [])));

    public static Candidate Of(EvidenceResult result) => new(null, result);
}

/// <summary>A whole comparison: refuse what cannot work, run each model, score and rank.</summary>
internal static class ComparisonRun
{
    public static void Validate(IReadOnlyList<Candidate> candidates, ComparisonOptions options)
    {
        foreach (Candidate candidate in candidates)
            candidate.Model?.RequireUnchanged();
        options.Validate(
            [.. candidates.Select(candidate => candidate.Result)],
            canTrain: candidates.All(candidate => candidate.Model is { Parts.Joint: null })
        );
        if (options.BayesFactor is not BayesFactor.Plain)
            FactorRules.Validate(options.BayesFactor, Models(candidates, options.BayesFactor));
    }

    public static ModelComparison Run(
        IReadOnlyList<Candidate> candidates,
        ComparisonOptions options,
        RandomKey key,
        Runner runner
    )
    {
        Validate(candidates, options);
        EvidenceResult[] results =
        [
            .. candidates.Select(
                (candidate, i) => candidate.Model is { } model ? runner.Estimate(model, key.Split(i)) : candidate.Result
            ),
        ];
        Scoring scoring =
            options.BayesFactor is BayesFactor.Plain
                ? Scoring.Plain(results)
                : TrainedFactors.Score(
                    options.BayesFactor,
                    Models(candidates, options.BayesFactor),
                    results,
                    key.Split("training"),
                    runner
                );
        ModelComparison comparison = new(results, scoring, options);
        if (!options.VariesScales || options.BayesFactor is not BayesFactor.Plain)
            return comparison;
        foreach ((int i, ComparedModel place) in comparison.Models.Index())
            if ((place == comparison.Ranked[0] || place == comparison.Rival) && candidates[i].Model is { } model)
                results[i] = PriorSensitivity.WithScales(model, results[i], key.Split(i), runner.Estimate);
        return new(results, scoring, options);
    }

    private static Model[] Models(IReadOnlyList<Candidate> candidates, BayesFactor kind) =>
        [.. candidates.Select(candidate => candidate.Model ?? throw ModelComparison.NeedsModels(kind))];
}
