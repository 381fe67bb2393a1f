namespace Evidence.Formats;

/// <summary>
/// Chosen columns of a large table as numbers, read in one pass and held in blocks, so that nothing is copied as it
/// grows.
/// </summary>
internal sealed partial class NumberRows
{
    public const long LargestFile = 64L << 30;

    public const int MostNumbers = 1_000_000_000;

    private const int BlockLength = 1 << 20;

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

    private Span<double> Cells(int row) => blocks[row / rowsInBlock].AsSpan(row % rowsInBlock * width, width);
}
