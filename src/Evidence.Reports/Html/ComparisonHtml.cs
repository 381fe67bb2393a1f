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
            doubted.Length == 0
                ? comparison.Verdict == Verdict.Reliable
                    ? "Every check passed, for every model."
                    : ""
                : $"Not reliable: {Format.Names(doubted, MostNamed)}.";
        ComparedModel[] others = [.. comparison.Ranked.Take(MostOpen..MostRows)];
        Markup rest =
            others.Length == 0 ? default : Page.Folded($"The next {Format.Count(others.Length)} models", Table(others));
        return Page.Answer(
                comparison.Verdict,
                Markup.Of($"<strong class=\"words\">{comparison.Conclusion}</strong>"),
                meaning,
                [
                    .. comparison.Findings,
                    .. comparison
                        .Ranked.SelectMany(model => model.Result.Description?.Findings ?? [])
                        .DistinctBy(finding => finding.Code),
                ]
            )
            + Table(comparison.Ranked.Take(MostOpen))
            + Page.Note(
                "± is one standard error. Bayes factors are against "
                    + $"{(comparison.Baseline is { } baseline ? $"\"{baseline}\"" : "the best")}. "
                    + "The probabilities suppose that one of these models is right"
                    + (
                        ComparisonText.HasEqualPriors(comparison)
                            ? ", and that they were equally likely before the data."
                            : ", and use the prior probabilities given."
                    )
            )
            + rest
            + Page.Figures(ComparisonPlots.Of(comparison));
    }

    private static Markup Inclusion(IReadOnlyList<ParameterInclusion> inclusion, string part) =>
        inclusion.Count == 0
            ? Page.Note(ComparisonText.NoInclusion)
            : Page.Table(
                [part, "Prior", "Probability", "ln Bayes factor"],
                inclusion
                    .Take(MostRows)
                    .Select(parameter =>
                        (Markup[])
                            [
                                Markup.Text(parameter.Name),
                                Markup.Text(Digits.Percent(parameter.PriorProbability)),
                                Bar(parameter.Probability),
                                Markup.Text(Digits.WithError(parameter.LogBayesFactor, parameter.LogBayesFactorError)),
                            ]
                    )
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
            ["Model", "Probability", "ln Bayes factor", "ln Z", "Best fit, ln ℓ", "ln Occam factor", "Verdict"],
            models.Select(model =>
                (Markup[])
                    [
                        Markup.Text(model.Label),
                        model.Probability is double share ? Bar(share) : default,
                        Markup.Text(
                            model.LogBayesFactor is double factor
                                ? Digits.Difference(factor, model.LogBayesFactorError)
                                : null
                        ),
                        Markup.Text(ResultHtml.LogEvidence(model.Result)),
                        Markup.Text(Digits.Known(model.Result.BestLogLikelihood, 2)),
                        Markup.Text(Digits.Known(model.Result.LogOccamFactor, 2)),
                        Page.Badge(model.Result.Verdict),
                    ]
            ),
            isStacked: true
        );
}
