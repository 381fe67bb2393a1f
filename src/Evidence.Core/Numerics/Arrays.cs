using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

/// <summary>Small operations that return a new array.</summary>
internal static class Arrays
{
    public static IEqualityComparer<int[]> ByElements { get; } =
        EqualityComparer<int[]>.Create(
            (one, other) => one.AsSpan().SequenceEqual(other),
            each => each.Aggregate(0, HashCode.Combine)
        );

    [MethodImpl(Simd.Hot)]
    public static double[] Pick(ReadOnlySpan<double> values, ReadOnlySpan<int> indices)
    {
        double[] picked = new double[indices.Length];
        for (int i = 0; i < picked.Length; i++)
            picked[i] = values[indices[i]];
        return picked;
    }

    public static double[] Filled(int count, double value)
    {
        double[] values = new double[count];
        values.AsSpan().Fill(value);
        return values;
    }

    public static double[] Reciprocals(double[] values) => Array.ConvertAll(values, value => 1 / value);

    /// <summary>The sum at each place.</summary>
    public static double[] Plus(ReadOnlySpan<double> values, ReadOnlySpan<double> others)
    {
        double[] sums = values.ToArray();
        Simd.AddScaled(sums, 1, others);
        return sums;
    }

    /// <summary>0, 1, … up to but not including <paramref name="count"/>.</summary>
    public static int[] Indices(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>The indices below <paramref name="count"/> that pass the test.</summary>
    public static int[] Where(int count, Func<int, bool> test)
    {
        List<int> kept = [];
        for (int i = 0; i < count; i++)
            if (test(i))
                kept.Add(i);
        return [.. kept];
    }

    public static double[] Sorted(ReadOnlySpan<double> values)
    {
        double[] sorted = values.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The indices that put the values in rising order, ties in their own order.</summary>
    public static int[] Order(ReadOnlySpan<double> values)
    {
        double[] sorted = values.ToArray();
        int[] order = Indices(sorted.Length);
        Array.Sort(sorted, order);
        for (int start = 0, end = 1; end <= order.Length; end++)
        {
            if (end < order.Length && sorted[end].Equals(sorted[start]))
                continue;
            Array.Sort(order, start, end - start);
            start = end;
        }
        return order;
    }
}
