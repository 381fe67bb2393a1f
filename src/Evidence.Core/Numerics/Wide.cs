using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Evidence.Numerics;

/// <summary>
/// The widest vector of doubles that the processor has. <c>Vector&lt;double&gt;</c> stays at 256 bits where there are
/// 512, and the runtime's emulation of <c>Vector512</c> elsewhere is ten times slower in long formulas. So this holds
/// one or the other, and the compiler drops the one that is not used. A comparison gives a mask, with all bits set in
/// the lanes where it holds.
/// </summary>
internal readonly struct Wide
{
    private readonly Vector512<double> wide;
    private readonly Vector<double> native;

    [MethodImpl(Simd.Inline)]
    private Wide(Vector512<double> lanes) => wide = lanes;

    [MethodImpl(Simd.Inline)]
    private Wide(Vector<double> lanes) => native = lanes;

    public static int Count => Vector512.IsHardwareAccelerated ? Vector512<double>.Count : Vector<double>.Count;

    public double this[int lane] => Vector512.IsHardwareAccelerated ? wide[lane] : native[lane];

    /// <summary>
    /// The numbers from this one on. The caller makes sure that there are <see cref="Count"/> of them.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static Wide Load(ref readonly double first) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.LoadUnsafe(in first)) : new(Vector.LoadUnsafe(in first));

    /// <summary>Up to <see cref="Count"/> numbers. Spare lanes repeat the last.</summary>
    [MethodImpl(Simd.Hot)]
    public static Wide Load(ReadOnlySpan<double> values)
    {
        if (values.Length >= Count)
            return Load(in values[0]);
        Span<double> padded = stackalloc double[Count];
        for (int lane = 0; lane < padded.Length; lane++)
            padded[lane] = values[Math.Min(lane, values.Length - 1)];
        return Load(in padded[0]);
    }

    /// <summary>Writes every lane, from this place on. The caller makes sure that there is room.</summary>
    [MethodImpl(Simd.Inline)]
    public void Store(ref double first)
    {
        if (Vector512.IsHardwareAccelerated)
            wide.StoreUnsafe(ref first);
        else
            native.StoreUnsafe(ref first);
    }

    /// <summary>Writes as many lanes as fit.</summary>
    [MethodImpl(Simd.Hot)]
    public void Store(Span<double> values)
    {
        if (values.Length >= Count)
            Store(ref values[0]);
        else
            for (int lane = 0; lane < values.Length; lane++)
                values[lane] = this[lane];
    }

    [MethodImpl(Simd.Inline)]
    public static implicit operator Wide(double value) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Create(value)) : new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Wide operator -(Wide a) => Vector512.IsHardwareAccelerated ? new(-a.wide) : new(-a.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator +(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide + b.wide) : new(a.native + b.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator -(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide - b.wide) : new(a.native - b.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator *(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide * b.wide) : new(a.native * b.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator /(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide / b.wide) : new(a.native / b.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator &(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide & b.wide) : new(a.native & b.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator |(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide | b.wide) : new(a.native | b.native);

    [MethodImpl(Simd.Inline)]
    public static Wide operator ^(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(a.wide ^ b.wide) : new(a.native ^ b.native);

    /// <summary>a × b + c, fused if the processor can.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide MultiplyAdd(Wide a, Wide b, Wide c) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.MultiplyAddEstimate(a.wide, b.wide, c.wide))
            : new(Vector.MultiplyAddEstimate(a.native, b.native, c.native));

    [MethodImpl(Simd.Inline)]
    public static Wide Abs(Wide a) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Abs(a.wide)) : new(Vector.Abs(a.native));

    [MethodImpl(Simd.Inline)]
    public static Wide Sqrt(Wide a) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Sqrt(a.wide)) : new(Vector.SquareRoot(a.native));

    [MethodImpl(Simd.Inline)]
    public static Wide Max(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Max(a.wide, b.wide)) : new(Vector.Max(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide Min(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Min(a.wide, b.wide)) : new(Vector.Min(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide AndNot(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.AndNot(a.wide, b.wide))
            : new(Vector.AndNot(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide LessThan(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.LessThan(a.wide, b.wide))
            : new(Vector.LessThan<double>(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide LessThanOrEqual(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.LessThanOrEqual(a.wide, b.wide))
            : new(Vector.LessThanOrEqual<double>(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide GreaterThan(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.GreaterThan(a.wide, b.wide))
            : new(Vector.GreaterThan<double>(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide GreaterThanOrEqual(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.GreaterThanOrEqual(a.wide, b.wide))
            : new(Vector.GreaterThanOrEqual<double>(a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static Wide IsZero(Wide a) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.IsZero(a.wide)) : new(Vector.IsZero(a.native));

    /// <summary>a in the lanes of the mask, and b in the others.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide Select(Wide mask, Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.ConditionalSelect(mask.wide, a.wide, b.wide))
            : new(Vector.ConditionalSelect(mask.native, a.native, b.native));

    [MethodImpl(Simd.Inline)]
    public static bool Any(Wide mask) =>
        Vector512.IsHardwareAccelerated
            ? mask.wide.AsInt64() != Vector512<long>.Zero
            : Vector.AsVectorInt64(mask.native) != Vector<long>.Zero;

    [MethodImpl(Simd.Inline)]
    public static Wide ShiftBitsLeft(Wide a, int bits) =>
        Vector512.IsHardwareAccelerated
            ? new((a.wide.AsInt64() << bits).AsDouble())
            : new(Vector.AsVectorDouble(Vector.AsVectorInt64(a.native) << bits));

    [MethodImpl(Simd.Inline)]
    public static Wide ShiftBitsRight(Wide a, int bits) =>
        Vector512.IsHardwareAccelerated
            ? new((a.wide.AsInt64() >> bits).AsDouble())
            : new(Vector.AsVectorDouble(Vector.AsVectorInt64(a.native) >> bits));

    /// <summary>The difference of the bit patterns, read as whole numbers.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide SubtractBits(Wide a, Wide b) =>
        Vector512.IsHardwareAccelerated
            ? new((a.wide.AsInt64() - b.wide.AsInt64()).AsDouble())
            : new(Vector.AsVectorDouble(Vector.AsVectorInt64(a.native) - Vector.AsVectorInt64(b.native)));
}
