using Evidence.Formats;

namespace Evidence;

/// <summary>
/// Named columns of data from a text file or an Excel workbook. Immutable. A cell is judged only when its column is
/// asked for, and a missing or ambiguous one is never guessed.
/// </summary>
public sealed partial class Table
{
    private const long LargestFile = 512 << 20;
    private const int MostRows = 20_000_000,
        RowsSearched = 20;

    private readonly DataFile file;
    private readonly TableLayout layout;
    private readonly List<Row> rows;

    /// <summary>
    /// Rows that were filtered out still show the file's decimal mark and its order of day and month.
    /// </summary>
    private readonly List<Row> allRows;

    private Table(DataFile file, TableLayout layout, List<Row> allRows, List<Row> rows) =>
        (this.file, this.layout, this.allRows, this.rows) = (file, layout, allRows, rows);

    /// <summary>The names of the columns, in the file's order. Without a header they are V1, V2 and so on.</summary>
    /// <exception cref="EvidenceException">
    /// The file does not show which row is its header, or a name did not decode.
    /// </exception>
    public IReadOnlyList<string> Columns =>
        layout.Header is { IsCertain: false } ? throw HeaderInDoubt()
        : NamesInDoubt() is { } doubt ? throw doubt
        : (string[])layout.Names.Clone();

    /// <summary>The number of rows of data.</summary>
    /// <exception cref="EvidenceException">The file does not show whether a row is its header or data.</exception>
    public int RowCount => layout.Header is { MayBeData: true } ? throw HeaderInDoubt() : rows.Count;

    /// <summary>
    /// The numbers in a column, as a new array. Letter case and stray spaces in the name do not matter.
    /// </summary>
    /// <exception cref="EvidenceException">
    /// There is no such column, or a cell is missing, ambiguous or not a number.
    /// </exception>
    public double[] this[string column] => Column(IndexOf(column));

    /// <summary>The numbers in the column at this place, counted from 0, as a new array.</summary>
    /// <exception cref="EvidenceException">
    /// There is no such column, or a cell is missing, ambiguous or not a number.
    /// </exception>
    public double[] this[int column] =>
        layout.Header is { MayBeData: true } ? throw HeaderInDoubt()
        : (uint)column < layout.Names.Length ? Column(column)
        : throw file.Refusal($"there is no column {column}. Its {layout.Names.Length} columns are counted from 0.");

    /// <summary>Reads a table. In a model script, a relative path starts from the script's folder.</summary>
    /// <exception cref="EvidenceException">
    /// The file is missing, too large or not a table. The message gives the place, and the option that settles it.
    /// </exception>
    public static Table Read(string path, TableOptions? options = null)
    {
        options ??= new();
        options.Validate();
        using TableReader reader = TableReader.Open(DataFile.At(path), options, LargestFile);
        reader.RequireAtMost(MostRows, LargestFile);
        List<Row> rows = [];
        while (reader.Read() is { } row)
        {
            reader.CheckWidth(row);
            rows.Add(row);
        }
        if (rows.Count == 0)
            throw reader.File.Refusal("there are no rows of data.");
        if (options.LastRow is null)
            SummaryRow.Refuse(reader.File, rows);
        rows = reader.WithEmptyLines(rows);
        return new(reader.File, reader.Layout, rows, rows);
    }

    /// <summary>The cells of a column as they are written, trimmed, as a new array.</summary>
    /// <exception cref="EvidenceException">There is no such column, or a cell did not decode.</exception>
    public string[] Text(string column)
    {
        int index = IndexOf(column);
        string[] cells = TextAt(index);
        return ColumnRecord.HandOut(cells, ColumnRecord.Of(layout.Names[index], cells));
    }

    /// <summary>
    /// The dates in a column, as a new array. Times with an offset are given in UTC, and others as they are written.
    /// </summary>
    /// <exception cref="EvidenceException">
    /// There is no such column, or a cell is missing, ambiguous or not a date.
    /// </exception>
    public DateTime[] Dates(string column)
    {
        int index = IndexOf(column);
        return DateColumn.Read(rows, allRows, index, layout.Options.DateFormat, (row, cause) =>
            Refusal(row, index, cause)
        );
    }

