using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// The sum over a count that has no upper bound, at a pack of points. It runs each way from the prior's mean, until the
/// prior and the terms are both negligible. Under a wide prior it takes every so many counts.
/// </summary>
internal sealed class CountSum(LaneSlots slots, int lanes) : IBlockRule
{
    /// <summary>The terms that a block usually takes, and the cost of adding one.</summary>
    public const int UsualTerms = 50,
        TermCost = 40;

    /// <summary>ln of a prior probability, and of a share of the sum, that ends a tail.</summary>
    private const double LogNegligible = -20;

    /// <summary>A stride leaves at least this many terms to a standard deviation of the prior.</summary>
    private const double TermsPerSd = 8;

    /// <summary>The terms on each side, which reach 64 standard deviations or more.</summary>
    private const int MostTerms = 1024;

    private readonly double[] starts = new double[lanes],
        strides = new double[lanes],
        logSums = new double[lanes];

    private Block block = null!;

    public static double Cost(Block block) => UsualTerms * (block.LogDensity.Cost + TermCost);

    public ReadOnlySpan<double> LogIntegrals(Block next)
    {
        block = next;
        block.Value.Execute(slots.Packs, lanes);
        for (int lane = 0; lane < lanes; lane++)
        {
            starts[lane] = Math.Floor(slots[block.Value.OutputSlots[0]][lane]);
            strides[lane] = Math.Max(1, Math.Floor(slots[block.Value.OutputSlots[1]][lane] / TermsPerSd));
        }
        Sum(starts, logSums, null, []);
        return logSums;
    }

    /// <summary>The strides start at a random count, so the sum is unbiased.</summary>
    public void Draw(RandomKey key, Span<double> values, Span<double> logSums)
    {
        double[] shifted = key.Split("shift").Uniforms(lanes);
        for (int lane = 0; lane < lanes; lane++)
            shifted[lane] = starts[lane] + Math.Floor(shifted[lane] * strides[lane]);
        Sum(shifted, logSums, key, values);
    }

    /// <summary>Given a key, each term replaces the choice with its share of the sum so far.</summary>
    [MethodImpl(Simd.Hot)]
    private void Sum(double[] firsts, Span<double> sums, RandomKey? key, Span<double> chosen)
    {
        Span<double> counts = slots[0],
            terms = slots[block.LogDensity.OutputSlots[0]],
            priors = slots[block.LogDensity.OutputSlots[1]],
            heights = stackalloc double[lanes];
        Span<bool> hasEnded = stackalloc bool[lanes];
        sums.Clear();
        heights.Fill(double.MinValue);
        foreach (int side in (ReadOnlySpan<int>)[1, -1])
        {
            hasEnded.Clear();
            for (int step = side > 0 ? 0 : -1; hasEnded.Contains(false) && side * step < MostTerms; step += side)
            {
                for (int lane = 0; lane < lanes; lane++)
                    counts[lane] = firsts[lane] + step * strides[lane];
                block.LogDensity.Execute(slots.Packs, lanes);
                for (int lane = 0; lane < lanes; lane++)
                {
                    double rise = terms[lane] - heights[lane];
                    hasEnded[lane] |=
                        !(counts[lane] >= 0 && priors[lane] > double.NegativeInfinity)
                        || (priors[lane] < LogNegligible && sums[lane] > 0 && !(rise > LogNegligible));
                    if (hasEnded[lane] || !(rise > LogNegligible))
                        continue;
                    double term = rise > 0 ? 1 : Math.Exp(rise);
                    sums[lane] = term + (rise > 0 ? sums[lane] * Math.Exp(-rise) : sums[lane]);
                    heights[lane] = Math.Max(heights[lane], terms[lane]);
                    if (key?.Uniform(Pack.Width * (MostTerms + step) + lane) * sums[lane] < term)
                        chosen[lane] = counts[lane];
                }
            }
        }
        for (int lane = 0; lane < lanes; lane++)
            sums[lane] = heights[lane] + Math.Log(strides[lane] * sums[lane]);
    }
}
