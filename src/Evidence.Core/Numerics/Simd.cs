using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Stages;

/// <summary>A function applied to every lane of a vector.</summary>
internal interface ILaneFunction
{
    Vector<double> Apply(Vector<double> value);
}

/// <summary>
/// Vector kernels over spans. The order of each sum depends only on the span's length and the vector width, so it
/// repeats bit for bit. They skip tiered compilation, which would leave a short run in slow code.
/// </summary>
internal static class Simd
{
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Width => Vector<double>.Count;

    [MethodImpl(Inline)]
    public static Vector<double> Load(ReadOnlySpan<double> values, int start) => new(values.Slice(start, Width));

    [MethodImpl(Inline)]
    public static void Store(Vector<double> value, Span<double> values, int start) => value.CopyTo(values.Slice(start, Width));

    /// <summary>The two spans may be the same memory.</summary>
    [MethodImpl(Hot)]
    public static void Map<TFunction>(ReadOnlySpan<double> values, Span<double> results, TFunction function)
        where TFunction : struct, ILaneFunction
    {
        Span<double> padded = stackalloc double[Width];
        for (int i = 0; i < values.Length; i += Width)
        {
            bool isWhole = i + Width <= values.Length;
            if (!isWhole) values[i..].CopyTo(padded);
            Vector<double> result = function.Apply(isWhole ? Load(values, i) : new Vector<double>(padded));
            if (isWhole) Store(result, results, i);
            else for (int j = i; j < values.Length; j++) results[j] = result[j - i];
        }
    }

    /// <summary>exp(value + shift).</summary>
    public static void Exp(ReadOnlySpan<double> values, double shift, Span<double> results) => Map(values, results, new ShiftedExp(shift));

    public static void Log(ReadOnlySpan<double> values, Span<double> results) => Map(values, results, default(Logarithm));

    /// <summary>exp, flushed to zero below e⁻⁷⁰⁰, where the library's version turns scalar.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Exp(Vector<double> value)
    {
        Vector<double> floor = new(-700);
        Vector<long> vanishes = Vector.LessThan(value, floor);
        return Vector.ConditionalSelect(vanishes, Vector<double>.Zero, Vector.Exp(Vector.ConditionalSelect(vanishes, floor, value)));
    }

    /// <summary>Horner's rule, highest power first.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Polynomial(Vector<double> value, ReadOnlySpan<double> coefficients)
    {
        Vector<double> total = Vector<double>.Zero;
        foreach (double coefficient in coefficients) total = Vector.MultiplyAddEstimate(total, value, new Vector<double>(coefficient));
        return total;
    }

    [MethodImpl(Hot)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i + Width <= values.Length; i += Width) lanes += Load(values, i);
        double total = Vector.Sum(lanes);
        for (; i < values.Length; i++) total += values[i];
        return total;
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i + Width <= left.Length; i += Width) lanes = Vector.MultiplyAddEstimate(Load(left, i), Load(right, i), lanes);
        double total = Vector.Sum(lanes);
        for (; i < left.Length; i++) total += left[i] * right[i];
        return total;
    }

    /// <summary>−∞ for an empty span; NaN if any value is.</summary>
    [MethodImpl(Hot)]
    public static double Max(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = new(double.NegativeInfinity);
        int i = 0;
        for (; i + Width <= values.Length; i += Width) lanes = Vector.Max(lanes, Load(values, i));
        double largest = lanes[0];
        for (int lane = 1; lane < Width; lane++) largest = Math.Max(largest, lanes[lane]);
        for (; i < values.Length; i++) largest = Math.Max(largest, values[i]);
        return largest;
    }

    /// <summary>totals += factor × values.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> totals, double factor, ReadOnlySpan<double> values)
    {
        int i = 0;
        for (; i + Width <= totals.Length; i += Width) Store(Load(totals, i) + factor * Load(values, i), totals, i);
        for (; i < totals.Length; i++) totals[i] += factor * values[i];
    }

    /// <summary>Σ (left − right)².</summary>
    [MethodImpl(Hot)]
    public static double SquaredDistance(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i + Width <= left.Length; i += Width)
        {
            Vector<double> gap = Load(left, i) - Load(right, i);
            lanes = Vector.MultiplyAddEstimate(gap, gap, lanes);
        }
        double total = Vector.Sum(lanes);
        for (; i < left.Length; i++) total += (left[i] - right[i]) * (left[i] - right[i]);
        return total;
    }

    private readonly struct ShiftedExp(double shift) : ILaneFunction
    {
        [MethodImpl(Inline)]
        public Vector<double> Apply(Vector<double> value) => Exp(value + new Vector<double>(shift));
    }

    private readonly struct Logarithm : ILaneFunction
    {
        [MethodImpl(Inline)]
        public Vector<double> Apply(Vector<double> value) => Vector.Log(value);
    }
}
