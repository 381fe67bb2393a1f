namespace Evidence.Formats;

/// <summary>
/// Reads the numbers of one column, with the decimal mark that the column, or else the whole file, bears out.
/// </summary>
internal sealed class NumberColumn(TableLayout layout, int index, List<Row> evidence)
{
    private Marks mark;

    public bool TryRead(Row row, out double value)
    {
        if (mark == Marks.None)
            mark = Settle();
        return Numbers.TryParse(row[index], mark, out value);
    }

    /// <summary>
    /// Why <see cref="TryRead"/> failed, and the member of <see cref="TableOptions"/> that would settle it.
    /// </summary>
    public (string Cause, string Option) Explain(Row row)
    {
        ReadOnlySpan<char> cell = row[index];
        string shown = Excerpt.Quoted(cell);
        if (Numbers.IsMissing(cell))
            return (
                cell switch
                {
                    "" => "the cell is empty.",
                    Workbook.Uncalculated =>
                        "the formula has no saved value, as it would if a spreadsheet had saved the file.",
                    _ => $"{shown} is a missing value.",
                },
                "Missing = double.NaN, or another number to stand for it; DropIncomplete leaves the row out"
            );
        if (!UnicodeText.IsDecoded(cell))
            return ($"{shown} did not decode.", UnicodeText.EncodingOption);
        if (!Numbers.IsNumber(cell))
            return (
                $"{shown} is not a number.",
                "FirstRow or LastRow if the row is not data; Text and Dates read other columns"
            );
        string cause =
            mark == Marks.Both
                ? "may have a decimal mark or a thousands separator"
                : $"is not a number with the decimal {(mark == Marks.Point ? "point" : "comma")} that the column has";
        return ($"{shown} {cause}.", "DecimalMark = '.' or ','");
    }

    private Marks Settle()
    {
        if (layout.Options.DecimalMark is char given)
            return given == '.' ? Marks.Point : Marks.Comma;
        Marks own = Proofs(index);
        if (own != Marks.None)
            return own;
        Marks all = Marks.None;
        int columns = HasMarks() ? layout.Names.Length : 0;
        for (int column = 0; column < columns; column++)
            all |= Proofs(column);
        if (all != Marks.None)
            return all;
        // With no proof, 1.234 is a plain decimal, except in the semicolon files of countries that write 1234 so.
        return layout.Separator == ';' || evidence.Exists(row => row[index].Contains(',')) ? Marks.Both : Marks.Point;
    }

    private bool HasMarks() => evidence.Exists(row => row[index].ContainsAny(',', '.'));

    private Marks Proofs(int column)
    {
        Marks marks = Marks.None;
        foreach (Row row in evidence)
            if (marks != Marks.Point || row[column].Contains(','))
                marks |= Numbers.Proof(row[column]);
        return marks;
    }
}
