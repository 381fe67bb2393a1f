using System.Text.RegularExpressions;

namespace Evidence.Formats;

/// <summary>
/// The machine-readable tables of astronomy's journals. A "Byte-by-byte Description" gives each column's places,
/// format, unit, label and explanation. Notes may follow it, and the data come after the last rule.
/// </summary>
internal sealed class JournalTable(DataFile file, List<JournalTable.Column> columns) : IFixedColumns
{
    /// <summary>A line of the description. An explanation that starts "?=-99" names the value that is a null.</summary>
    private const string ColumnPattern =
        @"^\s*([1-9][0-9]{0,5})(?:\s*-\s*([1-9][0-9]{0,5}))?\s+[0-9]*[AIFED][0-9.]+\s+\S+\s+(\S+)\s*"
        + @"(?:\*?(?:[\[\]][^\[\]]*[\[\]])?\s*\?=(\S+))?";

    public static bool StartsDescription(string line) =>
        line.StartsWith("Byte-by-byte Description", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads on from the description's title to the first line of data.</summary>
    public static JournalTable Read(DataFile file, LineReader lines, out Row names, out TextLine first)
    {
        const int RulesOfDescription = 3;
        int title = lines.Line,
            rules = 0;
        List<Column> columns = [];
        bool isInNotes = false;
        while (lines.Read() is { } text)
        {
            if (text.StartsWith("-----", StringComparison.Ordinal) && !text.AsSpan().ContainsAnyExcept("- "))
                (rules, isInNotes) = (rules + 1, false);
            else if (rules < RulesOfDescription)
                columns.AddRange(Regex.Matches(text, ColumnPattern).Select(ColumnOf));
            else if (isInNotes || Regex.IsMatch(text, @"^Notes?\s*(\(|:|on\s)"))
                isInNotes = true;
            else if (columns.Count > 0 && !string.IsNullOrWhiteSpace(text))
            {
                (names, first) = (Row.Of(title, columns.ConvertAll(column => column.Label)), new(lines.Line, text));
                return new(file, columns);
            }
        }
        throw file.Refusal(title, "this description of columns is incomplete, or no data follow it.");
    }

    public Row Split(TextLine line)
    {
        char[] rest = line.Text.ToCharArray();
        List<string> cells = [];
        foreach ((int start, int end, _, string missing) in columns)
        {
            Range place = Math.Min(start, rest.Length)..Math.Min(end, rest.Length);
            string cell = line.Text[place].Trim();
            bool isNull = cell == missing || (Numbers.Parse(cell) is double value && value == Numbers.Parse(missing));
            cells.Add(isNull ? "" : cell);
            rest.AsSpan(place).Fill(' ');
        }
        // Sexagesimal places may have colons between them.
        return rest.AsSpan().ContainsAnyExcept(" |:")
            ? throw file.Refusal(line.Number, "a value does not lie in the bytes that the description gives.")
            : Row.Of(line.Number, cells);
    }

    private static Column ColumnOf(Match match)
    {
        int Place(int group) => int.Parse(match.Groups[group].ValueSpan, provider: null);
        int start = Place(1) - 1;
        int end = Math.Max(start, Place(match.Groups[2].Success ? 2 : 1));
        return new(start, end, match.Groups[3].Value, match.Groups[4].Value);
    }

    /// <summary>Its places, counted from 0 and without the end, its name, and the text of a null.</summary>
    internal sealed record Column(int Start, int End, string Label, string Missing);
}
