using Evidence.Estimators;

namespace Evidence.Reports;

/// <summary>The search for modes, the modes and the values of discrete parameters, as rows and sentences.</summary>
internal static class ModesText
{
    /// <summary>What fits a terminal's width and a glance.</summary>
    private const int MostModes = 8,
        MostColumns = 4,
        MostScans = 3,
        MostDiscrete = 12,
        MostValues = 8;

    /// <summary>A smaller probability would print as 0.0 %.</summary>
    private const double LeastShown = 0.0005;

    public static string Of(EvidenceResult result)
    {
        IReadOnlyList<PosteriorMode> modes = result.Modes;
        string text = string.Concat(
            Discrete(result)
                .Take(MostDiscrete)
                .Select(value => TerminalText.Paragraph("  ", $"{value.Name}: {Values(value)}"))
        );
        if (text.Length > 0)
            text = "\nProbabilities of values\n" + text;
        if (modes.Count > 1)
            text += "\n" + TerminalText.Columns(Rows(modes, MostModes, MostColumns));
        return Caption(modes, MostModes) is { Length: > 0 } caption
            ? text + (modes.Count > 1 ? "" : "\n") + TerminalText.Paragraph("", caption)
            : text;
    }

    public static string Search(SearchSummary search)
    {
        string scans = string.Join(
            ", ",
            search.Scans.Take(MostScans).Select(scan => $"{scan.Name} at {Format.Count(scan.Points)} points")
        );
        string resolution = Format.Percent(search.Resolution, search.Resolution < 0.1 ? "G2" : "F0");
        return $"The search for modes saw regions down to {resolution} of "
            + (search.IsOfStandIn ? "the range searched" : "the prior")
            + (scans.Length > 0 ? $", and scanned {scans}" : "")
            + $"{Format.AndMore(search.Scans.Length, MostScans)}.";
    }

    /// <summary>A heading and a row for each mode, with the medians of the values that best tell them apart.</summary>
    public static List<string[]> Rows(IReadOnlyList<PosteriorMode> all, int mostModes, int mostColumns)
    {
        PosteriorMode[] modes = [.. all.Take(mostModes)];
        int[] columns =
        [
            .. Enumerable
                .Range(0, modes[0].Parameters.Count)
                .Where(column => Separation(column) != 0)
                .OrderByDescending(Separation)
                .Take(mostColumns)
                .Order(),
        ];
        return
        [
            ["Mode", "share", "ln Z", .. columns.Select(column => modes[0].Parameters[column].Name)],
            .. modes.Select(Row),
        ];

        string[] Row(PosteriorMode mode, int rank) =>
            [
                Format.Count(rank + 1),
                Format.Percent(mode.Probability, "0.0"),
                Format.Fixed(mode.LogEvidence, 2),
                .. columns.Select(column => mode.Parameters[column].Rounded(mode.Parameters[column].Median)),
            ];

        double Separation(int column)
        {
            ParameterSummary first = modes[0].Parameters[column];
            return modes
                .Select(mode => mode.Parameters[column])
                .Sum(other => Math.Abs(other.Median - first.Median) / (Width(first) + Width(other) + double.Epsilon));
        }

        static double Width(ParameterSummary value) => value.Upper - value.Lower;
    }

    /// <summary>What the table leaves unsaid; empty if there is one mode in one order.</summary>
    public static string Caption(IReadOnlyList<PosteriorMode> modes, int mostModes)
    {
        List<string> sentences = [];
        if (modes.Count > 1)
            sentences.Add("Each separate mode is placed by its medians.");
        if (modes.Count > mostModes)
            sentences.Add($"{OptionName.Json} lists all {Format.Count(modes.Count)}.");
        if (modes is [{ Copies: > 1 } first, ..])
            sentences.Add(
                $"The components are exchangeable, and their {Format.Count(first.Copies)} orders count as one mode."
            );
        return string.Join(' ', sentences);
    }

    public static IEnumerable<ParameterSummary> Discrete(EvidenceResult result) =>
        (result.Posterior?.Summary ?? []).Where(value => value.Probabilities.Count > 0);

    /// <summary>The likeliest values in rising order, as "3 (62.0 %), 7 (35.1 %)".</summary>
    public static string Values(ParameterSummary value)
    {
        KeyValuePair<double, double>[] shown =
        [
            .. value
                .Probabilities.Where(pair => pair.Value >= LeastShown)
                .OrderByDescending(pair => pair.Value)
                .Take(MostValues),
        ];
        double rest = 1 - shown.Sum(pair => pair.Value);
        IEnumerable<string> parts = shown
            .OrderBy(pair => pair.Key)
            .Select(pair => $"{Format.Number(pair.Key, "R")} ({Format.Percent(pair.Value, "0.0")})");
        return string.Join(", ", rest < LeastShown ? parts : parts.Append($"others ({Format.Percent(rest, "0.0")})"));
    }
}
