using Evidence.Formats;

namespace Evidence;

public sealed partial class Table
{
    /// <summary>
    /// The rows that <see cref="DropIncomplete"/> has left out, on the way from the file to this table.
    /// </summary>
    public int DroppedRows { get; private init; }

    /// <summary>The whole numbers in a column, as a new array.</summary>
    /// <exception cref="EvidenceException">There is no such column, or a cell is not a whole number.</exception>
    public int[] Integers(string column)
    {
        int index = IndexOf(column);
        double[] values = NumbersAt(index);
        int bad = Array.FindIndex(values, value => value != int.CreateSaturating(value));
        if (bad >= 0)
            throw Refusal(
                rows[bad],
                index,
                $"{Excerpt.Quoted(rows[bad][index])} is not a whole number within ±2,147,483,647."
            );
        return ColumnRecord.HandOut(
            Array.ConvertAll(values, value => (int)value),
            ColumnRecord.Of(layout.Names[index], values)
        );
    }

    /// <summary>These columns, or all if none is named, as a new matrix whose [i, j] is row i of the jth.</summary>
    /// <exception cref="EvidenceException">
    /// There is no such column, or a cell is missing, ambiguous or not a number.
    /// </exception>
    public double[,] Matrix(params string[] columns)
    {
        int[] indices = IndicesOf(columns);
        double[][] values = Array.ConvertAll(indices, NumbersAt);
        double[,] matrix = new double[rows.Count, values.Length];
        for (int row = 0; row < rows.Count; row++)
        for (int column = 0; column < values.Length; column++)
            matrix[row, column] = values[column][row];
        return ColumnRecord.HandOut(
            matrix,
            [.. indices.Select((index, j) => ColumnRecord.Of(layout.Names[index], values[j]))]
        );
    }

    /// <summary>The rows for which <paramref name="keep"/> is true, as a new table.</summary>
    /// <param name="keep">One value for each row, such as <c>data["age"].Select(age => age >= 18)</c>.</param>
    /// <exception cref="EvidenceException">There is not one value for each row, or no row is kept.</exception>
    public Table Where(IEnumerable<bool> keep)
    {
        bool[] isKept = [.. keep];
        if (isKept.Length != rows.Count)
            throw file.Refusal(
                $"Where needs a value for each of the {Format.Count(rows.Count)} rows, but was given "
                    + $"{Format.Count(isKept.Length)}. Take the condition from the table that is being filtered."
            );
        List<Row> kept = [.. rows.Where((_, i) => isKept[i])];
        return kept.Count > 0
            ? new(file, layout, allRows, kept) { DroppedRows = DroppedRows }
            : throw file.Refusal("no row meets the condition given to Where.");
    }

    /// <summary>
    /// The rows with no missing value in these columns, or in any if none is named, as a new table. Its
    /// <see cref="DroppedRows"/> counts the others, and the tool prints that count.
    /// </summary>
    /// <exception cref="EvidenceException">There is no such column, or no row is complete.</exception>
    public Table DropIncomplete(params string[] columns)
    {
        int[] indices = IndicesOf(columns);
        Predicate<Row>[] tests = Array.ConvertAll(indices, IsMissingIn);
        List<Row> kept = rows.FindAll(row => !Array.Exists(tests, isMissing => isMissing(row)));
        int[] incomplete = [.. indices.Where((_, i) => rows.Exists(tests[i]))];
        string causes = Excerpt.List(incomplete.Select(index => layout.Names[index]));
        if (kept.Count == 0)
            throw file.Refusal($"no row is complete. Values are missing in {causes}.");
        int dropped = rows.Count - kept.Count;
        if (dropped > 0)
            FileScope.Note(
                $"{file.Name}: left out {Format.Count(dropped)} of {Format.Count(rows.Count)} rows, "
                    + $"for missing values in {causes}."
            );
        return new(file, layout, allRows, kept) { DroppedRows = DroppedRows + dropped };
    }

    /// <summary>
    /// With no names, every column but those with neither a name nor a value, which stray separators make.
    /// </summary>
    private int[] IndicesOf(string[] columns) =>
        columns.Length > 0 ? Array.ConvertAll(columns, IndexOf)
        : layout.Header is { IsCertain: false } ? throw HeaderInDoubt()
        : Arrays.Where(layout.Names.Length, index =>
            layout.Names[index] != "" || allRows.Exists(row => !row[index].IsEmpty)
        );

    private Predicate<Row> IsMissingIn(int column) =>
        allRows.Exists(row => Numbers.IsNumber(row[column]))
            ? row => Numbers.IsMissing(row[column])
            : row => Numbers.IsMissingLabel(row[column]);
}