    /// <summary>The file, its size and its columns.</summary>
    public override string ToString() =>
        $"{file.Name}: {Format.Count(rows.Count)} rows of {Excerpt.List(layout.Names)}"
        + (DroppedRows > 0 ? $"; {Format.Count(DroppedRows)} incomplete left out" : "");

    private double[] Column(int index)
    {
        double[] values = NumbersAt(index);
        return ColumnRecord.HandOut(values, ColumnRecord.Of(layout.Names[index], values));
    }

    private string[] TextAt(int index) =>
        rows.Find(row => !UnicodeText.IsDecoded(row[index])) is { } garbled
            ? throw Refusal(garbled, index, Undecoded(garbled[index]))
            : [.. rows.Select(row => row[index].ToString())];

    private double[] NumbersAt(int column)
    {
        NumberColumn numbers = new(layout, column, allRows);
        double[] values = new double[rows.Count];
        for (int i = 0; i < values.Length; i++)
            if (!numbers.TryRead(rows[i], out values[i]))
                values[i] = Otherwise(numbers, rows[i], column);
        return values;
    }

    private double Otherwise(NumberColumn numbers, Row row, int column)
    {
        if (layout.Options.Missing is double missing && Numbers.IsMissing(row[column]))
            return missing;
        if (bool.TryParse(row[column], out bool flag) && rows.TrueForAll(other => !Numbers.IsNumber(other[column])))
            return flag ? 1 : 0;
        (string cause, string option) = numbers.Explain(row);
        throw Refusal(row, column, $"{cause} Correct it, or in TableOptions set {option}.{UnitsHint(row)}");
    }

    private EvidenceException Refusal(Row row, int column, string cause) =>
        file.Refusal(row.Line, layout.Names[column], cause);

    private static string Undecoded(ReadOnlySpan<char> text) =>
        $"{Excerpt.Quoted(text)} did not decode. In TableOptions set {UnicodeText.EncodingOption}.";

    private string UnitsHint(Row row) =>
        row == allRows[0] && row.Filled > 1 && Units.AreIn(row)
            ? $" If the row gives units, set FirstRow = {row.Line + 1}."
            : "";

    /// <summary>
    /// Where several rows could be the header, a name settles it if all that have it agree on its place.
    /// </summary>
    private int IndexOf(string column)
    {
        int[] found = UnicodeText.IsDecoded(column) ? ColumnNames.Matches(layout.Names, column) : [];
        if (layout.Header is not { IsCertain: false } header)
            return found is [int only] ? only : throw NoSingleColumn(column, found);
        int[] places = [.. found.Union(header.Rivals.SelectMany(rival => ColumnNames.Matches(rival.Cells(), column)))];
        return places is [int place] && (found.Length == 1 || !header.MayBeData) && place < layout.Names.Length
            ? place
            : throw HeaderInDoubt($"it is not clear which column is \"{column}\": ");
    }

    private EvidenceException HeaderInDoubt(string lead = "") =>
        file.Refusal(layout.HeaderLine, lead + layout.Header!.Doubt);

    private EvidenceException? NamesInDoubt(string lead = "") =>
        layout.NamesInDoubt is (int line, string cause) ? file.Refusal(line, lead + cause)
        : Array.Find(layout.Names, name => !UnicodeText.IsDecoded(name)) is { } garbled
            ? file.Refusal(layout.HeaderLine, $"{lead}the name {Undecoded(garbled)}")
        : null;

    private EvidenceException NoSingleColumn(string column, int[] found)
    {
        if (found.Length > 0)
            return file.Refusal(
                $"\"{column}\" could be the column at any of the places {string.Join(", ", found)}. "
                    + $"Ask for it by place, as in table[{found[0]}]."
            );
        if (NamesInDoubt($"there is no column \"{column}\", and ") is { } doubt)
            return doubt;
        Row? below = allRows
            .Take(RowsSearched)
            .FirstOrDefault(row => ColumnNames.Matches(row.Cells(), column) is not []);
        return file.Refusal(
            $"there is no column \"{column}\". The columns are {Excerpt.List(layout.Names)}"
                + (layout.HeaderLine == 0 ? ", since no header was found." : $", from row {layout.HeaderLine}.")
                + (
                    below is null
                        ? " If the names are in another row, set HeaderRow."
                        : $" If the names are in row {below.Line}, set HeaderRow = {below.Line}."
                )
        );
    }
}
