namespace Evidence.Estimators;

/// <summary>
/// Finds the tails, necks and ridges that a proposal lacks, which have no peak to climb. Chains on the
/// <see cref="SizeBiasedPosterior"/> are drawn to them, and those that gain weight are split, as in the simulation of
/// rare events. A fit to their draws joins the proposal, for as long as that lowers the variance of the weights.
/// </summary>
internal static class TailSearch
{
    /// <summary>A tempering run whose ln Z is this much too low reached the chief mode late or never.</summary>
    private const double MostShortfall = 3;

    /// <summary>
    /// Weights count up to this many times the median. A place with a thousandth of Z then adds 1 to their variance.
    /// </summary>
    private const double HighestWeight = 1000;

    /// <summary>The rounds of moves and splitting in a pass: a few to find a tail, and more to follow one.</summary>
    private const int FewestRounds = 4,
        MostRounds = 12;

    /// <summary>A tail is being followed while each round raises the high log weights by this.</summary>
    private const double LeastRise = 0.3;

    /// <summary>Chains are split within this many groups, so that one tail does not take them all.</summary>
    private const int Islands = 8;

    /// <summary>A pass pays if it lowers the second moment by 1, and by this factor, which is beyond noise.</summary>
    private const double LeastGain = 1.2;

    /// <summary>
    /// A pass finds a tail about half of the time, so each that pays allows one more to fail, up to this.
    /// </summary>
    private const int MostQuiet = 3;

    private const int MostPasses = 16;

    /// <summary>
    /// Tempering closes in on a mode from outside, and so has seen its tails. A fit that grew from the top has not.
    /// </summary>
    public static bool IsDue(FittedProposal proposal) =>
        proposal.Coverage().MedianLogWeight >= proposal.Estimates[0].LogValue + MostShortfall;

    /// <summary>The proposal, with a component from each pass.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="proposal">All that is known.</param>
    /// <param name="posterior">Weighted draws of the posterior, among which the chains start.</param>
    /// <param name="isBrief">Whether to make one pass only.</param>
    public static FittedProposal Extend(
        RandomKey key,
        FittedProposal proposal,
        WeightedDraws posterior,
        bool isBrief = false
    )
    {
        // Along a rugged axis, chains never cease to meet lesser peaks, which its scan has covered.
        int passes = isBrief || proposal.Searched.HasRuggedAxis ? 1 : MostPasses;
        WeightedDraws edge = posterior;
        for (int pass = 0, paid = 0, quiet = 0; pass < passes && quiet < Math.Min(1 + paid, MostQuiet); pass++)
        {
            RandomKey own = key.Split(pass);
            ProposalCoverage known = proposal.Coverage();
            SizeBiasedPosterior biased = new(known.Sampler.Proposal, known.MedianLogWeight + Math.Log(HighestWeight));
            ChainSample found = Split(own, proposal, biased, [posterior, edge]);
            Density fit = found.Kernel.FittedTo(found.ToFit(), proposal.Target, biased).Fit.Density;
            WeightedDraws trial = known.Beside(fit).Draw(own.Split("trial"), 2 * (int)proposal.Size);
            proposal = proposal.With(fit).Knowing(found.Kernel).Knowing(trial.Draws);
            double before = SecondMoment(biased, trial),
                after = SecondMoment(biased with { Proposal = proposal.Sampler.Proposal }, trial);
            (paid, quiet) = before > LeastGain * after + 1 ? (paid + 1, 0) : (paid, quiet + 1);
            proposal = proposal.RefittedIfShort(own, known, trial);
            posterior = posterior.With(trial);

            // A tail may go on from where the last chains were least well covered.
            edge =
                quiet > 0
                    ? posterior
                    : WeightedDraws.Equal(proposal.Sampler.Weigh(found.Draws).Heaviest(found.Draws.Count / 10));
        }
        return proposal;
    }

    /// <summary>
    /// The draws of every round of one pass, whose islands take their starts from each source in turn.
    /// </summary>
    private static ChainSample Split(
        RandomKey key,
        FittedProposal proposal,
        SizeBiasedPosterior biased,
        WeightedDraws[] sources
    )
    {
        IMarkovKernel kernel = proposal.Sample.Kernel.Local(biased.Proposal);
        int count = Islands * (int)Math.Ceiling((kernel.Stride > 1 ? proposal.Size : proposal.Size / 3) / Islands);
        ChainSample? all = null;
        (double level, double rise) = (0, 0);
        for (int round = 0; round < (rise > LeastRise ? MostRounds : FewestRounds); round++)
        {
            RandomKey own = key.Split(round);
            Population starts = Population.Concat([
                .. sources.Select(
                    (source, i) =>
                        source.Draws.Pick(
                            Sample.Resample(
                                own.Split("starts").Split(i),
                                biased.LogWeights(source),
                                count / sources.Length
                            )
                        )
                ),
            ]);
            ChainSample sample = proposal.Diffused(own, kernel, starts, biased);
            int each = sample.Draws.Count / Islands;
            sources =
            [
                .. Enumerable.Range(0, Islands).Select(i => WeightedDraws.Equal(sample.Draws.Slice(i * each, each))),
            ];
            double reached = Arrays.Sorted(proposal.Sampler.Weigh(sample.Draws).LogWeights)[^each];
            (level, rise) = (reached, reached - level);
            (all, kernel) = (all?.With(sample) ?? sample, sample.Kernel);
        }
        return all!;
    }

    /// <summary>∫ π²/q over Z², with the weights limited, from importance draws.</summary>
    private static double SecondMoment(SizeBiasedPosterior biased, WeightedDraws draws) =>
        Math.Exp(LogSpace.Mean(biased.LogWeights(draws)) - 2 * LogSpace.Mean(draws.LogWeights));
}
