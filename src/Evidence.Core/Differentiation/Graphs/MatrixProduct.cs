using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// The product of a constant square matrix and a vector. Rows are taken four at a time, so that each element of the
/// vector is loaded once for four sums, and the zeros at their ends are left out.
/// </summary>
internal sealed class MatrixProduct : Primitive
{
    private const int PanelRows = 4;

    private readonly Panel[] panels;
    private readonly Lazy<MatrixProduct> transpose;

    /// <summary>The matrix is given row after row.</summary>
    public MatrixProduct(double[] matrix, int size)
        : this(matrix, size, rowStride: size, columnStride: 1) { }

    private MatrixProduct(double[] matrix, int size, int rowStride, int columnStride)
    {
        ResultCount = size;
        panels = new Panel[(size + PanelRows - 1) / PanelRows];
        for (int i = 0; i < panels.Length; i++)
        {
            panels[i] = Panel.Of(matrix, size, i * PanelRows, rowStride, columnStride);
            Cost += panels[i].Rows.Values.Length;
        }
        transpose = new(() => new(matrix, size, columnStride, rowStride));
    }

    public override int ResultCount { get; }

    public override int Cost { get; }

    public override bool IsLinear => true;

    [MethodImpl(Simd.Hot)]
    public override void Apply(Span<Pack> slots, ReadOnlySpan<int> arguments, ReadOnlySpan<int> results, int lanes)
    {
        using LaneSlots gathered = new(arguments.Length + PanelRows);
        Span<Pack> vector = gathered.Packs,
            sums = vector[arguments.Length..];
        for (int i = 0; i < arguments.Length; i++)
            vector[i] = slots[arguments[i]];
        for (int i = 0; i < panels.Length; i++)
        {
            (int first, Points rows) = panels[i];
            PackMath.FourSums(vector.Slice(first, rows.Dimension), rows[0], rows[1], rows[2], rows[3], sums);
            for (int row = i * PanelRows; row < Math.Min((i + 1) * PanelRows, results.Length); row++)
                slots[results[row]] = sums[row - i * PanelRows];
        }
    }

    public override Node[] Expanded(Node[] arguments)
    {
        Node[] results = new Node[ResultCount];
        for (int row = 0; row < results.Length; row++)
        {
            (int first, Points rows) = panels[row / PanelRows];
            for (int column = 0; column < rows.Dimension; column++)
                results[row] += rows[row % PanelRows][column] * arguments[first + column];
        }
        return results;
    }

    public override Node[] Pullback(Node[] arguments, Node[] results, Node[] adjoints) =>
        GraphBuilder.Call(transpose.Value, adjoints);

    /// <summary>Four rows, from the first column that is not all zero to the last.</summary>
    private sealed record Panel(int FirstColumn, Points Rows)
    {
        [MethodImpl(Simd.Hot)]
        public static Panel Of(double[] matrix, int size, int firstRow, int rowStride, int columnStride)
        {
            Points rows = new(PanelRows, size);
            (int start, int end) = (size, 0);
            for (int row = firstRow; row < Math.Min(firstRow + PanelRows, size); row++)
            for (int column = 0; column < size; column++)
            {
                if ((rows.Row(row - firstRow)[column] = matrix[row * rowStride + column * columnStride]) != 0)
                    (start, end) = (Math.Min(start, column), Math.Max(end, column + 1));
            }
            return new(start, rows.PickColumns([.. Enumerable.Range(start, Math.Max(end - start, 0))]));
        }
    }
}
