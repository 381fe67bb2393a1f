namespace Evidence.Search;

/// <summary>
/// Tells the places that a proposal covers from those that it does not, by the weights of posterior draws.
/// </summary>
internal sealed class ProposalCoverage
{
    /// <summary>A log weight this far above the median, beyond their own spread, is not covered.</summary>
    public const double UncoveredLogWeight = 3;

    /// <summary>
    /// A place cannot hold more than its likelihood times the whole prior; this far below Z, that is nothing.
    /// </summary>
    public const double NegligibleLogRatio = -10;

    /// <summary>
    /// That spread is this many times the gap from the median to the 90th centile: five deviations of a normal.
    /// </summary>
    private const double Spreads = 4;

    /// <summary>A log weight this near the median is typical.</summary>
    private const double TypicalRange = 2;

    private readonly double lowLogTarget;

    public ProposalCoverage(ImportanceSampler sampler, Population posterior)
    {
        Sampler = sampler;
        Posterior = sampler.Weigh(posterior);
        double[] sorted = Arrays.Sorted(Posterior.LogWeights);
        MedianLogWeight = sorted[sorted.Length / 2];
        double spread = Spreads * (sorted[(int)(0.9 * sorted.Length)] - MedianLogWeight);
        LargestCovered = MedianLogWeight + UncoveredLogWeight + spread;
        lowLogTarget = Arrays.Sorted(posterior.LogTargets())[posterior.Count / 10];
    }

    public ImportanceSampler Sampler { get; }

    /// <summary>A log weight above this is far beyond those of the posterior draws.</summary>
    public double LargestCovered { get; }

    /// <summary>The posterior draws, with the weights that the proposal would give them.</summary>
    public WeightedDraws Posterior { get; }

    /// <summary>It is near ln Z, as far as the proposal covers the posterior.</summary>
    public double MedianLogWeight { get; }

    /// <summary>The sampler that takes half of its draws from another density.</summary>
    public ImportanceSampler Beside(Density other) =>
        Sampler with
        {
            Proposal = new DensityMixture((1, Sampler.Proposal), (1, other)),
        };

    public ModeCoverage Of(Maximum maximum)
    {
        double logWeight = maximum.Value - Sampler.Proposal.LogAt(maximum.Place)[0];
        return logWeight < MedianLogWeight + UncoveredLogWeight ? ModeCoverage.Covered
            : logWeight <= LargestCovered ? ModeCoverage.Thin
            : ModeCoverage.Lost;
    }

    /// <summary>Whether each point is like the posterior draws, in both ln(prior × likelihood) and weight.</summary>
    public bool[] AreTypical(Points points, double[] logTargets) =>
        [
            .. logTargets.Zip(Sampler.Proposal.LogAt(points), (logTarget, logProposal) =>
                logTarget > lowLogTarget && Math.Abs(logTarget - logProposal - MedianLogWeight) < TypicalRange
            ),
        ];

    /// <summary>
    /// How far the uncovered probability of other draws, equally weighted unless weights are given, exceeds that of the
    /// posterior draws.
    /// </summary>
    public double Uncovered(Population draws, double[]? weights = null) =>
        Math.Max(0, Beyond(Sampler.Weigh(draws), weights) - Beyond(Posterior, null));

    private double Beyond(WeightedDraws draws, double[]? weights)
    {
        double total = 0;
        for (int i = 0; i < draws.Draws.Count; i++)
        {
            bool mayMatter = draws.Draws.LogLikelihoods[i] > MedianLogWeight + NegligibleLogRatio;
            if (mayMatter && draws.LogWeights[i] > LargestCovered)
                total += weights?[i] ?? 1.0 / draws.Draws.Count;
        }
        return total;
    }
}
