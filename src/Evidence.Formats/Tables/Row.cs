using System.Text;

namespace Evidence.Formats;

/// <summary>The cells of one line, trimmed and with their quotes undone.</summary>
internal sealed class Row
{
    /// <summary>
    /// Separators that are no single character: any run of blanks, a run of two or more, and none at all.
    /// </summary>
    public const char Blanks = ' ',
        WideBlanks = '\u0001',
        Whole = '\n';

    private readonly string text;
    private readonly int[] bounds;

    private Row(int line, string text, int[] bounds) => (Line, this.text, this.bounds) = (line, text, bounds);

    /// <summary>Its place in the file, from 1.</summary>
    public int Line { get; }

    public int Count => bounds.Length / 2;

    public bool StartsQuoted { get; private init; }

    /// <summary>Its first two cells have only blanks between them.</summary>
    public bool IsPartedByBlanks =>
        Count > 1 && bounds[1] < bounds[2] && !text.AsSpan(bounds[1]..bounds[2]).ContainsAnyExcept(' ');

    /// <summary>Every cell is in quotes.</summary>
    public bool IsQuoted { get; private init; }

    /// <summary>The count, less the empty cells at the end.</summary>
    public int Filled
    {
        get
        {
            int count = Count;
            while (count > 0 && this[count - 1].IsEmpty)
                count--;
            return count;
        }
    }

    /// <summary>A cell; empty past the end.</summary>
    public ReadOnlySpan<char> this[int index] =>
        index < Count ? text.AsSpan(bounds[2 * index], bounds[2 * index + 1] - bounds[2 * index]) : [];

    public string[] Cells() => [.. Enumerable.Range(0, Count).Select(index => this[index].ToString())];

    /// <summary>Whether any cell from this one on is a number.</summary>
    public bool HasNumber(int from = 0) => Cells().Skip(from).Any(cell => Numbers.IsNumber(cell));

    public static Row Of(int line, List<string> cells, bool startsQuoted = false, bool isQuoted = false)
    {
        int[] bounds = new int[2 * cells.Count];
        string text = string.Concat(cells);
        for (int i = 0, at = 0; i < cells.Count; at += cells[i++].Length)
            Trim(text, at, at + cells[i].Length, out bounds[2 * i], out bounds[2 * i + 1]);
        return new(line, text, bounds) { StartsQuoted = startsQuoted, IsQuoted = isQuoted };
    }

    public static Row Split(int line, string text, char separator)
    {
        if (text.Contains('"'))
            return SplitQuoted(line, text, separator);
        List<int> bounds = new(Math.Min(text.Length / 4 + 4, 256));
        for (int at = Skip(text, 0, separator); at >= 0; )
        {
            int end = EndOfCell(text, at, separator);
            Trim(text, at, end, out int from, out int to);
            bounds.Add(from);
            bounds.Add(to);
            at = end < text.Length ? Skip(text, end + 1, separator) : -1;
        }
        return new(line, text, bounds.ToArray());
    }

    /// <summary>Whether a quoted cell is still open at the end, so that the row goes on in the next line.</summary>
    public static bool EndsInQuotes(string text, bool isOpen)
    {
        for (int at = text.IndexOf('"'); at >= 0; at = text.IndexOf('"', at + 1))
        {
            if (!isOpen)
                isOpen = at == 0 || text[at - 1] is ',' or ';' or '\t' or '|' or ' ';
            else if (at + 1 < text.Length && text[at + 1] == '"')
                at++;
            else
                isOpen = false;
        }
        return isOpen;
    }

    private static Row SplitQuoted(int line, string text, char separator)
    {
        List<string> cells = [];
        StringBuilder cell = new();
        int quoted = 0;
        for (int at = Skip(text, 0, separator); at >= 0; cell.Clear())
        {
            while (at < text.Length && text[at] == ' ')
                at++;
            if (at < text.Length && text[at] == '"')
            {
                quoted++;
                for (at++; at < text.Length; cell.Append(text[at++]))
                    if (text[at] == '"' && (++at == text.Length || text[at] != '"'))
                        break;
            }
            int end = EndOfCell(text, at, separator);
            cells.Add(cell.Append(text, at, end - at).ToString());
            at = end < text.Length ? Skip(text, end + 1, separator) : -1;
        }
        return Of(line, cells, text.AsSpan().TrimStart().StartsWith('"'), quoted == cells.Count);
    }

    /// <summary>Where the next cell starts; −1 if only blanks or a comment are left of an aligned line.</summary>
    private static int Skip(string text, int at, char separator)
    {
        if (separator is not (Blanks or WideBlanks))
            return at;
        while (at < text.Length && text[at] is ' ' or '\t')
            at++;
        return at == text.Length || (at > 0 && text.AsSpan(at).StartsWith("# ")) ? -1 : at;
    }

    private static int EndOfCell(string text, int at, char separator)
    {
        ReadOnlySpan<char> rest = text.AsSpan(at);
        int length = separator switch
        {
            Blanks => rest.IndexOfAny(' ', '\t'),
            WideBlanks => rest.IndexOf("  "),
            Whole => -1,
            _ => rest.IndexOf(separator),
        };
        return length < 0 ? text.Length : at + length;
    }

    private static void Trim(string text, int start, int end, out int from, out int to)
    {
        for (from = start; from < end && IsPadding(text[from]); )
            from++;
        for (to = end; to > from && IsPadding(text[to - 1]); )
            to--;
    }

    private static bool IsPadding(char letter) =>
        letter is <= ' ' or > '~' && (char.IsWhiteSpace(letter) || letter is '\0' or '\u001A' or '\u200B' or '\uFEFF');
}
