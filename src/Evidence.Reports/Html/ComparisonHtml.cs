namespace Evidence.Reports;

/// <summary>The report of a comparison.</summary>
internal static class ComparisonHtml
{
    private const int MostNamed = 5,
        MostOpen = 16,
        MostRows = 1200;

    public static string Whole(
        ModelComparison comparison,
        Recipe? recipe,
        IReadOnlyList<ParameterInclusion>? inclusion = null,
        ParameterSummary[]? averages = null
    )
    {
        string title = Page.TitleOf([.. comparison.Models.Select(model => model.Label)]);
        string part = comparison.Models.All(model => model.Result.Description is not null) ? "Term" : "Parameter";
        return Page.Whole(
            title,
            Page.Heading("Model comparison", title)
                + Brief(comparison)
                + Page.Section(
                    $"Inclusion of each {part.ToLowerInvariant()}",
                    inclusion is null ? default : Inclusion(inclusion, part)
                )
                + Page.Section(
                    "Averaged over the models",
                    averages is [_, ..] ? PosteriorHtml.Table("Parameter", averages) : default
                )
                + ResultHtml.EachModel([
                    .. comparison.Ranked.Select(model => model.Result with { Model = model.Label }),
                ])
                + MethodsHtml.Of(comparison)
                + Recipe.Section(recipe, [.. comparison.Models.Select(model => model.Result)], Settings(comparison))
        );
    }

    public static Markup Brief(ModelComparison comparison)
    {
        string[] doubted =
        [
            .. comparison.Ranked.Where(model => model.Result.Verdict != Verdict.Reliable).Select(model => model.Label),
        ];
        string meaning =
            doubted.Length > 0 ? $"Not reliable: {Format.Names(doubted, MostNamed)}."
            : comparison.Verdict == Verdict.Reliable ? "Every check passed, for every model."
            : "";
        ComparedModel[] others = [.. comparison.Ranked.Take(MostOpen..MostRows)];
        Markup rest =
            others.Length == 0 ? default : Page.Folded($"The next {Format.Count(others.Length)} models", Table(others));
        IEnumerable<Finding> described = comparison.Ranked.SelectMany(model =>
            model.Result.Description?.Findings ?? []
        );
        Finding[] findings = [.. comparison.Findings, .. described.DistinctBy(finding => finding.Code)];
        string against = comparison.Baseline is { } baseline ? $"\"{baseline}\"" : "the best";
        string priors = ComparisonText.HasEqualPriors(comparison)
            ? "that they were equally likely before the data"
            : "use the prior probabilities given";
        return Page.Answer(comparison.Verdict, Page.Words(comparison.Conclusion), meaning, findings)
            + Table(comparison.Ranked.Take(MostOpen))
            + Page.Note(
                $"± is one standard error. Bayes factors are against {against}. "
                    + $"The probabilities suppose that one of these models is right, and {priors}."
            )
            + rest
            + Page.Figures(ComparisonPlots.Of(comparison));
    }

    private static Markup Inclusion(IReadOnlyList<ParameterInclusion> inclusion, string part) =>
        inclusion.Count == 0
            ? Page.Note(ComparisonText.NoInclusion)
            : Page.Table(
                inclusion.Take(MostRows),
                [
                    new(part, row => row.Name),
                    new("Prior", row => Digits.Percent(row.PriorProbability)),
                    new("Probability", row => Bar(row.Probability)),
                    new("ln Bayes factor", row => Digits.WithError(row.LogBayesFactor, row.LogBayesFactorError)),
                ]
            ) + Page.Note($"All the models that have a {part.ToLowerInvariant()}, against all that lack it.");

    private static Markup Bar(double share) =>
        Markup.Of($"{Digits.Percent(share)}<i class=\"bar\" style=\"--share:{100 * share}%\"></i>");

    private static (string, string?)[] Settings(ModelComparison comparison) =>
        [
            (
                "Bayes factor",
                comparison.BayesFactor switch
                {
                    BayesFactor.Plain => "plain",
                    BayesFactor.Partial { Training: { } training } =>
                        $"partial, trained on observations {string.Join(", ", training)}, counted from 0",
                    BayesFactor.LikelihoodPrior { Training: { } training } =>
                        $"likelihood-prior, from observations {string.Join(", ", training)}, counted from 0",
                    BayesFactor kind => kind.ToString(),
                }
            ),
            ("Shared parameters", comparison.Shared.Count > 0 ? Format.Names(comparison.Shared) : null),
            (
                "Prior probabilities",
                ComparisonText.HasEqualPriors(comparison)
                    ? null
                    : string.Join(", ", comparison.Models.Select(model => Format.Number(model.PriorProbability)))
            ),
        ];

    private static Markup Table(IEnumerable<ComparedModel> models) =>
        Page.Table(
            models,
            [
                new("Model", model => model.Label),
                new("Probability", model => model.Probability is double share ? Bar(share) : default),
                new("ln Bayes factor", model => Digits.Difference(model.LogBayesFactor, model.LogBayesFactorError)),
                new("ln Z", model => ResultHtml.LogEvidence(model.Result)),
                new("Best fit, ln ℓ", model => Digits.Known(model.Result.BestLogLikelihood, 2)),
                new("ln Occam factor", model => Digits.Known(model.Result.LogOccamFactor, 2)),
                new("Verdict", model => Page.Badge(model.Result.Verdict)),
            ],
            isStacked: true
        );
}
