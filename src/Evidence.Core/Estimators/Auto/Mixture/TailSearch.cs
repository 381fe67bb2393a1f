namespace Evidence.Estimators;

/// <summary>
/// Finds the tails of a mode that only a climb reached. Tempering closes in on a mode from outside, and so has seen its
/// tails; a fit that grew from the top may end partway along a ridge, where no check can see the rest. So may a
/// surrogate, which knows a ridge only as far as calls have gone.
/// </summary>
internal static class TailSearch
{
    /// <summary>A tempering run whose ln Z is this much too low reached the chief mode late or never.</summary>
    private const double MostShortfall = 3;

    /// <summary>
    /// The chains are heated to this power, which widens a ridge by half and speeds their way along it.
    /// </summary>
    private const double Power = 0.4;

    /// <summary>Each round extends the fit by about a standard deviation of its outermost component.</summary>
    private const int MostRounds = 24;

    /// <summary>
    /// Along a rugged axis, heated chains never cease to meet lesser peaks, which its scan has covered.
    /// </summary>
    private const int RuggedRounds = 2;

    /// <summary>The search ends after this many rounds in a row that reach next to nothing new.</summary>
    private const int QuietRounds = 4;

    /// <summary>A round is quiet if less than this fraction of its draws are uncovered.</summary>
    private const double LeastUncovered = 0.002;

    public static bool IsDue(FittedProposal proposal) =>
        proposal.Coverage().MedianLogWeight >= proposal.Estimates[0].LogValue + MostShortfall;

    /// <summary>The proposal, extended for as long as chains started at its edges get beyond them.</summary>
    public static FittedProposal Extend(RandomKey key, FittedProposal proposal)
    {
        ProposalCoverage known = proposal.Coverage();

        int count = (int)(proposal.Sample.Kernel.Stride > 1 ? proposal.Size : proposal.Size / 3);
        Population starts = proposal.Sample.Thinned(key.Split("starts"), count);
        IMarkovKernel kernel = proposal.Sample.Kernel.Local(known.Sampler.Proposal);
        int rounds = proposal.Searched.HasRuggedAxis ? RuggedRounds : MostRounds;
        for (int round = 0, quiet = 0; round < rounds && quiet < QuietRounds; round++)
        {
            ChainSample sample = proposal.Diffused(key.Split(round), kernel, starts, Power);
            double[] logWeights = [.. known.Beside(kernel.Fit.Density).Weigh(sample.Draws).LogWeights];
            Simd.AddScaled(logWeights, Power - 1, sample.Draws.LogLikelihoods);
            int[] order = Arrays.Order(logWeights);
            quiet = HasOutliers(Arrays.Pick(logWeights, order)) ? 0 : quiet + 1;

            // A third of the next chains start where the coverage was thinnest.
            Population spread = sample.Thinned(key.Split(round).Split("starts"), count - count / 3);
            starts = Population.Concat(spread, sample.Draws.Pick(order.AsSpan(^(count / 3))));
            kernel = sample.Kernel;
        }

        return (proposal.Knowing(kernel) with { Heated = kernel.Fit.Density }).RefittedBeside(
            key,
            known,
            kernel.Fit.Density
        );
    }

    /// <summary>Whether the top log weights stand farther above the median than their own spread explains.</summary>
    private static bool HasOutliers(double[] sorted)
    {
        // For a normal, the top's rise is 2.25 times that of the 90th centile.
        const double Spreads = 3;
        double Rise(double fraction) => sorted[(int)((1 - fraction) * sorted.Length)] - sorted[sorted.Length / 2];
        return Rise(LeastUncovered) > Math.Max(ProposalCoverage.UncoveredLogWeight, Spreads * Rise(0.1));
    }
}
