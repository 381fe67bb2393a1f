namespace Evidence.Reports;

/// <summary>Prior sensitivity, with a row for each prior and a column for each width.</summary>
internal static class SensitivityText
{
    public static string Of(EvidenceResult result) => Table("ln Z", result.Sensitivity(), nameModels: false);

    public static string Of(ModelComparison comparison) =>
        Table(
            $"ln BF of \"{comparison.Ranked[0].Label}\" over \"{comparison.Rival.Label}\"",
            comparison.Sensitivity(),
            nameModels: true
        );

    private static string Table(string quantity, IReadOnlyList<SensitivityCurve> curves, bool nameModels)
    {
        if (curves.Count == 0)
            return TerminalText.Paragraph(
                "",
                "There is no prior sensitivity to show: it needs ln Z or a plain Bayes factor, draws, "
                    + "and a proper continuous prior with no constraint. A joint density has no separate prior."
            );
        string[] Row(SensitivityCurve curve) =>
            [
                nameModels ? $"{curve.Parameter} in {curve.Model ?? "both"}" : curve.Parameter,
                .. curve.Points.Select(point => point.LogValue is double value ? Format.Fixed(value, 2) : "-"),
            ];
        string[] headings = ["Prior", .. curves[0].Points.Select(point => "× " + Format.Number(point.Width))];
        return TerminalText.Paragraph("", $"{quantity}, with one prior's width multiplied:")
            + TerminalText.Columns([headings, .. curves.Select(Row)])
            + (
                curves.Any(curve => curve.Points.Any(point => point.LogValue is null))
                    ? "A dash is beyond safe reweighting of the draws: change the prior and run again.\n"
                    : ""
            );
    }
}
