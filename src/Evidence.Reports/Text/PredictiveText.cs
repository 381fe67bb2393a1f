namespace Evidence.Reports;

/// <summary>Predictive scores and checks as tables.</summary>
internal static class PredictiveText
{
    private const int MostObservations = 10;

    public static string Of(PredictiveResult result)
    {
        string criteria = string.Join(
            ", ",
            Criteria(result).Where(pair => pair.Value is not null).Select(pair => $"{pair.Name} {Fixed(pair.Value)}")
        );
        string source =
            $"From {Format.Count(result.Draws)} draws"
            + (
                result.ElpdLooMonteCarloError is double error
                    ? $", which add an error of {Format.Number(error, "G2")} to leave-one-out"
                    : ""
            )
            + (result.Seed is long seed ? $"; {Format.Count(result.Evaluations)} likelihood calls, seed {seed}." : ".");
        return Blocks(
            $"{TerminalText.Safe(result.Model)}: "
                + $"{(result.ElpdLoo is { } loo ? "leave-one-out ELPD = " + Score(loo) : "no leave-one-out score")}\n"
                + Judgement(result.Verdict)
                + ResultText.Findings(result.Findings)
                + (result.Draws > 0 ? TerminalText.Paragraph("", source) : ""),
            Scores(result),
            criteria.Length > 0 ? $"Criteria (lower is better): {criteria}\n" : "",
            Observations(result.Pointwise),
            Checks("Prior check", result.PriorChecks),
            Checks("Posterior check", result.PosteriorChecks)
        );
    }

    public static string Of(PredictiveComparison comparison) =>
        Blocks(
            comparison.Ranked[0].ElpdLooDifference is null
                ? ""
                : TerminalText.Table(
                    comparison.Ranked,
                    ("Model", model => model.Label),
                    ("leave-one-out", model => Score(model.Result.ElpdLoo)),
                    ("difference", model => Score(model.ElpdLooDifference)),
                    ("WAIC ELPD", model => Score(model.Result.ElpdWaic)),
                    ("difference", model => Score(model.ElpdWaicDifference)),
                    ("largest k", model => Fixed(model.Result.Pointwise.Max(score => (double?)score.ParetoK)))
                ),
            comparison.Models.All(model => model.Result.Aic is null)
                ? ""
                : TerminalText.Columns([
                    ["Lower is better", .. Criteria(comparison.Models[0].Result).Select(pair => pair.Name)],
                    .. comparison.Ranked.Select(model =>
                        (string[])[model.Label, .. Criteria(model.Result).Select(pair => Fixed(pair.Value))]
                    ),
                ]),
            TerminalText.Paragraph("", comparison.Conclusion)
                + Judgement(comparison.Verdict)
                + ResultText.Findings(
                    ComparisonText.OfModels(comparison.Ranked.Select(model => (model.Label, model.Result.Findings)))
                )
        );

    private static string Blocks(params string[] blocks) => string.Join('\n', blocks.Where(block => block.Length > 0));

    private static string Judgement(Verdict verdict) =>
        TerminalText.Paragraph(
            $"Verdict: {verdict.Word()}. ",
            verdict == Verdict.Reliable
                ? "Every check passed. Each ± is how much a score would vary between data sets."
                : ResultText.Meaning(verdict)
        );

    private static (string Name, double? Value)[] Criteria(PredictiveResult result) =>
        [("DIC", result.Dic), ("AIC", result.Aic), ("BIC", result.Bic), ("HQIC", result.Hqic)];

    private static string Scores(PredictiveResult result) =>
        result.ElpdInSample is not { } inSample
            ? ""
            : TerminalText.Columns([
                ["Higher is better", "ELPD", "effective parameters"],
                ["leave-one-out", Score(result.ElpdLoo), Fixed(inSample.Value - result.ElpdLoo?.Value)],
                ["WAIC", Score(result.ElpdWaic), Fixed(inSample.Value - result.ElpdWaic?.Value)],
                ["in-sample", Score(inSample), ""],
            ]);

    /// <summary>Those of largest k, in their own order.</summary>
    private static string Observations(IReadOnlyList<ObservationScore> scores) =>
        scores.Count == 0
            ? ""
            : TerminalText.Table(
                Arrays.Indices(scores.Count).OrderByDescending(i => scores[i].ParetoK).Take(MostObservations).Order(),
                ("Observation", i => $"{i + 1}"),
                ("leave-one-out", i => Fixed(scores[i].ElpdLoo)),
                ("Pareto k", i => Fixed(scores[i].ParetoK)),
                ("", i => Remark(scores[i]))
            ) + TerminalText.More(scores.Count, MostObservations, " of smaller k");

    private static string Remark(ObservationScore score) =>
        score.IsRefitted ? "refitted"
        : score.ParetoK > ParetoTail.Limit ? "too high"
        : "";

    private static string Checks(string title, IReadOnlyList<PredictiveCheck> checks) =>
        checks.Count == 0
            ? ""
            : TerminalText.Table(
                checks,
                (title, check => check.Statistic),
                ("observed", check => Format.Number(check.Observed, "G4")),
                ("2.5 %", check => Format.Number(check.Simulated.Lower, "G4")),
                ("median", check => Format.Number(check.Simulated.Median, "G4")),
                ("97.5 %", check => Format.Number(check.Simulated.Upper, "G4")),
                ("share above", check => Format.Number(check.TailProbability, "F3"))
            );

    private static string Score(PredictiveScore? score) =>
        score switch
        {
            null => "-",
            { Value: 0, StandardError: 0 or null } => "0",
            _ => Fixed(score.Value) + (score.StandardError is null ? "" : " ± " + Fixed(score.StandardError)),
        };

    private static string Fixed(double? value) =>
        value is double number && double.IsFinite(number) ? Format.Fixed(number, 2) : "-";
}
