using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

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

    /// <summary>e⁻⁷⁰⁰ is about 1e-304, just above the subnormal numbers, whose arithmetic is slow.</summary>
    private const double LeastExponent = -700;

    public static int Width => Vector<double>.Count;

    [MethodImpl(Inline)]
    public static Vector<double> Load(ReadOnlySpan<double> values, int start) => new(values.Slice(start, Width));

    [MethodImpl(Inline)]
    public static void Store(Vector<double> value, Span<double> values, int start) =>
        value.CopyTo(values.Slice(start, Width));

    /// <summary>The two spans may be the same memory.</summary>
    [MethodImpl(Hot)]
    public static void Map<TFunction>(ReadOnlySpan<double> values, Span<double> results, TFunction function)
        where TFunction : struct, ILaneFunction
    {
        Span<double> padded = stackalloc double[Width];
        for (int i = 0; i < values.Length; i += Width)
        {
            bool isWhole = i + Width <= values.Length;
            if (!isWhole)
                values[i..].CopyTo(padded);
            Vector<double> result = function.Apply(isWhole ? Load(values, i) : new Vector<double>(padded));
            if (isWhole)
                Store(result, results, i);
            else
                for (int j = i; j < values.Length; j++)
                    results[j] = result[j - i];
        }
    }

    /// <summary>exp(value + shift).</summary>
    public static void Exp(ReadOnlySpan<double> values, double shift, Span<double> results) =>
        Map(values, results, new ShiftedExp(shift));

    public static void Log(ReadOnlySpan<double> values, Span<double> results) =>
        Map(values, results, default(Logarithm));

    /// <summary>exp, flushed to zero where the library would go lane by lane, and its results be subnormal.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Exp(Vector<double> value)
    {
        Vector<long> isFlushed = Vector.LessThan(value, new Vector<double>(LeastExponent));
        Vector<double> power = Vector.Exp(Vector.ConditionalSelect(isFlushed, Vector<double>.Zero, value));
        return Vector.ConditionalSelect(isFlushed, Vector<double>.Zero, power);
    }

    /// <summary>
    /// Horner's rule in two interleaved halves, for an even number of coefficients with the highest power first.
    /// </summary>
    [MethodImpl(Inline)]
    public static Vector<double> Polynomial(Vector<double> value, ReadOnlySpan<double> coefficients)
    {
        Vector<double> square = value * value,
            odd = new(coefficients[0]),
            even = new(coefficients[1]);
        for (int i = 3; i < coefficients.Length; i += 2)
        {
            odd = Vector.MultiplyAddEstimate(odd, square, new Vector<double>(coefficients[i - 1]));
            even = Vector.MultiplyAddEstimate(even, square, new Vector<double>(coefficients[i]));
        }
        return Vector.MultiplyAddEstimate(odd, value, even);
    }

    [MethodImpl(Hot)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i + Width <= values.Length; i += Width)
            lanes += Load(values, i);
        double total = Vector.Sum(lanes);
        for (; i < values.Length; i++)
            total += values[i];
        return total;
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i + Width <= left.Length; i += Width)
            lanes = Vector.MultiplyAddEstimate(Load(left, i), Load(right, i), lanes);
        double total = Vector.Sum(lanes);
        for (; i < left.Length; i++)
            total += left[i] * right[i];
        return total;
    }

    /// <summary>−∞ for an empty span; NaN if any value is.</summary>
    [MethodImpl(Hot)]
    public static double Max(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = new(double.NegativeInfinity);
        int i = 0;
        for (; i + Width <= values.Length; i += Width)
            lanes = Vector.Max(lanes, Load(values, i));
        double largest = lanes[0];
        for (int lane = 1; lane < Width; lane++)
            largest = Math.Max(largest, lanes[lane]);
        for (; i < values.Length; i++)
            largest = Math.Max(largest, values[i]);
        return largest;
    }

    /// <summary>totals += factor × values.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> totals, double factor, ReadOnlySpan<double> values)
    {
        int i = 0;
        for (; i + Width <= totals.Length; i += Width)
            Store(Load(totals, i) + factor * Load(values, i), totals, i);
        for (; i < totals.Length; i++)
            totals[i] += factor * values[i];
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
        for (; i < left.Length; i++)
            total += (left[i] - right[i]) * (left[i] - right[i]);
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

    /// <summary>(a, b) ← (a cos + b sin, b cos − a sin), in place.</summary>
    [MethodImpl(Hot)]
    public static void Rotate(Span<double> first, Span<double> second, double sine, double cosine)
    {
        int i = 0;
        for (; i + Width <= first.Length; i += Width)
        {
            Vector<double> one = Load(first, i);
            Vector<double> other = Load(second, i);
            Store(cosine * one + sine * other, first, i);
            Store(cosine * other - sine * one, second, i);
        }
        for (; i < first.Length; i++)
        {
            double one = first[i];
            first[i] = cosine * one + sine * second[i];
            second[i] = cosine * second[i] - sine * one;
        }
    }
}
