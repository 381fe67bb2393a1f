using System.Text;

namespace Evidence.Reports;

/// <summary>Plain text for a terminal or a log.</summary>
internal static class TerminalText
{
    private const int Width = 80;

    /// <summary>
    /// Users' text stays text: control and reordering characters are spelt out, but for line ends if they are wanted.
    /// </summary>
    public static string Safe(string text, bool keepLines = false)
    {
        StringBuilder safe = new(text.Length);
        foreach (char letter in keepLines ? text.ReplaceLineEndings("\n") : text)
        {
            bool isControl =
                char.IsControl(letter) || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            if (!isControl || (keepLines && letter is '\n' or '\t'))
                safe.Append(letter);
            else
                safe.Append("\\u").Append(((int)letter).ToString("x4", null));
        }
        return safe.ToString();
    }

    /// <summary>
    /// A paragraph broken between words, with the lines after the first hanging under its text. It ends with a line
    /// end.
    /// </summary>
    public static string Paragraph(string lead, string text)
    {
        StringBuilder lines = new(lead);
        int column = lead.Length;
        foreach (string word in Safe(text.ReplaceLineEndings(" ")).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (column > lead.Length && column + 1 + word.Length > Width)
                lines.Append('\n').Append(' ', column = lead.Length);
            if (column > lead.Length)
                lines.Append(' ');
            column += word.Length + (column > lead.Length ? 1 : 0);
            lines.Append(word);
        }
        return lines.Append('\n').ToString();
    }

    /// <summary>Rows in aligned columns: the first to the left, and the rest to the right.</summary>
    public static string Columns(IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, cell => Safe(cell)))];
        int[] widths = [.. cells[0].Select((_, i) => cells.Max(row => row[i].Length))];
        string Padded(string cell, int i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]);
        return string.Concat(cells.Select(row => string.Join("  ", row.Select(Padded)).TrimEnd() + "\n"));
    }

    /// <summary>A row of headings, and then one for each item.</summary>
    public static string Table<T>(IEnumerable<T> items, params (string Heading, Func<T, string?> Cell)[] columns) =>
        Columns([
            Array.ConvertAll(columns, column => column.Heading),
            .. items.Select(item => Array.ConvertAll(columns, column => column.Cell(item) ?? "-")),
        ]);

    /// <summary>The line under a table that leaves rows out.</summary>
    public static string More(int count, int shown, string kind = "") =>
        count > shown ? $"and {count - shown} more{kind}, which {OptionName.Json} lists.\n" : "";
}
