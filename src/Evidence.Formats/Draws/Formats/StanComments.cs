using System.Globalization;

namespace Evidence.Formats;

/// <summary>What the comments of a CmdStan or RStan file say: the method, the warm-up and the metric.</summary>
internal static class StanComments
{
    private const string Adapted = "Adaptation terminated";

    public static bool AreIn(List<TextLine> comments) => Setting(comments, "stan_version_major") is not null;

    public static string? Model(List<TextLine> comments)
    {
        string? name = Setting(comments, "model");
        return name is not null && name.EndsWith("_model", StringComparison.Ordinal) ? name[..^"_model".Length] : name;
    }

    /// <summary>The method, unless it is one that samples the posterior.</summary>
    public static string? Approximation(List<TextLine> comments) =>
        Setting(comments, "method") is { } method and not ("sample" or "sampling") ? method : null;

    public static int PlannedDraws(List<TextLine> comments) => Rows(comments, Setting(comments, "num_samples"));

    /// <summary>
    /// The diagonal of the inverse metric, or the first row of a dense one. The comment that gives it follows the
    /// warm-up, so this reads the file by itself.
    /// </summary>
    public static (double[] Entries, bool IsDiagonal) Metric(DataFile file)
    {
        using LineReader lines = LineReader.Open(file, NumberRows.LargestFile);
        while (lines.Read() is { } line)
        {
            if (!line.Contains("inverse mass matrix", StringComparison.OrdinalIgnoreCase))
                continue;
            string[] cells = (lines.Read() ?? "").Split([',', ';', '\t', '#', '"']);
            return ([.. cells.Select(Numbers.Parse).OfType<double>()], line.Contains("Diagonal"));
        }
        return ([], false);
    }

    /// <summary>How many rows at the start of a chain are warm-up, given the lines of its rows.</summary>
    public static int WarmUp(List<TextLine> comments, int[] lines, int nextChainLine)
    {
        int[] marks = [.. comments.Where(comment => comment.Text.Contains(Adapted)).Select(comment => comment.Number)];
        foreach (int mark in marks)
            if (mark > lines[0] && mark < nextChainLine)
                return lines.Count(line => line < mark);
        if (marks.Any(mark => mark < lines[0]) || Setting(comments, "save_warmup") is not ("1" or "true"))
            return 0;
        int planned = Rows(comments, Setting(comments, "num_warmup") ?? Setting(comments, "warmup"));
        return Math.Clamp(planned, 0, lines.Length);
    }

    private static int Rows(List<TextLine> comments, string? iterations)
    {
        int thin = Math.Max(Whole(Setting(comments, "thin")), 1);
        return (int)((Whole(iterations) + thin - 1L) / thin);

        static int Whole(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : 0;
    }

    /// <summary>The value in the first comment of the form "name = value (Default)".</summary>
    private static string? Setting(List<TextLine> comments, string name)
    {
        foreach (TextLine comment in comments)
            if (comment.Text.Split('=', 2) is [string key, string value] && key.Trim() == name)
                return value.TrimStart().Split([' ', ',', ';', '\t', '"'])[0];
        return null;
    }
}
