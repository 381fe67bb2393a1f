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
            Page.Words(comparison.Conclusion),
            "",
            ComparisonText.OfModels(comparison.Ranked.Select(model => (model.Label, model.Result.Findings)))
        )
        + Page.Table(
            comparison.Ranked,
            [
                new("Model", model => model.Label),
                new("Leave-one-out ELPD", model => Score(model.Result.ElpdLoo)),
                new("Less the best", model => Score(model.ElpdLooDifference)),
                new("ELPD by WAIC", model => Score(model.Result.ElpdWaic)),
                new("Verdict", model => Page.Badge(model.Result.Verdict)),
            ],
            isStacked: true
        )
        + Page.Figures(PredictivePlots.Of(comparison));

    private static Markup Ending(PredictiveResult[] results, Recipe? recipe) =>
        MethodsHtml.Of(results)
        + Recipe.Section(recipe, [.. results.Select(result => result.Fit).OfType<EvidenceResult>()]);

    private static Markup Body(PredictiveResult result) =>
        Page.Answer(
            result.Verdict,
            Page.Words(
                result.ElpdLoo is null ? "No predictive score" : $"Leave-one-out ELPD = {Score(result.ElpdLoo)}"
            ),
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

    private static string? Score(PredictiveScore? score) => Digits.Difference(score?.Value, score?.StandardError);

    private static Markup Checks(string title, IReadOnlyList<PredictiveCheck> checks) =>
        checks.Count == 0
            ? default
            : Page.Table(
                checks,
                [
                    new(title, check => check.Statistic),
                    new("Observed", check => Rounded(check.Observed, check)),
                    new("Simulated 2.5 %", check => Rounded(check.Simulated.Lower, check)),
                    new("Median", check => Rounded(check.Simulated.Median, check)),
                    new("97.5 %", check => Rounded(check.Simulated.Upper, check)),
                    new("Share above observed", check => Digits.Percent(check.TailProbability)),
                ],
                isStacked: true
            );

    private static string Rounded(double value, PredictiveCheck check) =>
        Digits.Minus(Format.Rounded(value, (check.Simulated.Upper - check.Simulated.Lower) / 40));
}
