using System.Runtime.CompilerServices;

namespace Evidence.Stages;

/// <summary>Small operations that return a new array.</summary>
internal static class Arrays
{
    [MethodImpl(Simd.Hot)]
    public static double[] Pick(ReadOnlySpan<double> values, ReadOnlySpan<int> indices)
    {
        double[] picked = new double[indices.Length];
        for (int i = 0; i < picked.Length; i++) picked[i] = values[indices[i]];
        return picked;
    }

    public static double[] Filled(int count, double value)
    {
        double[] values = new double[count];
        values.AsSpan().Fill(value);
        return values;
    }

    /// <summary>The indices below <paramref name="count"/> that pass the test.</summary>
    public static int[] Where(int count, Func<int, bool> test)
    {
        List<int> kept = [];
        for (int i = 0; i < count; i++) if (test(i)) kept.Add(i);
        return [.. kept];
    }

    /// <summary>The indices that put the values in rising order.</summary>
    public static int[] Order(ReadOnlySpan<double> values)
    {
        int[] order = new int[values.Length];
        for (int i = 0; i < order.Length; i++) order[i] = i;
        Array.Sort(values.ToArray(), order);
        return order;
    }
}
