namespace Evidence.Reports;

/// <summary>The report of one result, or of several that are not compared.</summary>
internal static class ResultHtml
{
    private const string Kind = "Evidence report";

    /// <summary>The characters that the folded reports of several results share.</summary>
    private const int Room = 1_200_000;

    private const int MostPlotted = 16,
        MostRows = 2000;

    public static string Whole(EvidenceResult result, Recipe? recipe) =>
        Page.Whole(
            result.Model,
            Page.Heading(Kind, result.Model)
                + Box(result)
                + Page.Section("Posterior", PosteriorOf(result))
                + Page.Section("How the run went", Run(result))
                + MethodsHtml.Of(result)
                + Recipe.Section(recipe, [result])
        );

    public static string Whole(IReadOnlyList<EvidenceResult> results, Recipe? recipe)
    {
        if (results is [EvidenceResult only])
            return Whole(only, recipe);
        string title = $"{Format.Count(results.Count)} models";
        Verdict worst = results.Max(result => result.Verdict);
        string verdicts = string.Join(
            ", ",
            results
                .CountBy(result => result.Verdict)
                .OrderBy(count => count.Key)
                .Select(count => $"{Format.Count(count.Value)} {count.Key.Word()}")
        );
        Markup answer = Page.Answer(
            worst,
            Page.Words("ln Z of each model"),
            $"Verdicts: {verdicts}. For Bayes factors between the models, use {OptionName.Compare}.",
            []
        );
        Markup table = Page.Table(
            results.Take(MostRows),
            [
                new("Model", result => result.Model),
                new("ln Z", result => LogEvidence(result)),
                new("Verdict", result => Page.Badge(result.Verdict)),
            ]
        );
        if (results.Count > MostRows)
            table += Page.Note($"These are the first {Format.Count(MostRows)}. {OptionName.Json} gives them all.");
        return Page.Whole(
            title,
            Page.Heading(Kind, title) + answer + table + EachModel(results) + Recipe.Section(recipe, results)
        );
    }

    /// <summary>For a notebook's cell: the answer and the run's plots, with the posterior one click away.</summary>
    public static Markup Brief(EvidenceResult result) =>
        Markup.Of($"<h3>{result.Model}</h3>\n")
        + Box(result)
        + Run(result)
        + Page.Folded("Posterior", PosteriorOf(result));

    /// <summary>
    /// A folded report for the first few models, and the findings of the rest. Findings have the first claim on the
    /// room.
    /// </summary>
    public static Markup EachModel(IReadOnlyList<EvidenceResult> results)
    {
        Markup[] parts = new Markup[results.Count];
        int left = Room,
            plotted = 0;
        bool Fits(int place, Markup content)
        {
            Markup part = Page.Folded(results[place].Model, content);
            left -= part.Length - parts[place].Length;
            if (left >= 0)
                parts[place] = part;
            return left >= 0;
        }

        bool hasAllFindings = Enumerable
            .Range(0, results.Count)
            .OrderByDescending(place => results[place].Verdict)
            .All(place => results[place].Findings.Count == 0 || Fits(place, Box(results[place])));
        while (
            plotted < Math.Min(results.Count, MostPlotted)
            && results[plotted] is { } result
            && Fits(plotted, Box(result) + PosteriorOf(result) + Run(result))
        )
            plotted++;
        string limit =
            !hasAllFindings
                ? $"To keep this page small, only the worst findings are here. {OptionName.Json} gives them all."
            : plotted < results.Count
                ? $"To keep this page small, only the first {Format.Count(plotted)} have plots; the rest, "
                    + "only their findings."
            : "";
        return Page.Section("Each model", Page.Note(limit) + Markup.Join(parts));
    }

    public static string LogEvidence(EvidenceResult result) =>
        result.LogEvidence is double value ? Digits.WithError(value, result.StandardError) : "none";

    private static Markup Run(EvidenceResult result) =>
        Page.Facts(
            ("Method", result.Method),
            ("Likelihood calls", result.Evaluations > 0 ? Format.Count(result.Evaluations) : null),
            ("Gradients", result.Gradients > 0 ? Format.Count(result.Gradients) : null),
            ("Best fit, ln ℓ", Digits.Known(result.BestLogLikelihood, 2)),
            ("ln Occam factor", Digits.Known(result.LogOccamFactor, 2))
        )
        + Page.Note(ResultText.Integrated(result))
        + Page.Note(result.Search is null ? "" : ModesText.Search(result.Search))
        + Page.Figures(RunPlots.Of(result));

    private static Markup Box(EvidenceResult result)
    {
        string[] number = LogEvidence(result).Split('±');
        Markup headline = result.LogEvidence is null
            ? Markup.Of($"<strong>No estimate of ln Z</strong>")
            : Markup.Of(
                $"<strong>ln Z = {number[0]}<span>{(number.Length > 1 ? "±" + number[1] : "")}</span></strong>"
            );
        string meaning = result switch
        {
            { Verdict: Verdict.Reliable, LogEvidence: double value, StandardError: >= 1e-5 and double error } =>
                "Every check passed. ± is one standard error, so ln Z should be between "
                    + $"{End(value - 2 * error, error)} and {End(value + 2 * error, error)}, "
                    + "with 95\u00A0% confidence.",
            { Verdict: Verdict.Reliable } => "Every check passed.",
            _ => ResultText.Meaning(result.Verdict),
        };
        return Page.Answer(result.Verdict, headline, meaning, result.Findings);
    }

    private static string End(double value, double error) => Digits.Minus(Format.Rounded(value, error));

    private static Markup PosteriorOf(EvidenceResult result) =>
        result.Verdict == Verdict.Failed
            ? default
            : PosteriorHtml.Of(
                result.Shown ?? result.Posterior,
                ModesHtml.Of(result),
                hasModel: result.Posterior?.Source is not null
            );
}
