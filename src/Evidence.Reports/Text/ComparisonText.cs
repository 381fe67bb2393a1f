namespace Evidence.Reports;

/// <summary>A comparison as a ranked table, a sentence and a verdict.</summary>
internal static class ComparisonText
{
    public const string NoInclusion = "There is no inclusion to show: the ranked models all have the same parameters.";

    private const int MostModels = 30;

    public static string Of(ModelComparison comparison)
    {
        bool hasPriors = !HasEqualPriors(comparison);
        bool isProper = comparison.Models.All(model => model.Result.ImproperParameters.Count == 0);
        string factor = comparison.BayesFactor is BayesFactor.Plain ? "ln BF" : $"{comparison.BayesFactor.Name} ln BF";
        string meaning =
            comparison.Verdict == Verdict.Failed ? "A number is missing." : ResultText.Meaning(comparison.Verdict);
        (string Title, Func<ComparedModel, string?> Cell)[] columns =
        [
            ("Model", model => model.Label),
            ("ln Z", model => Cell(model.Result.LogEvidence, model.Result.StandardError)),
            ("best fit", model =>
                !isProper || model.Result.LogOccamFactor is null
                    ? null
                    : Format.Fixed(model.Result.BestLogLikelihood!.Value, 2)
            ),
            ("ln Occam", model =>
                isProper && model.Result.LogOccamFactor is double occam ? Format.Fixed(occam, 2) : null
            ),
            (factor, model => Cell(model.LogBayesFactor, model.LogBayesFactorError)),
            ("prior", model => hasPriors ? Format.Number(model.PriorProbability, "G3") : null),
            ("probability", model => Probability(model.Probability, model.ProbabilityError)),
            ("verdict", model => comparison.Verdict == Verdict.Reliable ? null : model.Result.Verdict.Word()),
        ];
        columns = Array.FindAll(columns, column => comparison.Models.Any(model => column.Cell(model) is not null));
        return TerminalText.Table(comparison.Ranked.Take(MostModels), columns)
            + TerminalText.More(comparison.Ranked.Count, MostModels)
            + (comparison.Baseline is { } name ? TerminalText.Paragraph("", $"ln BF is against \"{name}\".") : "")
            + "\n"
            + TerminalText.Paragraph("", comparison.Conclusion)
            + TerminalText.Paragraph($"Verdict: {comparison.Verdict.Word()}. ", meaning)
            + ResultText.Findings([.. comparison.Findings, .. Improper(comparison)])
            + ResultText.Findings(OfModels(comparison.Ranked.Select(model => (model.Label, model.Result.Findings))))
            + ResultText.Assumptions(comparison.Models.Select(model => model.Result));
    }

    public static string Of(IReadOnlyList<ParameterInclusion> inclusion) =>
        inclusion.Count == 0
            ? NoInclusion + "\n"
            : TerminalText.Table(
                inclusion,
                ("Inclusion of", row => row.Name),
                ("prior", row => Format.Number(row.PriorProbability, "G3")),
                ("probability", row => Probability(row.Probability, row.ProbabilityError)),
                ("ln BF", row => Cell(row.LogBayesFactor, row.LogBayesFactorError))
            );

    public static bool HasEqualPriors(ModelComparison comparison) =>
        comparison.Models.All(model => model.PriorProbability == comparison.Models[0].PriorProbability);

    /// <summary>
    /// The models' own findings, each kind once, since hundreds of models may have the same. The first model in which
    /// it is gravest speaks for the rest, unless every model has the very same.
    /// </summary>
    public static IEnumerable<Finding> OfModels(IEnumerable<(string Label, IReadOnlyList<Finding> Findings)> models) =>
        models
            .SelectMany(model => model.Findings.Select(finding => (model.Label, Finding: finding)))
            .Where(item => !Findings.UpToAConstant.Matches(item.Finding))
            .GroupBy(item => item.Finding.Code)
            .Select(kind =>
                kind.OrderByDescending(item => item.Finding.Verdict).DistinctBy(item => item.Label).ToArray()
            )
            .Select(items =>
            {
                (string label, Finding first) = items[0];
                if (items.Length > 1 && items.Count(item => item.Finding == first) == models.Count())
                    return first;
                string[] others = [.. items.Skip(1).Select(item => item.Label)];
                string also = others.Length > 0 ? $" Also found in {Ranking.Few(others)}." : "";
                return first with { Message = $"\"{label}\": {first.Message}{also}" };
            });

    /// <summary>A value and its error; the value alone where it is exact.</summary>
    private static string? Cell(double? value, double? error) =>
        value is double number ? Format.Difference(number, error) : null;

    private static IEnumerable<Finding> Improper(ModelComparison comparison)
    {
        string[] names = [.. comparison.Models.SelectMany(model => model.Result.ImproperParameters).Distinct()];
        if (names.Length == 0)
            yield break;
        yield return Findings.ConstantCancels.Saying(
            $"With an improper prior on {Format.Names(names)}, ln Z is defined only up to a constant, "
                + "which cancels in these Bayes factors."
        );
    }

    private static string? Probability(double? probability, double? error) =>
        probability switch
        {
            null => null,
            < 1e-6 => "< 0.000001",
            > 1 - 1e-6 => "> 0.999999",
            _ => Cell(probability, error),
        };
}
