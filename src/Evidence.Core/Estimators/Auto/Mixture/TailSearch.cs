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

    /// <summary>The states that a chain of plain moves keeps are worth about this many draws.</summary>
    private const int DrawsPerChain = 3;

    /// <summary>A tail may go on from the last draws that are least well covered, which are one in this many.</summary>
    private const int EdgeDivisor = 10;

    /// <summary>A pass pays if it lowers the second moment by 1, and by this factor, which is beyond noise.</summary>
    private const double LeastGain = 1.2;

    /// <summary>
    /// A pass finds a tail about half of the time, so each that pays allows one more to fail, up to this.
    /// </summary>
    private const int MostQuiet = 3;

    /// <summary>Each pass adds a component, which every later draw pays for.</summary>
    private const int MostPasses = 16;

    /// <summary>The share of the calls that are left which it may take, since a tail can be endless.</summary>
    private const double MostShare = 0.25;

    /// <summary>Where more passes than this have paid, a surrogate is too coarse to lead to the rest.</summary>
    public const int MostForSurrogate = 4;

    /// <summary>
    /// Where the second moment stays above this, the last passes do without the surrogate. A posterior that a mixture
    /// fits so loosely has ridges, and a surrogate rules out those that it has no calls on.
    /// </summary>
    private const double Awkward = 2.5;

    /// <summary>
    /// The draws on a surrogate among which starts are sought. They cost no call, and a tenth of a second.
    /// </summary>
    private const int SurrogateDraws = 32_768;

    /// <summary>
    /// Tempering closes in on a mode from outside, and so has seen its tails. A fit that grew from the top has not.
    /// </summary>
    public static bool IsDue(FittedProposal proposal) =>
        proposal.Coverage().MedianLogWeight >= proposal.Estimates[0].LogValue + MostShortfall;

    /// <summary>
    /// The passes that a share of some calls pays for, if each were as long as it can be; at least 1.
    /// </summary>
    public static int PassesWithin(long calls, FittedProposal proposal)
    {
        double each = MostRounds * proposal.Size / DrawsPerChain * proposal.FitSweeps;
        return (int)Math.Clamp(MostShare * calls / each, 1, MostPasses);
    }

    /// <summary>The proposal, with a component from each pass.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="proposal">All that is known.</param>
    /// <param name="posterior">Weighted draws of the posterior, among which the chains start.</param>
    /// <param name="mostPasses">Fewer than usual where another search or a refit follows.</param>
    /// <param name="isLast">Whether no other such search follows, so that it must outlast some idle passes.</param>
    public static FittedProposal Extend(
        RandomKey key,
        FittedProposal proposal,
        WeightedDraws posterior,
        int mostPasses = MostPasses,
        bool isLast = true
    )
    {
        // Along a rugged axis, chains never cease to meet lesser peaks, which its scan has covered.
        int passes = proposal.Searched.HasRuggedAxis ? 1 : mostPasses;
        WeightedDraws? edge = null;
        bool mayDropSurrogate = isLast && proposal.Sample.Kernel is SurrogateKernel,
            isPlain = mayDropSurrogate && proposal.TailsFound > MostForSurrogate;
        for (int pass = 0, quiet = 0; pass < passes; pass++)
        {
            RandomKey own = key.Split(pass);
            ProposalCoverage known = proposal.Coverage();
            SizeBiasedPosterior biased = new(known.Sampler.Proposal, known.MedianLogWeight + Math.Log(HighestWeight));
            ChainSample found = Split(
                own,
                proposal,
                biased,
                [posterior, edge ?? Suggested(own.Split("suggested"), proposal, biased) ?? posterior],
                isPlain
            );
            Density fit = found.Kernel.FittedTo(found.ToFit(), proposal.Target, biased).Fit.Density;
            WeightedDraws trial = known.Beside(fit).Draw(own.Split("trial"), 2 * (int)proposal.Size);
            proposal = proposal.With(fit).Knowing(found.Kernel).Knowing(found.Draws).Knowing(trial.Draws);
            double before = SecondMoment(biased, trial),
                after = SecondMoment(biased with { Proposal = proposal.Sampler.Proposal }, trial);
            quiet = before > LeastGain * after + 1 ? 0 : quiet + 1;
            proposal = proposal with { TailsFound = proposal.TailsFound + (quiet == 0 ? 1 : 0) };
            proposal = proposal.RefittedIfShort(own, known, trial);
            posterior = posterior.With(trial);

            edge =
                quiet > 0
                    ? null
                    : WeightedDraws.Equal(
                        proposal.Sampler.Weigh(found.Draws).Heaviest(found.Draws.Count / EdgeDivisor)
                    );

            // A pass without the surrogate is several times as large, and seldom misses.
            bool isOver = quiet >= Math.Min(1 + proposal.TailsFound, isLast && !isPlain ? MostQuiet : 1);
            if (mayDropSurrogate && !isPlain && (proposal.TailsFound > MostForSurrogate || (isOver && after > Awkward)))
                (isPlain, quiet) = (true, 0);
            else if (isOver)
                break;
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
        WeightedDraws[] sources,
        bool isPlain
    )
    {
        IMarkovKernel kernel = isPlain
            ? PcnKernel.Near(biased.Proposal)
            : proposal.Sample.Kernel.Local(biased.Proposal);
        double size = isPlain
            ? Math.Max(proposal.Size, TemperingSettings.SizeFor(proposal.Target.Dimension))
            : proposal.Size;
        int count = Islands * (int)Math.Ceiling((kernel.Stride > 1 ? size : size / DrawsPerChain) / Islands);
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

    /// <summary>
    /// Calls where a surrogate gives the most weight to draws of a wide proposal; null if there is none.
    /// </summary>
    private static WeightedDraws? Suggested(RandomKey key, FittedProposal proposal, SizeBiasedPosterior biased)
    {
        if (proposal.Sample.Kernel is not SurrogateKernel { Surrogate: { } surrogate })
            return null;
        ImportanceSampler wide = proposal.Defensive(Attempt.PoorHotterWeight);
        WeightedDraws many = (wide with { Target = wide.Target with { Surrogate = surrogate } }).Draw(
            key,
            SurrogateDraws
        );
        Population best = (many with { LogWeights = biased.LogWeights(many) }).Heaviest((int)proposal.Size / 2);
        Population called = proposal.Target.Evaluate(best.Points).Positive();
        return called.Count == 0 ? null : wide.Weigh(called);
    }

    /// <summary>∫ π²/q over Z², with the weights limited, from importance draws.</summary>
    private static double SecondMoment(SizeBiasedPosterior biased, WeightedDraws draws) =>
        Math.Exp(LogSpace.Mean(biased.LogWeights(draws)) - 2 * LogSpace.Mean(draws.LogWeights));
}
