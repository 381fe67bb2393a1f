namespace Evidence.Formats;

/// <summary>
/// The rows of a text file or a sheet, one at a time. The layout is found from the first few hundred.
/// </summary>
internal sealed class TableReader : IDisposable
{
    /// <summary>The layout is found from this many rows, or from fewer if they are very long.</summary>
    private const int HeadRows = 200,
        FewestHeadRows = 8,
        HeadCharacters = 1 << 22;

    /// <summary>Limits, in lines, that bound the memory which a stray quote or a file of comments can take.</summary>
    private const int LongestQuote = 1000,
        MostComments = 10_000;

    /// <summary>Room for a log-likelihood of each of very many observations.</summary>
    private const int MostColumns = 250_000;

    private readonly LineReader? lines;
    private readonly TableOptions options;

    private readonly IFixedColumns? fixedColumns;
    private Row? ahead;
    private int next;

    private TableReader(DataFile file, TableOptions options, List<Row> sheet)
    {
        (File, this.options) = (file, options);
        foreach (Row row in sheet)
        {
            if (CommentIn(row[0].ToString()) is { } comment && row.Filled == 1)
                Comments.Add(new(row.Line, comment));
            else
                Head.Add(row);
        }
        Layout = FindLayout('\t');
    }

    private TableReader(DataFile file, TableOptions options, LineReader lines)
    {
        (File, this.options, this.lines) = (file, options, lines);
        List<TextLine> headLines = ReadHead(out char? separator);
        if (headLines is [.., TextLine last] && JournalTable.StartsDescription(last.Text))
        {
            fixedColumns = JournalTable.Read(file, lines, out Row names, out TextLine first);
            Layout = new(options, '|', names.Cells(), new(names), options.FirstRow ?? first.Number, false);
            if (first.Number >= Layout.FirstLine)
                Head.Add(fixedColumns.Split(first));
            return;
        }
        fixedColumns = separator is null ? IpacTable.Take(file, headLines) : null;
        char found = fixedColumns is not null ? '|' : separator ?? Separators.Detect(file, headLines, Comments);
        Head = fixedColumns is not null ? headLines.ConvertAll(fixedColumns.Split) : Separators.Split(headLines, found);
        if (found == Row.Blanks)
        {
            int width = Separators.AlignedWidth(headLines, Head);
            for (int i = 0; i < Head.Count; i++)
                Head[i] = Realign(Head[i], headLines[i], width);
        }
        Layout = FindLayout(found);
        Comments.ForEach(RefuseIfData);
    }

    public DataFile File { get; }

    public TableLayout Layout { get; }

    /// <summary>The first rows of data.</summary>
    public List<Row> Head { get; } = [];

    /// <summary>The comments passed so far, without their marks.</summary>
    public List<TextLine> Comments { get; } = [];

    /// <summary>No row follows the one last read.</summary>
    public bool IsAtLastRow => ahead is null;

    /// <summary>The file ends in this row, with no line end.</summary>
    public bool IsUnterminated(Row row) => lines is { IsUnterminated: true } && lines.Line == row.Line;

    public static TableReader Open(DataFile file, TableOptions options, long largest)
    {
        Stream stream = file.Open(largest, out byte[] first);
        if (first is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            using (stream)
                return new(file, options, Workbook.Read(file, stream, options.Sheet));
        }
        LineReader lines = new(file, stream, options.TextEncoding(), largest);
        try
        {
            return new(file, options, lines);
        }
        catch (EvidenceException)
        {
            lines.Dispose();
            throw;
        }
    }

    /// <summary>The next row of data, whatever its width; null at the end.</summary>
    public Row? Read()
    {
        Row? row = next == 0 ? Fetch() : ahead;
        ahead = row is null ? null : Fetch();
        return row;
    }

    /// <summary>Refuses a row whose cells cannot be told to their columns.</summary>
    public void CheckWidth(Row row)
    {
        int width = Layout.Names.Length;
        if (row.Filled > width || row.Count < width)
            throw File.Refusal(
                row.Line,
                $"{(row.Count == 1 ? "there is one cell" : $"there are {Format.Count(row.Count)} cells")}, "
                    + $"but the table has {Format.Count(width)} columns. "
                    + "Look for a stray or missing separator."
            );
    }

    /// <summary>Refuses a file that is too long by a pass that keeps nothing, so that the refusal is quick.</summary>
    public void RequireAtMost(int rows, long largest)
    {
        if (lines is null)
            return;
        using LineReader all = LineReader.Open(File, largest, options.TextEncoding());
        while (all.TryRead(out ReadOnlySpan<char> line) && !(all.Line > options.LastRow))
            if (all.Line - Layout.FirstLine >= rows && !line.IsWhiteSpace())
                throw File.Refusal($"has more than the limit of {Format.Count(rows)} rows.");
    }

    /// <summary>
    /// The rows of a text file of one column, with a missing value for each empty line between two of them, which is
    /// how a spreadsheet saves an empty cell. A file that is evenly spaced out throughout has none.
    /// </summary>
    public List<Row> WithEmptyLines(List<Row> rows)
    {
        if (lines is null || Layout.Names.Length > 1)
            return rows;
        HashSet<int> comments = [.. Comments.Select(comment => comment.Number)];
        List<Row> all = [rows[0]];
        bool isEven = rows.Count > 2;
        for (int i = 1; i < rows.Count; all.Add(rows[i++]))
        {
            isEven &= rows[i].Line - rows[i - 1].Line == rows[1].Line - rows[0].Line;
            for (int line = rows[i - 1].Line + rows[i - 1][0].Count('\n') + 1; line < rows[i].Line; line++)
                if (!comments.Contains(line))
                    all.Add(Row.Of(line, [""]));
        }
        return isEven ? rows : all;
    }

