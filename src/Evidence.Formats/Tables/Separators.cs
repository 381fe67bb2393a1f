namespace Evidence.Formats;

/// <summary>A line of a file, or several if a quoted cell spans them.</summary>
internal sealed record TextLine(int Number, string Text);

/// <summary>A format whose cells are told by their places in the line.</summary>
internal interface IFixedColumns
{
    Row Split(TextLine line);
}

/// <summary>Finds what parts the cells of a text table.</summary>
internal static class Separators
{
    /// <summary>
    /// A line with a number in it outvotes this many without, which are more likely titles than data.
    /// </summary>
    private const int DataVotes = 8;

    /// <summary>From the first lines of a file that are not blank or comments.</summary>
    public static char Detect(DataFile file, List<TextLine> lines, List<TextLine> comments)
    {
        char best = Row.Blanks;
        int most = Math.Min(2, lines.Count) - 1;
        // In this order, since decimal commas fill lines as evenly as the separator beside them does.
        foreach (char separator in "\t;,|")
        {
            if (!lines.Exists(line => line.Text.Contains(separator)))
                continue;
            List<Row> rows = Split(lines, separator);
            int first = rows.FindIndex(row => row.Count > 1),
                parted = rows.FindAll(row => row.Count > 1).Count;
            if (parted > most && 2 * parted > rows.Count - first)
                (best, most) = (separator, parted);
        }
        if (best == '\t' && AreTabsPadding(lines))
            return Row.Blanks;
        if (best == ',' && AreCommasDecimal(file, lines, comments))
            best = Row.Blanks;
        return best == Row.Blanks && UsualWidth(Split(lines, Row.Blanks)) == 1 ? Row.Whole : best;
    }

    public static List<Row> Split(List<TextLine> lines, char separator) =>
        lines.ConvertAll(line => Row.Split(line.Number, line.Text, separator));

    /// <summary>The commonest count of cells; the later one in a tie, since titles come first.</summary>
    public static int UsualWidth(List<Row> rows)
    {
        IEnumerable<KeyValuePair<int, int>> votes = rows.AggregateBy(
            row => row.Count,
            0,
            (sum, row) => sum + (HasDigit(row) ? DataVotes : 1)
        );
        return votes.DefaultIfEmpty().MaxBy(width => (width.Value, width.Key)).Key;
    }

    /// <summary>
    /// The width of lines parted at blanks; or, if more lines agree on it, at runs of blanks, which lets cells hold
    /// spaces.
    /// </summary>
    public static int AlignedWidth(List<TextLine> lines, List<Row> rows)
    {
        int width = UsualWidth(rows),
            even = rows.FindAll(row => row.Count == width).Count;
        if (even == rows.Count)
            return width;
        List<Row> wide = Split(lines, Row.WideBlanks);
        int wideWidth = UsualWidth(wide);
        return wideWidth > 1 && wide.FindAll(row => row.Count == wideWidth).Count > even ? wideWidth : width;
    }

    private static bool HasDigit(Row row) => row.Cells().Any(cell => cell is [>= '0' and <= '9' or '-' or '.', ..]);

    /// <summary>Tabs that line columns up come in uneven runs, or are mixed with spaces.</summary>
    private static bool AreTabsPadding(List<TextLine> lines)
    {
        List<Row> tabbed = Split(lines, '\t'),
            aligned = Split(lines, Row.Blanks);
        int tabbedWidth = UsualWidth(tabbed),
            alignedWidth = UsualWidth(aligned);
        List<Row> even = aligned.FindAll(row => row.Count == alignedWidth);
        bool areRagged = tabbed.Exists(row => row.Count != tabbedWidth && row.Count != tabbedWidth - 1);
        if (areRagged && even.Count == aligned.Count)
            return true;
        // All but a header are numbers, and blanks part more of them than tabs do.
        return alignedWidth > tabbedWidth && aligned.Count > 1 && even.FindAll(IsNumeric).Count >= aligned.Count - 1;
    }

    /// <summary>
    /// Every comma is inside a number, and blanks part the numbers or a header shows that there is one column.
    /// </summary>
    private static bool AreCommasDecimal(DataFile file, List<TextLine> lines, List<TextLine> comments)
    {
        List<Row> rows = [];
        foreach (TextLine line in lines)
        {
            if (!line.Text.Contains(','))
                continue;
            Row row = Row.Split(line.Number, line.Text, Row.Blanks);
            for (int i = 0; i < row.Count; i++)
                if (row[i].Contains(',') && (row[i] is [',', ..] or [.., ','] || !Numbers.IsNumber(row[i])))
                    return false;
            rows.Add(row);
        }
        if (rows.TrueForAll(row => row.Count > 1))
            return true;
        TextLine? header = lines
            .Concat(comments)
            .Where(line => line.Number < rows[0].Line && !Numbers.IsNumber(line.Text.Trim()))
            .MaxBy(line => line.Number);
        if (header is null || header.Text.Contains(','))
            return false;
        // Words above could be a title over two columns of whole numbers, but those would part every line.
        bool isEveryLineParted = !lines.Exists(line => line.Number > header.Number && !line.Text.Contains(','));
        if (isEveryLineParted && Row.Split(0, header.Text, Row.Blanks).Count > 1)
            return false;
        for (int i = 0; i < rows.Count; i++)
            if (!rows[i][0].StartsWith($"{i + 1},"))
                return true;
        throw file.Refusal(
            rows[0].Line,
            "the comma may be a decimal mark, or may follow a row name. Set Separator = ';' for the first, "
                + "or Separator = ',' and RowNames = true."
        );
    }

    private static bool IsNumeric(Row row) => row.Cells().All(cell => Numbers.IsNumber(cell));
}
