using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>Points sorted among the parts of a mixture by uniform selectors.</summary>
/// <param name="Members">For each part, the points that chose it.</param>
/// <param name="Remainders">For each point, its place within its part's interval, which is again uniform.</param>
internal readonly record struct Selection(int[][] Members, double[] Remainders)
{
    /// <summary>Keeps a remainder strictly between 0 and 1, where quantile functions are finite.</summary>
    private const double EndInset = 1e-16;

    [MethodImpl(Simd.Hot)]
    public static Selection Of(ReadOnlySpan<double> selectors, ReadOnlySpan<double> probabilities)
    {
        int[] labels = new int[selectors.Length];
        double[] remainders = new double[selectors.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            double rest = selectors[i];
            int part = 0;
            while (part + 1 < probabilities.Length && rest >= probabilities[part])
            {
                rest -= probabilities[part];
                part++;
            }
            labels[i] = part;
            remainders[i] = Math.Clamp(rest / probabilities[part], EndInset, 1 - EndInset);
        }
        return new(Group(labels, probabilities.Length), remainders);
    }

    /// <summary>Picks a row for each column of a table whose columns are probabilities.</summary>
    [MethodImpl(Simd.Hot)]
    public static void PickRows(
        ReadOnlySpan<double> table,
        int rowLength,
        ReadOnlySpan<double> uniforms,
        Span<int> rows
    )
    {
        for (int column = 0; column < uniforms.Length; column++)
        {
            int at = column;
            for (double rest = uniforms[column]; at + rowLength < table.Length && rest >= table[at]; at += rowLength)
                rest -= table[at];
            rows[column] = at / rowLength;
        }
    }

    /// <summary>For each label, the indices that carry it, in order.</summary>
    [MethodImpl(Simd.Hot)]
    public static int[][] Group(ReadOnlySpan<int> labels, int parts)
    {
        int[] counts = new int[parts];
        foreach (int label in labels)
            counts[label]++;
        int[][] members = new int[parts][];
        for (int part = 0; part < parts; part++)
            members[part] = new int[counts[part]];
        for (int i = labels.Length - 1; i >= 0; i--)
        {
            int label = labels[i];
            counts[label]--;
            members[label][counts[label]] = i;
        }
        return members;
    }
}
