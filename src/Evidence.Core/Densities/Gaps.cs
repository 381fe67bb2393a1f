namespace Evidence.Densities;

/// <summary>
/// Cuts weighted values at their clear gaps. A row of many like peaks, such as a period's aliases, is as flat as one
/// peak to a fit of two normals, so a cluster tree cannot be relied on to part them.
/// </summary>
internal static class Gaps
{
    /// <summary>
    /// A gap holds at most a fifth as many draws as lie, on each side, within a third of its width. With the fewest
    /// draws, a level density does that by chance about once in 10¹⁰ stretches.
    /// </summary>
    private const int Sparser = 5,
        Wider = 3,
        FewestBeside = 15;

    /// <summary>A smaller share of the draws may be a chain that stuck for a while, and is no mode.</summary>
    private const double LeastShare = 0.002;

    /// <summary>For each value, the number of gaps below it.</summary>
    /// <param name="values">The values.</param>
    /// <param name="weights">Their positive weights, on any scale.</param>
    /// <param name="isCircular">Whether they run from 0 to 1 round a circle.</param>
    public static int[] Labels(double[] values, double[] weights, bool isCircular)
    {
        double[] sorted = Thinned(values, weights);
        int beside = Math.Max(FewestBeside, (int)(LeastShare * sorted.Length));
        if (isCircular)
            sorted = [.. sorted.Select(value => value - 1), .. sorted, .. sorted.Select(value => value + 1)];
        List<double> cuts = [];
        for (int low = beside, high; (high = low + beside / Sparser) + beside < sorted.Length; low++)
        {
            double side = Math.Max(sorted[low] - sorted[low - beside], sorted[high + beside] - sorted[high]);
            if (sorted[high] - sorted[low] < Wider * side)
                continue;
            int widest = Enumerable.Range(low, high - low).MaxBy(i => sorted[i + 1] - sorted[i]);
            cuts.Add((sorted[widest] + sorted[widest + 1]) / 2);
            low += beside;
        }
        if (isCircular)
            cuts.RemoveAll(cut => cut is < 0 or >= 1);
        int parts = isCircular ? Math.Max(cuts.Count, 1) : cuts.Count + 1;
        return Array.ConvertAll(values, value => cuts.Count(cut => cut < value) % parts);
    }

    /// <summary>Distinct values in rising order, of about equal weight, and as many as they are worth.</summary>
    private static double[] Thinned(double[] values, double[] weights)
    {
        double step = Simd.Dot(weights, weights) / Simd.Sum(weights),
            gathered = step / 2;
        List<double> kept = [];
        foreach (int i in Arrays.Order(values))
        {
            if ((gathered += weights[i]) >= step && (kept.Count == 0 || kept[^1] < values[i]))
                kept.Add(values[i]);
            gathered %= step;
        }
        return [.. kept];
    }
}
