using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Differentiation;

/// <summary>The rented memory in which a <see cref="LaneProgram"/> runs.</summary>
internal readonly struct LaneSlots : IDisposable
{
    /// <summary>Numbers in a cache line. Slots start on one, or every load would touch two.</summary>
    private const int Line = 8;

    private readonly double[] buffer;
    private readonly int offset,
        length;

    public LaneSlots(int count)
    {
        length = count * Pack.Width;
        buffer = ArrayPool<double>.Shared.Rent(length + Line);
        long address = Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref buffer[0]);
        offset = (int)(-address / sizeof(double) & (Line - 1));
    }

    public Span<double> Cells => buffer.AsSpan(offset, length);

    public Span<Pack> Packs => MemoryMarshal.Cast<double, Pack>(Cells);

    /// <summary>One slot's number for each point.</summary>
    public Span<double> this[int slot]
    {
        [MethodImpl(Simd.Inline)]
        get => buffer.AsSpan(offset + slot * Pack.Width, Pack.Width);
    }

    /// <summary>
    /// Turns points on their side, a cache line of each at a time. Spare lanes repeat the last point.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Load(Points points, int first, int lanes, int firstSlot = 0)
    {
        Span<double> cells = Cells[(firstSlot * Pack.Width)..];
        for (int axis = 0; axis < points.Dimension; axis += Line)
        {
            int count = Math.Min(Line, points.Dimension - axis);
            // Unchecked access, within the span just made.
            ref double to = ref cells.Slice(axis * Pack.Width, count * Pack.Width)[0];
            for (int lane = 0; lane < Pack.Width; lane++)
            {
                int row = first + Math.Min(lane, lanes - 1);
                ReadOnlySpan<double> from = points.Values.AsSpan(row * points.Dimension + axis, count);
                for (int i = 0; i < from.Length; i++)
                    Unsafe.Add(ref to, i * Pack.Width + lane) = from[i];
            }
        }
    }

    /// <summary>Writes some slots as the coordinates of points.</summary>
    [MethodImpl(Simd.Hot)]
    public void Store(ReadOnlySpan<int> slots, Points points, int first, int lanes)
    {
        Span<double> cells = Cells;
        for (int axis = 0; axis < slots.Length; axis += Line)
        {
            ReadOnlySpan<int> some = slots.Slice(axis, Math.Min(Line, slots.Length - axis));
            for (int lane = 0; lane < lanes; lane++)
            {
                Span<double> to = points.Row(first + lane).Slice(axis, some.Length);
                for (int i = 0; i < some.Length; i++)
                    to[i] = cells[some[i] * Pack.Width + lane];
            }
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(buffer);
}
