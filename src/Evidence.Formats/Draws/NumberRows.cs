using System.Runtime.CompilerServices;

namespace Evidence.Formats;

/// <summary>
/// Chosen columns of a large table as numbers, read in one pass and held in blocks, so that nothing is copied as it
/// grows.
/// </summary>
internal sealed class NumberRows
{
    public const long LargestFile = 64L << 30;

    public const int MostNumbers = 1_000_000_000;

    private const int BlockLength = 1 << 20;

    /// <summary>Cancellation is looked for this often, which is a few times a second in the widest files.</summary>
    private const int RowsPerCheck = 1024;

    /// <summary>The first block starts with this many rows and doubles, since most files never fill it.</summary>
    private const int FirstRows = 1024;

    private readonly List<double[]> blocks = [];
    private readonly int width,
        rowsInBlock;

    public NumberRows(int width) => (this.width, rowsInBlock) = (width, Math.Max(1, BlockLength / Math.Max(width, 1)));

    public int Count => Lines.Count;

    /// <summary>Each row's line in the file.</summary>
    public List<int> Lines { get; } = [];

    /// <summary>Each row's label in the label column, numbered in order of first use.</summary>
    public List<int> Labels { get; } = [];

    /// <summary>The rows that follow a repeat of the header, as in files that were joined together.</summary>
    public HashSet<int> Restarts { get; } = [];

    public List<Finding> Findings { get; } = [];

    public ReadOnlySpan<double> this[int row] => Cells(row);

    /// <summary>Columns after the first <paramref name="required"/> may have missing values, read as NaN.</summary>
    public static NumberRows Read(
        TableReader reader,
        string[] names,
        int[] columns,
        int? labelColumn,
        CancellationToken cancellation,
        int required = int.MaxValue
    )
    {
        NumberRows rows = new(columns.Length);
        NumberColumn[] numbers = Array.ConvertAll(columns, column => new NumberColumn(
            reader.Layout,
            column,
            reader.Head
        ));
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

    /// <summary>Every column of a small file.</summary>
    public static NumberRows ReadAll(TableReader reader, CancellationToken cancellation) =>
        Read(reader, reader.Layout.Names, Arrays.Indices(reader.Layout.Names.Length), null, cancellation);

    /// <summary>Rows of zeros, numbered from 1, for the caller to fill a column at a time.</summary>
    public static NumberRows Blank(DataFile file, long count, int width)
    {
        if (count * width > MostNumbers)
            throw TooMany(file);
        NumberRows rows = new(width);
        while (rows.Count < count)
            rows.Add(rows.Count + 1);
        return rows;
    }

    public static NumberRows OfColumns(DataFile file, double[][] columns)
    {
        NumberRows rows = Blank(file, columns[0].Length, columns.Length);
        for (int index = 0; index < columns.Length; index++)
            rows.Fill(index, row => columns[index][row]);
        return rows;
    }

    public void Fill(int index, Func<int, double> valueAt)
    {
        for (int row = 0; row < Count; row++)
            Cells(row)[index] = valueAt(row);
    }

    /// <summary>Neighbouring columns, as points.</summary>
    public Points Pick(int first, int count)
    {
        Points points = new(Count, count);
        for (int row = 0; row < Count; row++)
            this[row].Slice(first, count).CopyTo(points.Row(row));
        return points;
    }

    public double[] Column(int index)
    {
        double[] values = new double[Count];
        for (int row = 0; row < values.Length; row++)
            values[row] = this[row][index];
        return values;
    }

    /// <summary>A new row, for the caller to fill.</summary>
    public Span<double> Add(int line)
    {
        if (Count % rowsInBlock == 0)
            blocks.Add(new double[width * (Count == 0 ? Math.Min(FirstRows, rowsInBlock) : rowsInBlock)]);
        else if (Count < rowsInBlock && Count * width == blocks[0].Length)
            blocks[0] = [.. blocks[0], .. new double[width * Math.Min(Count, rowsInBlock - Count)]];
        Lines.Add(line);
        return Cells(Count - 1);
    }

    private static EvidenceException TooMany(DataFile file) =>
        file.Refusal($"has more than the limit of {Format.Count(MostNumbers)} numbers to use. Thin the draws.");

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

    private Span<double> Cells(int row) => blocks[row / rowsInBlock].AsSpan(row % rowsInBlock * width, width);
}
