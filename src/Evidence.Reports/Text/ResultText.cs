namespace Evidence.Reports;

/// <summary>One result in a few lines that a newcomer can read.</summary>
internal static class ResultText
{
    public const string HeavyTail = "A dash marks a tail so heavy that the mean and sd may be infinite.";

    private const int MostParameters = 24;

    /// <summary>Of values that a model has picked out, such as the cells of an ANOVA.</summary>
    private const int MostShown = 60;

    public static string Of(EvidenceResult result)
    {
        string gradients = result.Gradients > 0 ? $" and {Format.Count(result.Gradients)} gradients" : "";
        string effort = $", {Format.Count(result.Evaluations)} likelihood calls{gradients}, seed {result.Seed}";
        string text =
            $"{TerminalText.Safe(result.Headline)}\n"
            + TerminalText.Paragraph($"Verdict: {result.Verdict.Word()}. ", Meaning(result.Verdict))
            + Findings(result.Findings)
            + $"Method {TerminalText.Safe(result.Method)}{(result.Evaluations > 0 ? effort : "")}.\n";
        if (result is { LogOccamFactor: double occam, BestLogLikelihood: double best })
            text +=
                $"ln Z is the best fit seen, {Format.Rounded(best, 0.1)}, "
                + $"plus the Occam factor, {Format.Rounded(occam, 0.1)}.\n";
        if (result.Integrated.Count > 0)
            text += TerminalText.Paragraph("", Integrated(result));
        if (result.Search is { } search)
            text += TerminalText.Paragraph("", ModesText.Search(search));
        text += Assumptions([result]);
        if (result.Verdict == Verdict.Failed || result.Posterior is not { Names.Count: > 0 } posterior)
            return text;
        string tables = result.Shown is { } shown
            ? Parameters(shown.Summary, most: MostShown)
            : Parameters(posterior.Summary) + Derived(posterior);
        return $"{text}\n{tables}{ModesText.Of(result)}";
    }

    /// <summary>A sentence on what was integrated out; empty if nothing was.</summary>
    public static string Integrated(EvidenceResult result) =>
        result.Integrated.Count == 0 ? "" : $"Integrated out, and not sampled: {Format.Names(result.Integrated)}.";

    /// <summary>The priors of models that state theirs, after an empty line.</summary>
    public static string Assumptions(IEnumerable<EvidenceResult> results) =>
        ModelDescription.AssumptionsOf(results) is [_, ..] words
            ? "\n" + TerminalText.Paragraph("Priors: ", words)
            : "";

    /// <summary>A paragraph for each finding.</summary>
    public static string Findings(IEnumerable<Finding> findings) =>
        string.Concat(findings.Select(finding => TerminalText.Paragraph("  - ", finding.ToString())));

    public static string Meaning(Verdict verdict) =>
        verdict switch
        {
            Verdict.Reliable => "The truth should lie within twice the ±, 95 % of the time.",
            Verdict.Approximate => "An approximation or assumption adds an error of unknown size.",
            Verdict.Suspect => "Not every check passed, so do not rely on this number.",
            _ => "There is no number to give.",
        };

    /// <summary>
    /// A long table shows only the start of each vector, so that the parameters declared after it appear too.
    /// </summary>
    public static string Parameters(
        IReadOnlyList<ParameterSummary> summary,
        string title = "Parameter",
        int most = MostParameters
    )
    {
        const int ElementsShown = 3;
        IEnumerable<ParameterSummary> starts = summary
            .GroupBy(parameter => parameter.Name.Split('[')[0])
            .SelectMany(vector => vector.Take(ElementsShown));
        ParameterSummary[] shown = [.. summary.Count <= most ? summary : starts.Take(most)];
        return TerminalText.Columns([
                [title, "mean", "sd", "2.5 %", "median", "97.5 %"],
                .. shown.Select(Row),
            ])
            + TerminalText.More(summary.Count, shown.Length)
            + (shown.Any(parameter => parameter.IsHeavyTailed) ? HeavyTail + "\n" : "");
    }

    /// <summary>The name, mean, standard deviation and three quantiles.</summary>
    public static string[] Row(ParameterSummary parameter) =>
        [
            parameter.Name,
            parameter.IsHeavyTailed ? "–" : parameter.Rounded(parameter.Mean),
            parameter.IsHeavyTailed ? "–" : parameter.Rounded(parameter.StandardDeviation),
            parameter.Rounded(parameter.Lower),
            parameter.Rounded(parameter.Median),
            parameter.Rounded(parameter.Upper),
        ];

    private static string Derived(Posterior posterior) =>
        posterior.Derived.Count == 0 ? "" : "\n" + Parameters(posterior.Derived, "Derived");
}
