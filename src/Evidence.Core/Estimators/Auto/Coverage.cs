using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>Tells the places that a proposal covers from those that it does not, by the weights of the posterior draws behind it.</summary>
/// <param name="Kernel">The proposal.</param>
/// <param name="Own">Those draws, weighed.</param>
/// <param name="Typical">Their median log weight, which is near ln Z.</param>
/// <param name="Limit">A log weight above this is far beyond their spread.</param>
internal sealed record Coverage(GuidedKernel Kernel, Walkers Own, double Typical, double Limit)
{
    public static Coverage Of(GuidedKernel kernel, Population posterior)
    {
        Walkers own = kernel.Weigh(posterior);
        double[] sorted = [.. own.LogWeights];
        Array.Sort(sorted);
        double median = sorted[sorted.Length / 2];
        return new(kernel, own, median, median + 3 + 2.5 * (sorted[(int)(0.98 * sorted.Length)] - median));
    }

    /// <summary>The uncovered share of some draws, equally weighted unless shares are given.</summary>
    public double Missed(Population draws, double[]? shares = null)
    {
        double[] logWeights = Kernel.Weigh(draws).LogWeights;
        double missed = 0;
        for (int i = 0; i < logWeights.Length; i++) if (logWeights[i] > Limit) missed += shares?[i] ?? 1.0 / draws.Count;
        return missed;
    }
}
