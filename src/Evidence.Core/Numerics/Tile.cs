using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Numerics;

/// <summary>
/// A scratch block of points turned on its side, one row per axis, so that a vector lane is a point and the kernels
/// run at full width in any dimension. A tile belongs to the stage that allocated it.
/// </summary>
internal sealed class Tile(int dimension)
{
    /// <summary>Points in a tile: a multiple of four vectors at every width.</summary>
    public const int Size = 64;

    private readonly double[] cells = new double[dimension * Size];

    public Span<double> Axis(int axis) => cells.AsSpan(axis * Size, Size);

    /// <summary>
    /// Loads the points from <paramref name="start"/> on, and returns how many there were. The rest are zero.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public int Read(Points points, int start)
    {
        int count = Math.Min(Size, points.Count - start);
        double[] all = cells;
        if (count < Size)
            Array.Clear(all);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> point = points.Row(start + i);
            for (int axis = 0; axis < point.Length; axis++)
                all[axis * Size + i] = point[axis];
        }
        return count;
    }

    /// <summary>Stores as many points as fit from <paramref name="start"/> on.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(Points points, int start)
    {
        double[] all = cells;
        for (int i = 0; i < Math.Min(Size, points.Count - start); i++)
        {
            Span<double> point = points.Row(start + i);
            for (int axis = 0; axis < point.Length; axis++)
                point[axis] = all[axis * Size + i];
        }
    }

    /// <summary>result = this + sign × offset.</summary>
    [MethodImpl(Simd.Hot)]
    public void Shift(ReadOnlySpan<double> offset, double sign, Tile result)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            Vector<double> shift = new(sign * offset[axis]);
            Span<Vector<double>> from = Lanes(Axis(axis)),
                to = Lanes(result.Axis(axis));
            for (int i = 0; i < from.Length; i++)
                to[i] = from[i] + shift;
        }
    }

    /// <summary>Multiplies each point by a lower triangular matrix, in place.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<double> lower)
    {
        int stride = Size / Simd.Width;
        // Unchecked access: every offset is below dimension × stride, the length of the tile.
        ref Vector<double> origin = ref MemoryMarshal.GetReference(Lanes(cells));
        for (int lane = 0; lane < stride; lane += 4)
        {
            for (int row = dimension - 1; row >= 0; row--)
            {
                Vector<double> first = default,
                    second = default,
                    third = default,
                    fourth = default;
                ReadOnlySpan<double> entries = lower.Slice(row * dimension, row + 1);
                for (int column = 0; column < entries.Length; column++)
                {
                    Vector<double> entry = new(entries[column]);
                    ref Vector<double> from = ref Unsafe.Add(ref origin, column * stride + lane);
                    first = Vector.MultiplyAddEstimate(entry, from, first);
                    second = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref from, 1), second);
                    third = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref from, 2), third);
                    fourth = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref from, 3), fourth);
                }
                ref Vector<double> to = ref Unsafe.Add(ref origin, row * stride + lane);
                to = first;
                Unsafe.Add(ref to, 1) = second;
                Unsafe.Add(ref to, 2) = third;
                Unsafe.Add(ref to, 3) = fourth;
            }
        }
    }

    /// <summary>The squared length of each point.</summary>
    [MethodImpl(Simd.Hot)]
    public void SquaredLengths(Span<double> results)
    {
        Span<Vector<double>> totals = Lanes(results[..Size]);
        totals.Clear();
        for (int axis = 0; axis < dimension; axis++)
        {
            Span<Vector<double>> values = Lanes(Axis(axis));
            for (int i = 0; i < totals.Length; i++)
                totals[i] = Vector.MultiplyAddEstimate(values[i], values[i], totals[i]);
        }
    }

    /// <summary>The squared distance of each point from a centre.</summary>
    [MethodImpl(Simd.Hot)]
    public void SquaredDistances(ReadOnlySpan<double> centre, Span<double> results)
    {
        int stride = Size / Simd.Width;
        Span<Vector<double>> totals = Lanes(results[..Size]),
            all = Lanes(cells);
        for (int lane = 0; lane < stride; lane += 2)
        {
            Vector<double> first = default,
                second = default;
            for (int axis = 0; axis < centre.Length; axis++)
            {
                Vector<double> middle = new(centre[axis]),
                    near = all[axis * stride + lane] - middle,
                    far = all[axis * stride + lane + 1] - middle;
                first = Vector.MultiplyAddEstimate(near, near, first);
                second = Vector.MultiplyAddEstimate(far, far, second);
            }
            totals[lane] = first;
            totals[lane + 1] = second;
        }
    }

    /// <summary>
    /// Adds Σ w x to <paramref name="sums"/> and the lower half of Σ w x xᵀ to <paramref name="products"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void AddMoments(ReadOnlySpan<double> weights, Span<double> sums, Span<double> products)
    {
        int stride = Size / Simd.Width;
        Span<Vector<double>> weighted = stackalloc Vector<double>[stride],
            all = Lanes(cells);
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(weights[..Size]);
        // Unchecked access, within the two spans just made.
        ref Vector<double> left = ref MemoryMarshal.GetReference(weighted);
        for (int row = 0; row < dimension; row++)
        {
            Vector<double> sum = default;
            for (int i = 0; i < stride; i++)
                sum += weighted[i] = factors[i] * all[row * stride + i];
            sums[row] += Vector.Sum(sum);
            for (int column = 0; column <= row; column++)
            {
                Vector<double> first = default,
                    second = default,
                    third = default,
                    fourth = default;
                ref Vector<double> right = ref all[column * stride];
                for (int i = 0; i < stride; i += 4)
                {
                    first = Vector.MultiplyAddEstimate(Unsafe.Add(ref left, i), Unsafe.Add(ref right, i), first);
                    second = Vector.MultiplyAddEstimate(
                        Unsafe.Add(ref left, i + 1),
                        Unsafe.Add(ref right, i + 1),
                        second
                    );
                    third = Vector.MultiplyAddEstimate(
                        Unsafe.Add(ref left, i + 2),
                        Unsafe.Add(ref right, i + 2),
                        third
                    );
                    fourth = Vector.MultiplyAddEstimate(
                        Unsafe.Add(ref left, i + 3),
                        Unsafe.Add(ref right, i + 3),
                        fourth
                    );
                }
                products[row * dimension + column] += Vector.Sum(first + second + (third + fourth));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Span<Vector<double>> Lanes(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
