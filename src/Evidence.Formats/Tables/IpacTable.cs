namespace Evidence.Formats;

/// <summary>
/// The IPAC format of astronomy: up to four lines between bars give names, types, units and the text of a null, and the
/// data stand between the places of those bars. Lines that start with a backslash are keywords and comments.
/// </summary>
internal sealed class IpacTable(DataFile file, TextLine header, Row? nulls) : IFixedColumns
{
    private const int NullsLine = 3;

    private readonly int[] bars = [.. Enumerable.Range(0, header.Text.Length).Where(at => header.Text[at] == '|')];

    /// <summary>
    /// Null for the first lines of any other table. Otherwise only the names and data are left in them.
    /// </summary>
    public static IpacTable? Take(DataFile file, List<TextLine> lines)
    {
        int start = lines.FindIndex(line => !line.Text.StartsWith('\\'));
        int data = start < 0 ? -1 : lines.FindIndex(start, line => line.Text.TrimEnd() is not ("|" or ['|', .., '|']));
        if (data <= start || !lines[data].Text.StartsWith(' ') || lines[data].Text.Contains('|'))
            return null;
        Row? nulls = data - start > NullsLine ? Row.Split(0, lines[start + NullsLine].Text[1..], '|') : null;
        IpacTable table = new(file, lines[start], nulls);
        lines.RemoveRange(start + 1, data - start - 1);
        lines.RemoveRange(0, start);
        return table;
    }

    public Row Split(TextLine line)
    {
        string text = line.Text.PadRight(bars[^1] + 1);
        string[] cells = [.. bars.Zip(bars[1..], (left, right) => text[(left + 1)..right])];
        if (line == header)
            return Row.Of(line.Number, [.. cells.Select(cell => cell.Trim(' ', '-'))]);
        if (Array.Exists(bars, bar => text[bar] != ' ') || text.TrimEnd().Length > bars[^1])
            throw file.Refusal(line.Number, "a value does not lie between the header's bars, as IPAC's format needs.");
        return Row.Of(line.Number, [.. cells.Select((cell, i) => cell.Trim() == nulls?[i].ToString() ? "NA" : cell)]);
    }
}
