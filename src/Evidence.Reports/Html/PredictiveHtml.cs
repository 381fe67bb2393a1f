namespace Evidence.Reports;

/// <summary>Predictive scores and checks, as a page or for a notebook.</summary>
internal static class PredictiveHtml
{
    /// <summary>The models of a comparison that get a folded report of their own.</summary>
    private const int MostShown = 8;

    public static string Whole(PredictiveResult result, Recipe? recipe) =>
        Page.Whole(
            result.Model,
            Page.Heading("Predictive report", result.Model) + Body(result) + Ending([result], recipe)
        );

    public static string Whole(PredictiveComparison comparison, Recipe? recipe)
    {
        string title = Page.TitleOf([.. comparison.Models.Select(model => model.Label)]);
        Markup each =
            Page.Note(comparison.Ranked.Count > MostShown ? $"These are the first {MostShown}." : "")
            + Markup.Join(
                comparison.Ranked.Take(MostShown).Select(model => Page.Folded(model.Label, Body(model.Result)))
            );
        return Page.Whole(
            title,
            Page.Heading("Predictive comparison", title)
                + Of(comparison)
                + Page.Section("Each model", each)
                + Ending([.. comparison.Models.Select(model => model.Result)], recipe)
        );
    }

    public static Markup Of(PredictiveResult result) => Markup.Of($"<h3>{result.Model}</h3>\n") + Body(result);

    public static Markup Of(PredictiveComparison comparison) =>
        Page.Answer(
            comparison.Verdict,
            Markup.Of($"<strong class=\"words\">{comparison.Conclusion}</strong>"),
            "",
            ComparisonText.OfModels(comparison.Ranked.Select(model => (model.Label, model.Result.Findings)))
        )
        + Page.Table(
            ["Model", "Leave-one-out ELPD", "Less the best", "ELPD by WAIC", "Verdict"],
            comparison.Ranked.Select(model =>
                (Markup[])
                    [
                        Markup.Text(model.Label),
                        .. new[] { model.Result.ElpdLoo, model.ElpdLooDifference, model.Result.ElpdWaic }.Select(
                            score => Markup.Text(Score(score))
                        ),
                        Page.Badge(model.Result.Verdict),
                    ]
            ),
            isStacked: true
        )
        + Page.Figures(PredictivePlots.Of(comparison));

    private static Markup Ending(PredictiveResult[] results, Recipe? recipe) =>
        MethodsHtml.Of(results)
        + Recipe.Section(recipe, [.. results.Select(result => result.Fit).OfType<EvidenceResult>()]);

    private static Markup Body(PredictiveResult result) =>
        Page.Answer(
            result.Verdict,
            result.ElpdLoo is null
                ? Markup.Of($"<strong class=\"words\">No predictive score</strong>")
                : Markup.Of($"<strong class=\"words\">Leave-one-out ELPD = {Score(result.ElpdLoo)}</strong>"),
            result.ElpdLoo is null
                ? ""
                : "Higher is better. ± is the standard error that comes from the sample of observations.",
            result.Findings
        )
        + Page.Facts(
            ("ELPD by WAIC", Score(result.ElpdWaic)),
            ("DIC", Digits.Known(result.Dic, 1)),
            ("AIC", Digits.Known(result.Aic, 1)),
            ("BIC", Digits.Known(result.Bic, 1)),
            ("HQIC", Digits.Known(result.Hqic, 1))
        )
        + Page.Figures(PredictivePlots.Of(result))
        + Checks("Prior check", result.PriorChecks)
        + Checks("Posterior check", result.PosteriorChecks);

    private static string? Score(PredictiveScore? score) =>
        score is null ? null : Digits.Difference(score.Value, score.StandardError);

    private static Markup Checks(string title, IReadOnlyList<PredictiveCheck> checks) =>
        checks.Count == 0
            ? default
            : Page.Table(
                [title, "Observed", "Simulated 2.5 %", "Median", "97.5 %", "Share above observed"],
                checks.Select(check =>
                    (Markup[])
                        [
                            Markup.Text(check.Statistic),
                            .. new[]
                            {
                                check.Observed,
                                check.Simulated.Lower,
                                check.Simulated.Median,
                                check.Simulated.Upper,
                            }.Select(value =>
                                Markup.Text(
                                    Digits.Minus(
                                        Format.Rounded(value, (check.Simulated.Upper - check.Simulated.Lower) / 40)
                                    )
                                )
                            ),
                            Markup.Text(Digits.Percent(check.TailProbability)),
                        ]
                ),
                isStacked: true
            );
}
