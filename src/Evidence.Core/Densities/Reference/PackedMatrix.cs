using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Densities;

/// <summary>
/// A matrix laid out for products with many points: in panels of sixteen columns, which stay in cache while four points
/// at a time pass down them. Each entry of a product is summed in one order, whatever batch its point is in.
/// </summary>
internal sealed class PackedMatrix
{
    private const int PointsAtOnce = 4;

    /// <summary>The points of one block of work, when a product is shared among threads.</summary>
    private const int Block = 64;

    private readonly Pack[] panels;
    private readonly int rows;
    private readonly int columns;

    [MethodImpl(Simd.Hot)]
    private PackedMatrix(double[] values, int rows, int columns, int rowStride, int columnStride)
    {
        this.rows = rows;
        this.columns = columns;
        panels = new Pack[(columns + Pack.Width - 1) / Pack.Width * rows];
        Span<double> cells = MemoryMarshal.Cast<Pack, double>(panels.AsSpan());
        for (int first = 0; first < columns; first += Pack.Width)
        {
            int lanes = Math.Min(Pack.Width, columns - first);
            for (int row = 0; row < rows; row++)
            {
                for (int lane = 0; lane < lanes; lane++)
                    cells[first * rows + row * Pack.Width + lane] = values[
                        row * rowStride + (first + lane) * columnStride
                    ];
            }
        }
    }

    /// <summary>The matrix whose rows are the points.</summary>
    public static PackedMatrix OfRows(Points points) =>
        new(points.Values, points.Count, points.Dimension, points.Dimension, 1);

    /// <summary>The matrix whose columns are the points.</summary>
    public static PackedMatrix OfColumns(Points points) =>
        new(points.Values, points.Dimension, points.Count, 1, points.Dimension);

    /// <summary>Each point, as a row, times this matrix.</summary>
    public Points Times(Points points, IScheduler? scheduler = null)
    {
        Points results = new(points.Count, columns);
        AddTimes(points, results, scheduler);
        return results;
    }

    /// <summary>The same, added to totals that the caller owns.</summary>
    public void AddTimes(Points points, Points totals, IScheduler? scheduler = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Dimension, rows);
        if (rows > 0)
            (scheduler ?? SerialScheduler.Instance).Ranges(points.Count, Block, (start, count) =>
                Multiply(points, start, start + count, totals)
            );
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply(Points points, int start, int end, Points results)
    {
        Span<Pack> sums = stackalloc Pack[PointsAtOnce];
        for (int column = 0; column < columns; column += Pack.Width)
        {
            ReadOnlySpan<Pack> panel = panels.AsSpan(column / Pack.Width * rows, rows);
            int lanes = Math.Min(Pack.Width, columns - column);
            for (int first = start; first < end; first += PointsAtOnce)
            {
                // A short last group repeats its last point.
                PackMath.FourSums(
                    panel,
                    points[first],
                    points[Math.Min(first + 1, end - 1)],
                    points[Math.Min(first + 2, end - 1)],
                    points[Math.Min(first + 3, end - 1)],
                    sums
                );
                for (int i = 0; i < Math.Min(PointsAtOnce, end - first); i++)
                    Add(ref sums[i], results.Row(first + i).Slice(column, lanes));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(ref Pack sum, Span<double> totals)
    {
        if (totals.Length == Pack.Width)
            MemoryMarshal.Cast<double, Pack>(totals)[0] += sum;
        else
            Simd.AddScaled(totals, 1, Pack.Lanes(ref sum));
    }
}
