using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

/// <summary>Arithmetic on numbers held as natural logarithms. −∞ stands for zero.</summary>
internal static class LogSpace
{
    /// <summary>ln(eᵃ + eᵇ).</summary>
    public static double Add(double first, double second)
    {
        double larger = Math.Max(first, second);
        return double.IsInfinity(larger) ? larger : larger + LogOnePlus(Math.Exp(-Math.Abs(first - second)));
    }

    /// <summary>ln(eᵃ − eᵇ), for a ≥ b.</summary>
    public static double Subtract(double larger, double smaller) =>
        double.IsNegativeInfinity(smaller) ? larger : larger + Complement(smaller - larger);

    /// <summary>ln(1 − eᵃ), for a ≤ 0.</summary>
    public static double Complement(double logValue) =>
        logValue >= 0 ? double.NegativeInfinity
        : logValue > -0.693 ? Math.Log(-ExpMinusOne(logValue))
        : LogOnePlus(-Math.Exp(logValue));

    /// <summary>ln Σ eᵃ.</summary>
    public static double Sum(ReadOnlySpan<double> logValues)
    {
        double largest = Simd.Max(logValues),
            total = 0;
        if (!double.IsFinite(largest))
            return largest;
        Span<double> buffer = stackalloc double[256];
        for (int start = 0; start < logValues.Length; start += buffer.Length)
        {
            int length = Math.Min(buffer.Length, logValues.Length - start);
            Simd.Exp(logValues.Slice(start, length), -largest, buffer);
            total += Simd.Sum(buffer[..length]);
        }
        return largest + Math.Log(total);
    }

    /// <summary>
    /// ln Σ eᵃ down each column of a table whose rows are as long as <paramref name="sums"/>. The table is scratch, and
    /// is left holding each term's share of its column.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void SumRows(Span<double> table, Span<double> sums)
    {
        int length = sums.Length,
            column = 0;
        for (; column + Simd.Width <= length; column += Simd.Width)
        {
            Vector<double> largest = new(double.MinValue),
                total = default;
            for (int at = column; at < table.Length; at += length)
                largest = Vector.MaxNative(largest, Simd.Load(table, at));
            for (int at = column; at < table.Length; at += length)
            {
                // A term below e⁻⁴⁰ of the largest is lost in rounding, and most terms of a large mixture are.
                Vector<double> gap = Simd.Load(table, at) - largest,
                    term = Vector.LessThanAll(gap, new Vector<double>(-40)) ? default : Simd.Exp(gap);
                Simd.Store(term, table, at);
                total += term;
            }
            Simd.Store(largest + Vector.Log(total), sums, column);
            Vector<double> scale = Vector<double>.One / Vector.MaxNative(total, Vector<double>.One);
            for (int at = column; at < table.Length; at += length)
                Simd.Store(Simd.Load(table, at) * scale, table, at);
        }
        for (; column < length; column++)
        {
            double sum = double.NegativeInfinity;
            for (int at = column; at < table.Length; at += length)
                sum = Add(sum, table[at]);
            for (int at = column; at < table.Length; at += length)
                table[at] = Math.Exp(table[at] - Math.Max(sum, double.MinValue));
            sums[column] = sum;
        }
    }

    public static double Mean(ReadOnlySpan<double> logValues) => Sum(logValues) - Math.Log(logValues.Length);

    /// <summary>eᵃ / Σ eᵃ; all zero when the sum is.</summary>
    public static double[] Normalize(ReadOnlySpan<double> logValues)
    {
        double[] shares = new double[logValues.Length];
        double largest = Simd.Max(logValues);
        if (double.IsNegativeInfinity(largest))
            return shares;
        Simd.Exp(logValues, -largest, shares);
        // Dividing keeps the sum at 1 even where the logs are so large that adding ln Σ to them would round.
        double scale = 1 / Simd.Sum(shares);
        for (int i = 0; i < shares.Length; i++)
            shares[i] *= scale;
        return shares;
    }

    /// <summary>ln(1 + x). The runtime's own rounds 1 + x first; this divides that error out (Kahan).</summary>
    public static double LogOnePlus(double value)
    {
        double sum = 1 + value;
        return sum == 1 || double.IsPositiveInfinity(sum) ? value : Math.Log(sum) * (value / (sum - 1));
    }

    /// <summary>eˣ − 1, accurate near zero.</summary>
    public static double ExpMinusOne(double value)
    {
        double power = Math.Exp(value);
        return power == 1 ? value
            : Math.Abs(value) > 1 ? power - 1
            : (power - 1) * value / Math.Log(power);
    }
}
