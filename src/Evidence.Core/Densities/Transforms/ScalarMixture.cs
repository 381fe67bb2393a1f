using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A few normals fitted to one variable by expectation–maximisation. It describes wells, shoulders and flat tops in
/// far fewer numbers than a broken line does.
/// </summary>
internal sealed record ScalarMixture(double[] Weights, double[] Means, double[] Sds)
{
    /// <summary>
    /// The variable is summarised by this many of its quantiles, so the cost does not grow with the sample.
    /// </summary>
    public const int Quantiles = 256;

    private const int Rounds = 12;

    /// <summary>No component is narrower than this fraction of the whole, so none collapses onto tied values.</summary>
    private const double LeastSd = 1e-3;

    /// <summary>The free numbers that it has beyond those of one normal.</summary>
    public int ExtraParameters => 3 * (Weights.Length - 1);

    /// <summary>
    /// Starts from the values cut at their widest gaps or, if that leaves a part too few, into equal parts.
    /// </summary>
    /// <param name="sorted">Equally weighted values in rising order, not all the same.</param>
    /// <param name="components">The number of normals.</param>
    public static ScalarMixture Fit(double[] sorted, int components)
    {
        double leastSd = LeastSd * Math.Sqrt(Statistics.Variance(sorted));
        int[] cuts = [0, .. Cuts(sorted, components), sorted.Length];
        double[][] memberships = new double[components][];
        for (int part = 0; part < components; part++)
        {
            memberships[part] = new double[sorted.Length];
            memberships[part].AsSpan(cuts[part]..cuts[part + 1]).Fill(1);
        }
        ScalarMixture mixture = Maximised(sorted, memberships, leastSd);
        for (int round = 0; round < Rounds; round++)
            mixture = Maximised(sorted, mixture.Memberships(sorted), leastSd);
        return mixture;
    }

    public double Below(double value)
    {
        double total = 0;
        for (int part = 0; part < Weights.Length; part++)
            total += Weights[part] * StandardNormal.Below((value - Means[part]) / Sds[part]);
        return total;
    }

    /// <summary>Places that follow every component closely, in rising order.</summary>
    public double[] Knots()
    {
        const int EachSide = 7;
        const double Spacing = 0.5;
        double[] knots = new double[Weights.Length * (2 * EachSide + 1)];
        for (int i = 0; i < knots.Length; i++)
        {
            (int part, int step) = Math.DivRem(i, 2 * EachSide + 1);
            knots[i] = Means[part] + Spacing * (step - EachSide) * Sds[part];
        }
        return Arrays.Sorted(knots);
    }

    private static int[] Cuts(double[] sorted, int components)
    {
        // A gap is far wider than the spacing of a normal's quantiles anywhere short of its extremes.
        const int Margin = Quantiles / 32;
        const double LeastGap = 0.15;
        double[] gaps = new double[sorted.Length];
        for (int i = Margin; i <= sorted.Length - Margin; i++)
            gaps[i] = sorted[i] - sorted[i - 1];
        int widest = gaps.IndexOf(Simd.Max(gaps));
        bool hasGap = gaps[widest] > LeastGap * Math.Sqrt(Statistics.Variance(sorted));
        return !hasGap ? [.. Enumerable.Range(1, components - 1).Select(part => part * sorted.Length / components)]
            : components == 2 ? [widest]
            : 2 * widest > sorted.Length ? [widest / 2, widest]
            : [widest, (widest + sorted.Length) / 2];
    }

    [MethodImpl(Simd.Hot)]
    private static ScalarMixture Maximised(double[] values, double[][] memberships, double leastSd)
    {
        int count = memberships.Length;
        ScalarMixture mixture = new(new double[count], new double[count], new double[count]);
        for (int part = 0; part < count; part++)
        {
            double mass = Math.Max(Simd.Sum(memberships[part]), double.Epsilon);
            double mean = Simd.Dot(memberships[part], values) / mass;
            double squares = 0;
            for (int i = 0; i < values.Length; i++)
                squares += memberships[part][i] * (values[i] - mean) * (values[i] - mean);
            mixture.Weights[part] = mass / values.Length;
            mixture.Means[part] = mean;
            mixture.Sds[part] = Math.Max(Math.Sqrt(squares / mass), leastSd);
        }
        return mixture;
    }

    [MethodImpl(Simd.Hot)]
    private double[][] Memberships(double[] values)
    {
        double[] table = new double[Weights.Length * values.Length];
        for (int part = 0; part < Weights.Length; part++)
        {
            double constant = Math.Log(Weights[part] / Sds[part]);
            for (int i = 0; i < values.Length; i++)
            {
                double score = (values[i] - Means[part]) / Sds[part];
                table[part * values.Length + i] = constant - 0.5 * score * score;
            }
        }
        LogSpace.SumRows(table, new double[values.Length]);
        return [.. table.Chunk(values.Length)];
    }
}
