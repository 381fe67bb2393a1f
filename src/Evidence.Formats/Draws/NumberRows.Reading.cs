using System.Runtime.CompilerServices;

namespace Evidence.Formats;

// From a text table that a sampler may have left cut short, or a user joined to another.
internal sealed partial class NumberRows
{
    /// <summary>Cancellation is looked for this often, which is a few times a second in the widest files.</summary>
    private const int RowsPerCheck = 1024;

    /// <summary>
    /// Columns after the first <paramref name="required"/> may have missing values, read as NaN. Messages call the
    /// columns by the file's own names, unless others are given.
    /// </summary>
    public static NumberRows Read(
        TableReader reader,
        int[] columns,
        CancellationToken cancellation,
        string[]? names = null,
        int? labelColumn = null,
        int required = int.MaxValue
    )
    {
        names ??= reader.Layout.Names;
        NumberRows rows = new(columns.Length);
        NumberColumn[] numbers = [.. columns.Select(column => new NumberColumn(reader.Layout, column, reader.Head))];
        Dictionary<string, int> labels = [];
        Row? previous = null;
        int shortest = int.MaxValue;
        while (reader.Read() is { } row)
        {
            if (rows.Count % RowsPerCheck == 0)
                cancellation.ThrowIfCancellationRequested();
            if (reader.IsAtLastRow && IsCutShort(reader, row, previous, shortest))
            {
                rows.Findings.Add(
                    Evidence.Diagnostics.Findings.LineCutShort.Saying(
                        $"{reader.File.Name}, row {row.Line}: the last line is cut short, as when a sampler is killed, "
                            + "and was left out."
                    )
                );
                break;
            }
            if (IsHeader(reader.Layout, row))
            {
                rows.Restarts.Add(rows.Count);
                continue;
            }
            reader.CheckWidth(row);
            if (reader.IsAtLastRow && previous is not null && SummaryRow.HasLabel([previous, row], 1))
                throw reader.File.Refusal(row.Line, "this is a summary, not a draw. Delete the row.");
            if ((long)(rows.Count + 1) * rows.width > MostNumbers)
                throw TooMany(reader.File);
            if (Parse(numbers, columns, row, rows.Add(row.Line), required) is >= 0 and int bad)
                throw reader.File.Refusal(
                    row.Line,
                    names[columns[bad]],
                    numbers[bad].Explain(row).Cause + " Correct or delete the row."
                );
            if (labelColumn is int column)
                rows.Labels.Add(Number(labels, row[column]));
            previous = row;
            shortest = Math.Min(shortest, row[reader.Layout.Names.Length - 1].Length);
        }
        return rows;
    }

    /// <summary>Gives the first of the cells that is no number, or −1.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Parse(NumberColumn[] numbers, int[] columns, Row row, Span<double> cells, int required)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            if (numbers[i].TryRead(row, out cells[i]))
                continue;
            if (i < required || !Numbers.IsMissing(row[columns[i]]))
                return i;
            cells[i] = double.NaN;
        }
        return -1;
    }

    private static int Number(Dictionary<string, int> labels, ReadOnlySpan<char> label)
    {
        if (!labels.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(label, out int number))
            labels[label.ToString()] = number = labels.Count;
        return number;
    }

    private static bool IsHeader(TableLayout layout, Row row) =>
        layout.HeaderLine > 0
        && row.Count > 0
        && layout.Names[^1].Length > 0
        && row[row.Count - 1].SequenceEqual(layout.Names[^1])
        && !Numbers.IsNumber(layout.Names[^1]);

    /// <summary>It lacks cells, or the file ends within a last cell that is shorter than any above it.</summary>
    private static bool IsCutShort(TableReader reader, Row row, Row? previous, int shortest)
    {
        int last = reader.Layout.Names.Length - 1;
        if (row.Count <= last)
            return true;
        if (!reader.IsUnterminated(row))
            return false;
        // Stan ends every file with comments.
        if (StanComments.AreIn(reader.Comments))
            return true;
        bool endsInNumbers = previous is not null && Numbers.IsNumber(previous[last]);
        return endsInNumbers && (!Numbers.IsNumber(row[last]) || row[last].Length < shortest);
    }
}