    public void Dispose() => lines?.Dispose();

    /// <summary>In a table of one column, "" is a missing value rather than a blank row.</summary>
    private static bool IsBlank(Row row) => row.Filled == 0 && !(row.Count == 1 && row.StartsQuoted);

    /// <summary>Aligned cells may hold single spaces.</summary>
    private static Row Realign(Row row, TextLine line, int width) =>
        row.Count > width && Row.Split(line.Number, line.Text, Row.WideBlanks) is { } wide && wide.Count == width
            ? wide
            : row;

    /// <summary>Finding a layout takes memory for every cell of the first rows, so they are counted first.</summary>
    private void RequireFewColumns(TextLine line)
    {
        ReadOnlySpan<char> text = line.Text;
        if (text.Length < MostColumns)
            return;
        int words = 0;
        foreach (Range word in text.SplitAny(" \t,;|"))
            words += text[word].IsEmpty ? 0 : 1;
        if (Math.Max(words, text.CountAny(",;\t") + 1) > MostColumns)
            throw File.Refusal(line.Number, $"there are more columns than the limit of {Format.Count(MostColumns)}.");
    }

    /// <summary>
    /// The first lines that the options allow, and the separator if they or Excel's "sep=" line give it.
    /// </summary>
    private List<TextLine> ReadHead(out char? separator)
    {
        separator = options.Separator;
        List<TextLine> head = [];
        int size = 0;
        while (head.Count < (size < HeadCharacters ? HeadRows : FewestHeadRows) && ReadLine() is { } line)
        {
            RequireFewColumns(line);
            size += line.Text.Length;
            bool isSkipped = line.Number > options.HeaderRow && line.Number < options.FirstRow;
            if (head.Count == 0 && line.Text.Trim('"') is ['s', 'e', 'p', '=', char declared])
                separator ??= declared;
            else if (!isSkipped && !(line.Number > options.LastRow))
                head.Add(line);
            if (JournalTable.StartsDescription(line.Text))
                break;
        }
        return head;
    }

    private TableLayout FindLayout(char separator)
    {
        Head.RemoveAll(row => IsBlank(row) || row.Line > options.LastRow);
        if (Head.Count == 0)
            throw File.Refusal(
                Comments.Count == 0
                    ? "the file is empty."
                    : "the file has only comments. If they are data, set Comment = \"\"."
            );
        TableLayout layout = new HeaderSearch(File, options, separator, [.. Head.Take(HeadRows)], Comments).Layout();
        Head.RemoveAll(row => row.Line < layout.FirstLine);
        return layout;
    }

    private Row? Fetch()
    {
        if (next++ < Head.Count)
            return Head[next - 1];
        while (lines is not null && ReadLine() is { } line && !(line.Number > options.LastRow))
        {
            Row row = fixedColumns?.Split(line) ?? Row.Split(line.Number, line.Text, Layout.Separator);
            if (line.Number >= Layout.FirstLine && !IsBlank(row))
                return Layout.Separator == Row.Blanks ? Realign(row, line, Layout.Names.Length) : row;
        }
        return null;
    }

    /// <summary>The next line that is not blank or a comment.</summary>
    private TextLine? ReadLine()
    {
        while (lines!.Read() is { } text)
        {
            int number = lines.Line;
            if (string.IsNullOrWhiteSpace(text) || text.StartsWith("```", StringComparison.Ordinal))
                continue;
            if (CommentIn(text) is { } comment)
            {
                if (Layout is not null)
                    RefuseIfData(new(number, comment));
                if (Comments.Count < MostComments)
                    Comments.Add(new(number, comment));
                continue;
            }
            for (bool isOpen = fixedColumns is null && Row.EndsInQuotes(text, false); isOpen; )
            {
                if (lines.Line - number > LongestQuote || lines.Read() is not { } more)
                    throw File.Refusal(number, "a quote is opened and never closed.");
                (text, isOpen) = ($"{text}\n{more}", Row.EndsInQuotes(more, true));
            }
            return new(number, text);
        }
        return null;
    }

    private string? CommentIn(string text)
    {
        ReadOnlySpan<char> line = text.AsSpan().TrimStart(' ');
        if (options.Comment is { } mark)
            return mark.Length > 0 && line.StartsWith(mark) ? line[mark.Length..].ToString() : null;
        // A spreadsheet quotes a comment that has a comma in it.
        if (line.StartsWith("\"# "))
            line = line[1..];
        return line is ['#' or '%', ..] or ['/', '/', ..] && !Numbers.IsSpreadsheetError(line)
            ? line.TrimStart("#%/").ToString()
            : null;
    }

    /// <summary>Among labels, "#3" may be a label too.</summary>
    private void RefuseIfData(TextLine comment)
    {
        bool isAmongLabels = Layout is { StartsWithText: true, HeaderLine: > 0 } && comment.Number > Layout.HeaderLine;
        if (options.Comment is not null || !isAmongLabels || comment.Text is [] or [' ', ..])
            return;
        Row row = Row.Split(comment.Number, comment.Text, Layout.Separator);
        if (row.Count == Layout.Names.Length && row.HasNumber(from: 1))
            throw File.Refusal(
                comment.Number,
                "this may be a comment or a row of data. Set Comment = \"#\" to leave it out, "
                    + "or Comment = \"\" to keep it."
            );
    }
}
