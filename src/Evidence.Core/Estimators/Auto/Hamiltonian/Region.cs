namespace Evidence.Estimators;

/// <summary>What a window of chains on the posterior showed.</summary>
/// <param name="Sweeps">Its length.</param>
/// <param name="RHat">How far its chains disagree.</param>
/// <param name="Variance">
/// The variance of ln(posterior / reference) at its draws, which the reference had not seen.
/// </param>
internal sealed record WindowDiagnostics(int Sweeps, double RHat, double Variance);

/// <summary>A part of the posterior with chains and a reference of its own.</summary>
/// <param name="Chains">They see only the region's share of the likelihood.</param>
/// <param name="Draws">Their latest draws, with the whole likelihood.</param>
/// <param name="MeanLogWeight">The mean of ln(π/q) at those draws, which is at least ln of its mass (Gibbs).</param>
/// <param name="Variance">The variance of the same.</param>
internal sealed record Region(WarmUpChains Chains, Population Draws, double MeanLogWeight, double Variance)
{
    public const int FirstSweeps = 8;

    /// <summary>A chain is elsewhere if, on some axis, its range holds less than this of the region's draws.</summary>
    private const double LeastOverlap = 0.005;

    /// <summary>The length of its next window.</summary>
    public int Sweeps { get; init; } = FirstSweeps;

    public int Windows { get; init; }

    public WindowDiagnostics? Earlier { get; init; }

    /// <summary>Whether its chains agree, and refits have ceased to pay.</summary>
    public bool IsSettled { get; init; }

    /// <summary>
    /// The fewest annealing steps, and the factor on the tuned step size. Failed checks raise and lower them.
    /// </summary>
    public int FewestSteps { get; init; }

    public double StepFactor { get; init; } = 1;

    public NormalReference Reference => Chains.Kernel.Reference;

    /// <summary>ln of its mass, roughly: normal log weights have the mean ln Z + variance / 2.</summary>
    public double LogMass => MeanLogWeight - Variance / 2;

    /// <summary>Chains that have reached the posterior, and have yet to be weighed.</summary>
    public static Region Of(WarmUpChains chains) => new(chains, chains.States.Draws, double.NaN, double.NaN);

    /// <summary>Some chains of a window and copies of them, under a reference fitted to their draws alone.</summary>
    public static Region Of(RandomKey key, ChainWindow window, int[] chains, ScoredPoints scored)
    {
        WarmUpChains narrowed = window.Narrowed(key, chains, scored);
        return new(
            narrowed with
            {
                Kernel = narrowed.Kernel with { MostSteps = HamiltonianKernel.LongestTrajectory },
            },
            window.Unshared(chains),
            Statistics.Mean([.. chains.SelectMany(window.LogWeights)]),
            window.LogWeightVariance(chains)
        );
    }

    /// <summary>
    /// A test of whether one chain's draws lie in the region. In many dimensions log weights spread so widely that a
    /// mode on one axis does not show in them, so each axis is looked at too.
    /// </summary>
    public Predicate<Population> Membership()
    {
        ProposalCoverage known = new(new(Chains.States.Target, Reference), Draws);
        double[][] columns = Array.ConvertAll(Draws.Points.Columns(), column => Arrays.Sorted(column));
        return chain =>
            known.Sampler.Weigh(chain).LogWeights.Min() <= known.LargestCovered
            && chain.Points.Columns().Zip(columns, Overlap).Min() >= LeastOverlap;

        static double Overlap(double[] chain, double[] sorted) =>
            (double)(Rank(sorted, chain.Max()) - Rank(sorted, chain.Min())) / sorted.Length;

        static int Rank(double[] sorted, double value) =>
            Array.BinarySearch(sorted, value) is int place and >= 0 ? place : ~Array.BinarySearch(sorted, value);
    }
}
