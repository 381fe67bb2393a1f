using System.Text;
using Evidence.Stages;

namespace Evidence.Reports;

/// <summary>One result in a few lines that a newcomer can read.</summary>
internal static class ResultText
{
    private const int MostParameters = 24;

    public static string Of(EvidenceResult result)
    {
        StringBuilder text = new();
        text.Append(TerminalText.Safe(result.Model)).Append(": ")
            .Append(result.LogEvidence is double value ? "ln Z = " + WithError(value, result.StandardError) : "no estimate of ln Z")
            .Append(result.LogEvidence is not null && result.ImproperParameters.Count > 0 ? " (up to a constant)\n" : "\n")
            .Append(TerminalText.Paragraph($"Verdict: {result.Verdict.Word()}. ", Meaning(result.Verdict)))
            .Append(Findings(result.Findings))
            .Append("Method ").Append(TerminalText.Safe(result.Method));
        if (result.Evaluations > 0) text.Append(", ").Append(Format.Count(result.Evaluations)).Append(" likelihood calls, seed ").Append(result.Seed);
        text.Append(".\n");
        if (result is { LogOccamFactor: double occam, BestLogLikelihood: double best })
            text.Append("ln Z is the best fit seen, ").Append(Rounded(best, 0.1)).Append(", plus the Occam factor, ").Append(Rounded(occam, 0.1)).Append(".\n");
        if (result.Verdict != Verdict.Failed && result.Posterior is { Names.Count: > 0 } posterior) text.Append('\n').Append(Parameters(posterior.Summary));
        return text.ToString();
    }

    /// <summary>A value to the second digit of its error, such as "-16.208 ± 0.012".</summary>
    public static string WithError(double value, double? error) => error switch
    {
        null => Rounded(value, 0.1),
        > 0 and < 1e-5 => $"{Rounded(value, 1e-5)} ± {Format.Number(error.Value, "0.0e0")}",
        double size => $"{Rounded(value, Math.Max(size, 1e-5))} ± {Rounded(size, size)}",
    };

    /// <summary>A paragraph for each finding.</summary>
    public static string Findings(IEnumerable<Finding> findings) =>
        string.Concat(findings.Select(finding => TerminalText.Paragraph("  - ", $"{finding.Message} [{finding.Code}]")));

    public static string Meaning(Verdict verdict) => verdict switch
    {
        Verdict.Reliable => "The truth should lie within twice the ±, 95 % of the time.",
        Verdict.Approximate => "This method has an error of unknown size.",
        Verdict.Suspect => "Not every check passed, so do not rely on this number.",
        _ => "There is no number to give.",
    };

    public static string Parameters(IReadOnlyList<ParameterSummary> summary) =>
        TerminalText.Columns([["Parameter", "mean", "sd", "2.5 %", "median", "97.5 %"], .. summary.Take(MostParameters).Select(Row)])
        + (summary.Count > MostParameters ? $"and {summary.Count - MostParameters} more, which --json lists.\n" : "");

    /// <summary>The name, mean, standard deviation and three quantiles. The quantiles set the digits, since a heavy tail can make the others huge.</summary>
    public static string[] Row(ParameterSummary parameter)
    {
        bool spansDecades = parameter.Lower > 0 && parameter.Upper > 100 * parameter.Lower;
        return [parameter.Name, Cell(parameter.Mean), Cell(parameter.StandardDeviation), Cell(parameter.Lower), Cell(parameter.Median), Cell(parameter.Upper)];

        string Cell(double value) => Rounded(value, spansDecades ? value / 10 : (parameter.Upper - parameter.Lower) / 40);
    }

    /// <summary>The value, down to the second digit of the scale.</summary>
    public static string Rounded(double value, double scale)
    {
        if (!(scale > 0 && double.IsFinite(scale) && double.IsFinite(value))) return Format.Number(value);
        int decimals = 1 - (int)Math.Floor(Math.Log10(scale));
        if (decimals <= 8 && Math.Abs(value) < 1e12) return WithoutMinusZero(Format.Number(value, "F" + Math.Max(decimals, 0)));
        int digits = value == 0 ? 1 : Math.Clamp(decimals + (int)Math.Floor(Math.Log10(Math.Abs(value))), 1, 15);
        return Format.Number(value, "0." + new string('0', digits) + "e0");
    }

    private static string WithoutMinusZero(string number) => number.AsSpan().ContainsAnyInRange('1', '9') ? number : number.TrimStart('-');
}
