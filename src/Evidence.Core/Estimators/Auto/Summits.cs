using System.Numerics;
using System.Runtime.CompilerServices;
using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>Finds the draws that are better than all their neighbours: each may lie on a mode of its own.</summary>
internal static class Summits
{
    private const int FewestNeighbours = 4;

    /// <summary>
    /// At most <paramref name="count"/> draws, by prominence: how many others are nearer than the nearest better one.
    /// Twenty times as many are looked at.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Population Of(Population all, int count)
    {
        int best = all.LogLikelihoods.IndexOf(Simd.Max(all.LogLikelihoods)), size = Math.Min(all.Count, Math.Min(20 * count, 40_000 / (10 + all.Points.Dimension)));
        if (count == 1) return all.Slice(best, 1);
        int[] spread = new int[size];
        for (int i = 1; i < size; i++) spread[i] = (int)((long)i * all.Count / size);
        spread[0] = best;
        Population draws = all.Pick(spread);
        draws = draws.Pick(Arrays.Order(draws.LogLikelihoods));

        int padded = (size + Simd.Width - 1) / Simd.Width * Simd.Width;
        double[] columns = Arrays.Filled(padded * draws.Points.Dimension, 1e150), nearness = new double[padded], prominences = new double[size];
        for (int axis = 0; axis < draws.Points.Dimension; axis++) draws.Points.ReadColumn(axis, 0, columns.AsSpan(axis * padded, size));
        for (int i = size / 4; i < size; i++)
        {
            Array.Clear(nearness);
            for (int axis = 0; axis < draws.Points.Dimension; axis++) SubtractSquares(nearness, columns.AsSpan(axis * padded, padded), draws.Points[i][axis]);
            double nearestBetter = Simd.Max(nearness.AsSpan(i + 1, size - i - 1));
            int nearer = 0;
            for (int j = 0; j < i; j++) nearer += nearness[j] > nearestBetter ? 1 : 0;
            prominences[i] = -nearer;
        }
        int[] order = Arrays.Order(prominences);
        int kept = 1;
        while (kept < Math.Min(count, size) && -prominences[order[kept]] >= FewestNeighbours) kept++;
        return draws.Pick(order.AsSpan(0, kept));
    }

    [MethodImpl(Simd.Inline)]
    private static void SubtractSquares(Span<double> totals, ReadOnlySpan<double> values, double centre)
    {
        for (int i = 0; i < totals.Length; i += Simd.Width)
        {
            Vector<double> gap = Simd.Load(values, i) - new Vector<double>(centre);
            Simd.Store(Simd.Load(totals, i) - gap * gap, totals, i);
        }
    }
}
