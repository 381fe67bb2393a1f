using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Evidence.Differentiation;

/// <summary>
/// One number for each of sixteen points. It is two 512-bit vectors, since <c>Vector&lt;double&gt;</c> stays at 256
/// bits by default; on a narrower processor the runtime splits them. No lane ever affects another.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
[method: MethodImpl(Simd.Inline)]
internal readonly struct Pack(Vector512<double> low, Vector512<double> high)
{
    public const int Width = 16;

    public readonly Vector512<double> Low = low,
        High = high;

    [MethodImpl(Simd.Inline)]
    public Pack(double value)
        : this(Vector512.Create(value), Vector512.Create(value)) { }

    [MethodImpl(Simd.Inline)]
    public static Span<double> Lanes(ref Pack pack) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<Pack, double>(ref pack), Width);

    [MethodImpl(Simd.Inline)]
    public static Pack operator +(Pack left, Pack right) => new(left.Low + right.Low, left.High + right.High);

    [MethodImpl(Simd.Inline)]
    public static Pack operator *(Pack left, Pack right) => new(left.Low * right.Low, left.High * right.High);

    /// <summary>
    /// The first value in the lanes where the truth is not 0. The result may be an argument's memory.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Select(in Pack truth, in Pack whereTrue, in Pack whereFalse, out Pack result) =>
        result = new(
            Vector512.ConditionalSelect(Vector512.IsZero(truth.Low), whereFalse.Low, whereTrue.Low),
            Vector512.ConditionalSelect(Vector512.IsZero(truth.High), whereFalse.High, whereTrue.High)
        );

    [MethodImpl(Simd.Inline)]
    public static Pack MultiplyAdd(Pack left, Pack right, Pack addend) =>
        new(
            Vector512.MultiplyAddEstimate(left.Low, right.Low, addend.Low),
            Vector512.MultiplyAddEstimate(left.High, right.High, addend.High)
        );
}
