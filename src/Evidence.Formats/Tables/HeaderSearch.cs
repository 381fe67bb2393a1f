namespace Evidence.Formats;

/// <summary>
/// The header is the first full row of names above the numbers that is not a title, or else a comment with a name for
/// each column. Below it only units are passed over. A second reading is recorded, for <see cref="Table"/> to refuse.
/// </summary>
internal sealed class HeaderSearch(
    DataFile file,
    TableOptions options,
    char separator,
    List<Row> rows,
    List<TextLine> comments
)
{
    /// <summary>A lone cell of this many words is a sentence, not a name.</summary>
    public const int WordsInTitle = 4;

    private readonly RowKinds kinds = new(rows);

    /// <summary>From the first rows that are not blank, and the comments among them with their marks removed.</summary>
    public TableLayout Layout()
    {
        Header? header = options.HeaderRow is int line
            ? Given(line)
            : OverText() ?? Detected(data: Math.Max(rows.FindIndex(kinds.IsNumbers), 0));
        int firstLine = options.FirstRow ?? FirstLine(header?.Row);
        return new(options, separator, Names(header?.Row, firstLine), header, firstLine, !kinds.IsNumeric(0))
        {
            NamesInDoubt =
                options.HeaderRow is not null ? null
                : header is null ? Miscounted(firstLine)
                : PerhapsRemark(header.Row, firstLine),
        };
    }

    /// <summary>
    /// Where the only numbers are the row names that R and pandas write, or there are none, the first full row is the
    /// header. It may be data if it looks like the rows below.
    /// </summary>
    private Header? OverText()
    {
        int first = Math.Max(rows.FindIndex(kinds.IsFull), 0);
        Row row = rows[first];
        List<Row> below = rows[(first + 1)..];
        int offset = kinds.NumericColumns > 0 && row.Count == kinds.Width - 1 ? 1 : 0;
        bool isOverRowNames =
            kinds is { NumericColumns: 1, Width: > 1 }
            && kinds.IsNumeric(0)
            && (offset == 1 ? row.StartsQuoted : row[0].IsEmpty && row.Filled > 1)
            && below.TrueForAll(other => int.TryParse(other[0], out _));
        if (kinds.NumericColumns > 0 && !isOverRowNames)
            return null;
        bool IsLikeData(string cell, int column) =>
            cell.Length > 0
            && (bool.TryParse(cell, out _) || below.Exists(other => Shape(other[column + offset]) == Shape(cell)));
        return new(row) { MayBeData = row.Cells().Where(IsLikeData).Any() };

        // Dates and numbered labels are alike but for their digits.
        static string Shape(ReadOnlySpan<char> cell) =>
            string.Concat(cell.ToString().Select(letter => char.IsAsciiDigit(letter) ? '0' : letter));
    }

    private TextLine? PerhapsRemark(Row header, int firstLine)
    {
        int data = (rows.Find(row => row.Line >= firstLine) ?? header).Line;
        return !rows.Contains(header) && CommentedHeader.MayBeRemark(header, data, comments)
            ? new(
                header.Line,
                $"this comment ({Excerpt.List(header.Cells())}) may or may not name the columns. In TableOptions "
                    + $"set HeaderRow = {header.Line} if it does, or HeaderRow = 0 if it is a remark."
            )
            : null;
    }

    /// <summary>The last line above data with no header, if it would be the header but for one name.</summary>
    private TextLine? Miscounted(int firstLine)
    {
        Row? row = comments
            .Where(comment => comment.Number < firstLine && comment.Text.Any(char.IsLetter))
            .Select(comment => Row.Split(comment.Number, comment.Text.TrimStart(' '), separator))
            .Concat(rows.TakeWhile(row => row.Line < firstLine))
            .MaxBy(row => row.Line);
        bool isNames =
            row is { Filled: > 1 }
            && Math.Abs(row.Filled - kinds.Width) == 1
            && !row.HasNumber()
            && !CommentedHeader.IsProse(row, firstLine, comments)
            && !CommentedHeader.MayBeRemark(row, firstLine, comments);
        return isNames
            ? new(
                row!.Line,
                $"there are {row.Filled} names ({Excerpt.List(row.Cells())}) for {kinds.Width} columns, which is one "
                    + $"too {(row.Filled > kinds.Width ? "many" : "few")}. Correct them, or ask for columns by place. "
                    + $"If this is a remark, in TableOptions set HeaderRow = 0 and FirstRow = {firstLine}."
            )
            : null;
    }

    private Header? Given(int line) =>
        line == 0 ? null
        : rows.Find(row => row.Line == line) is { } plain ? new(plain)
        : comments.Find(comment => comment.Number == line) is { } found
            ? new(CommentedHeader.AsNames(found, separator, kinds) ?? Row.Split(line, found.Text, separator))
        : throw file.Refusal(line, "HeaderRow names this row, but it is empty or past the end.");

    private Header? Detected(int data)
    {
        Header? plain = OfWords(data);
        List<Row> commented = CommentedHeader.Above(rows[data].Line, comments, separator, kinds);
        if (plain is { MayBeData: false } && plain.Row.Count >= kinds.Width)
        {
            // Under a commented header, these words could be a first row with a slip.
            Row? above = commented.Find(row => row.Line == plain.Row.Line - 1 && !IsPhrase(row));
            bool mayBeSlip = kinds.NumericColumns == 1 || Repeats(plain.Row);
            return above is not null && mayBeSlip ? plain with { Rivals = [above], MayBeData = true } : plain;
        }
        if (commented is [.., Row last] && (plain is null || kinds.IsReadings(plain.Row) || last.Line > plain.Row.Line))
            return new(last) { Rivals = commented[..^1] };
        // A lone cell over two columns is a title, unless the first holds row names.
        if (
            plain is not null
            && (plain.Row.Count > 1 || kinds.Width == 1 || HasRowNames(plain.Row, plain.Row.Line + 1))
        )
            return plain;
        int first = rows.FindIndex(row => kinds.HasNumber(row) && kinds.IsFull(row));
        bool isAboveData = first >= 0 && first <= data && first < rows.Count - 1;
        return (isAboveData ? NumberedHeader.Of(rows[first], rows[(first + 1)..], kinds) : null) ?? AfterKeys();
    }

    /// <summary>
    /// Each full row of words above the data either stays under the header so far, or takes its place.
    /// </summary>
    private Header? OfWords(int data)
    {
        Header? header = null;
        bool isOneColumn = kinds.NumericColumns == 1;
        for (int i = 0; i < data; i++)
        {
            Row row = rows[i];
            if (!kinds.IsLabels(row) || !kinds.IsFull(row) || (separator == Row.Blanks && row.Filled > kinds.Width))
                continue;
            bool isUnits = header is not null && kinds.IsUnits(row);
            bool isSurelyUnits = isUnits && (!Units.MayBeNames(row) || Units.MayBeNames(header!.Row));
            if (isSurelyUnits || (header is not null && Repeats(row)))
                continue;
            if (header is null || IsTitle(header.Row, i))
                header = new(row) { MayBeData = isOneColumn && row.Count == kinds.Width && kinds.IsReadings(row) };
            else if (isUnits || Units.IsRule(rows[i + 1]))
                header = new(row) { Rivals = [header.Row] };
            else if (!IsSlip(row, header.Row))
                header = new(row) { Rivals = [header.Row], MayBeData = true };
        }
        return header ?? (rows[..data].FindLast(HasSomeNames) is { } sparse ? new(sparse) : null);
    }

    /// <summary>
    /// It is set apart from the row at this index, is narrower, repeats group names, or is a sentence.
    /// </summary>
    private bool IsTitle(Row upper, int index)
    {
        int previous = rows[index - 1].Filled == 0 ? rows[index - 2].Line : rows[index - 1].Line;
        int remarks = comments.Count(comment => comment.Number > previous && comment.Number < rows[index].Line);
        return rows[index].Line - previous - remarks > rows[index + 1].Line - rows[index].Line
            || upper.Count < rows[index].Count
            || Repeats(upper)
            || upper[0].EndsWith(':')
            || (upper.Filled == 1 && upper[0].Count(' ') + 1 >= WordsInTitle);
    }

    /// <summary>Such a row is data, and is refused when its column is read.</summary>
    private bool IsSlip(Row row, Row header) =>
        kinds.IsReadings(row)
        || (kinds.NumericColumns == 1 && !IsPhrase(header))
        || (row.Count < header.Count && separator != Row.Blanks);

    /// <summary>Where no separator marks cells, "Trial report" may be a title as well as names.</summary>
    private bool IsPhrase(Row row) =>
        kinds.Width == 1
            ? row[0].Contains(' ')
            : row[0] is [>= 'A' and <= 'Z', >= 'a', ..] && row[1] is [>= 'a', ..] && row.IsPartedByBlanks;

    private bool Repeats(Row row) => kinds.OverNumbers(row).CountBy(cell => cell).Any(count => count.Value > 1);

    private bool HasSomeNames(Row row) =>
        kinds.IsLabels(row)
        && !kinds.IsUnits(row)
        && row.Count >= kinds.Width - 1
        && row.Filled > 1
        && row.Filled <= kinds.Width;

    /// <summary>Lines of "key, value" above the header pass for data when the table is a label and a number.</summary>
    private Header? AfterKeys() =>
        rows.Take(rows.Count / 2)
            .TakeWhile(row => row.Filled <= 2 && !Numbers.IsNumber(row[0]))
            .FirstOrDefault(row =>
                row.Count == kinds.Width && kinds.IsLabels(row) && kinds.IsFull(row) && !kinds.IsReadings(row)
            )
            is { } row
            ? new(row) { MayBeData = true }
            : null;

    /// <summary>
    /// The line after the titles where there is no header, and otherwise after its units and its rule.
    /// </summary>
    private int FirstLine(Row? header)
    {
        bool IsData(Row row) => kinds.HasNumber(row) || (row.Count == kinds.Width && !kinds.HasWord(row));
        if (header is null)
            return (rows.Find(row => options.HeaderRow == 0 || IsData(row)) ?? rows[0]).Line;
        Row passed = rows.FindAll(row => row.Line > header.Line) switch
        {
            [Row units, Row rule, ..] when Units.IsRule(rule) && !kinds.HasNumber(units) => rule,
            [Row rule, Row units, ..] when Units.IsRule(rule) && kinds.IsLabels(units) && kinds.IsUnits(units) => units,
            [Row units, ..] when kinds.IsUnits(units) => units,
            _ => header,
        };
        return passed.Line + 1;
    }

    private string[] Names(Row? header, int firstLine)
    {
        if (header is null)
            return [.. Enumerable.Range(1, kinds.Width).Select(column => $"V{column}")];
        string[] names = HasRowNames(header, firstLine) ? ["", .. header.Cells()] : header.Cells();
        int filled = names.Length - (header.Count - header.Filled);
        return filled == kinds.Width || names.Length > kinds.Width ? names[..filled] : names;
    }

    private bool HasRowNames(Row header, int firstLine)
    {
        if (options.RowNames is bool given)
            return given && header.Count < kinds.Width;
        List<Row> data = rows.FindAll(row => row.Line >= firstLine && row.Count == kinds.Width);
        if (header.Count != kinds.Width - 1 || !kinds.IsUsed(kinds.Width - 1) || data.Count == 0)
            return false;
        List<string> names = data.ConvertAll(row => row[0].ToString());
        static bool IsCount(string name) => name.Length > 0 && name.All(char.IsAsciiDigit);
        static bool HasPoint(Row row) => row.Cells().Skip(1).Any(cell => cell.Contains('.'));
        if (names.Distinct().Count() < names.Count || names.Exists(name => Numbers.IsNumber(name) && !IsCount(name)))
            return false;
        // Unquoted decimal commas also give each row one cell more than the header.
        if (separator == ',' && !data[0].StartsQuoted && !data.Exists(HasPoint))
            throw file.Refusal(
                data[0].Line,
                "the row has one cell more than the header. If it starts with a row name, set RowNames = true. "
                    + "If it has a decimal comma, save the file with semicolons."
            );
        return names.TrueForAll(IsCount) || !kinds.IsNumeric(0);
    }
}
