namespace Evidence.Estimators;

/// <summary>
/// Regions that one mixture covers. It tempers and climbs in independent rounds, until they find nothing new. As in
/// counting a population by recapture, a mode that one round missed is the sign that all may have missed another, so
/// new mass calls for more and larger rounds.
/// </summary>
internal sealed partial record MixtureRegions(AutoPlan Plan) : Regions(Plan)
{
    /// <summary>The last of these is 32 times the size of the first.</summary>
    private const int MostRounds = 7;

    /// <summary>
    /// The climbs from each kind of start. The first round has two for each mode that tempering kept, up to the most,
    /// since where there are many it will have lost some.
    /// </summary>
    private const int Climbs = 8,
        MostClimbs = 32;

    /// <summary>
    /// The first round's climbs may find this much mass without alarm: they are there to make up for tempering.
    /// </summary>
    private const double ExpectedMass = 0.1;

    /// <summary>The fraction of the limit on calls that the search leaves for measuring.</summary>
    private const double MeasuringReserve = 0.25;

    /// <summary>
    /// The draws of the prior set how small a mode's foot can be seen. A foot is a smaller part of the prior in more
    /// dimensions, so even a cheap round makes the first of these times d³, up to the second.
    /// </summary>
    private const int CubedPriorDraws = 100,
        FewestPriorDraws = 2500;

    /// <summary>The second run over the first. It need only show that one of them has lost a mode.</summary>
    private const double SecondSize = 0.7;

    /// <summary>Under a budget, the climbs of a round may take this fraction of the calls that are left.</summary>
    private const double SearchShare = 0.25;

    /// <summary>What was found by Hamiltonian chains or with a surrogate, before they gave way.</summary>
    public ((Density Fit, Population Draws)[] Regions, Outcome Outcome)? Inherited { get; init; }

    public override AutoStep Next =>
        IsSearched ? AutoStep.Measure
        : Run is null ? AutoStep.Explore
        : Run.Smc.IsEmpty && Known is null ? AutoStep.End
        : Run.Smc is { IsDone: true, IsEmpty: false } ? AutoStep.Search
        : AutoStep.Explore;

    public override Estimate? Current =>
        Known is not null || Run?.Smc.Power == 1 ? base.Current : Inherited?.Outcome.Vouched;

    /// <summary>Until the particles have moved once, they may be too few to fit.</summary>
    public override bool MayAbridge => !IsSearched && (Known is not null || Run?.Smc.Steps > 0);

    /// <summary>The round in hand, from 0.</summary>
    private int Round { get; init; }

    /// <summary>Its tempering run; null before the likelihood has been tried for exchangeable components.</summary>
    private TemperingRun? Run { get; init; }

    /// <summary>What the earlier rounds found.</summary>
    private FittedProposal? Known { get; init; }

    /// <summary>The search may end after this round, if no more mass is found.</summary>
    private int LastRound { get; init; } = Plan.Effort < Auto.ReducedEffort ? 0 : 1;

    /// <summary>Whether an earlier round found enough mass to call for more rounds.</summary>
    private bool HasGained { get; init; }

    private bool IsSearched { get; init; }

    /// <summary>The mass that a round may find by chance, which a smaller population does more often.</summary>
    private double Noise => RoundResult.MaterialMass * Plan.Effort / Plan.Sampling;

    /// <summary>Whether the tempering run in hand has found more than all that came before it.</summary>
    private bool IsRunAhead =>
        Known is null || (Run!.Smc.Power == 1 && Run.Estimate()?.LogValue > Known.Unmeasured().Estimate?.LogValue);

    public override Regions Explored(Job job)
    {
        if (Run is null)
        {
            // A limit too low even for one tempering run is not spent on symmetry.
            bool isAffordable = job.Remaining > 2 * Plan.SizeFor(job.Target.Dimension);
            Exchange? symmetry = isAffordable ? Symmetries.Find(job.Key.Split("symmetry"), job.Target) : null;
            return this with { Run = Tempering(job, 0, symmetry, known: null) };
        }
        bool mustStop = job.Remaining < MeasuringReserve * job.MaxEvaluations || Run.Smc.IsEmpty;
        return Known is not null && mustStop
            ? Concluded(Known.With(Findings.SearchCutShort))
            : this with
            {
                Run = Run.Step(job.Remaining),
            };
    }

    public override Regions Searched(Job job)
    {
        RoundResult result = RoundResult.Of(job.Key.Split("round").Split(Round), Known, Run!, SearchOf(job));
        int last = Math.Max(LastRound, LastRoundAfter(result));
        FittedProposal proposal = result.Proposal;
        foreach ((int place, (Density fit, Population draws)) in (Round == 0 ? Inherited?.Regions ?? [] : []).Index())
            proposal = proposal.Inheriting(job.Key.Split("inherited").Split(place), fit, draws);
        if (Plan.Learns && job.Target.Dimension >= Target.LeastDimensionForGradient)
            return ToHamiltonian(job, proposal);
        proposal = WithTails(job, proposal, isLast: Round >= last);
        proposal = ShelfSearch.Extend(job.Key.Split("shelves").Split(Round), proposal, Plan.Sampling);
        if (Round >= last || Round + 1 == MostRounds)
            return Concluded(Round >= last ? proposal : proposal.With(Findings.StillFinding(MostRounds)));
        return NextRound(job, proposal, last) with { HasGained = HasGained || IsGain(result) };
    }

    /// <summary>Climbs from the best fit of the whole run, which a step that was given up may have found.</summary>
    public override Regions Abridged(Job job, Outcome stopped)
    {
        FittedProposal proposal =
            Known is null ? FittedProposal.Of(Run!)
            : IsRunAhead ? Known.Merged(FittedProposal.Of(Run!), keepsFits: true)
            : Known;
        if (job.Target.Record?.Best is { } best)
        {
            proposal = proposal with { Target = proposal.Target.Including(best) };
            List<Mode> modes = ModeSearch.FromHeaviest(
                proposal.Coverage(),
                proposal.Target.Evaluate(best),
                new(Climbs: 1, PriorDraws: 0, job.Tolerance)
            );
            proposal = modes.Count == 0 ? proposal : proposal.Covering(job.Key.Split("hurry"), modes);
        }
        return Concluded(proposal.With(Findings.SearchCutShort) with { LogWeighed = stopped.Estimate?.LogValue });
    }

    /// <summary>Every estimate so far errs low, by missing mass, so the highest is taken.</summary>
    public override Outcome Unmeasured() =>
        Known is null && Run?.Smc.Power != 1 && Inherited is { } earlier ? earlier.Outcome
        : IsSearched || !IsRunAhead ? Known!.Unmeasured()
        : Run?.Smc.Sample is { } sample
            ? new(Run.Estimate(), [Findings.NotMeasured]) { Draws = sample.Draws, Weights = Run.Smc.PosteriorWeights() }
        : new(null, []);

    /// <summary>Each round is as large as all those before it.</summary>
    private static int Growth(int round) => 1 << Math.Max(0, round - 1);

    private TemperingRun Tempering(Job job, int round, Exchange? symmetry, FittedProposal? known)
    {
        double size = (round == 1 ? SecondSize : Growth(round)) * Plan.SizeFor(job.Target.Dimension);
        IMarkovKernel kernel = PcnKernel.OfPrior(job.Target.Dimension);
        if (Plan.Learns)
            kernel = SurrogateKernel.OfPrior(job.Target.Dimension).Knowing(known?.Sample.Kernel ?? kernel);
        TruncatedTarget target = new(job.Target) { Symmetry = symmetry };
        RandomKey key = job.Key.Split("explore").Split(round);
        // Where one axis has all the peaks, its scan holds them, and particles need only look for something else.
        return known?.Searched is { HasRuggedAxis: true, Scans: [{ IsResolved: true }] }
            ? TemperingRun.Start(key, target, kernel, size / 2, growsWithModes: false)
            : TemperingRun.Start(key, target, kernel, size, growsWithModes: !Plan.IsBudgeted);
    }

    private SearchPlan SearchOf(Job job)
    {
        // One climb takes as many calls as a whole temperature does with a surrogate, so there only particles grow.
        int modes = Round == 0 ? Run!.Smc.Kernel.Fit.Modes : 1,
            each = Plan.Learns ? Climbs : Growth(Round) * Math.Clamp(2 * modes, Climbs, MostClimbs);
        SearchPlan plan = Run!.Plan((int)Math.Ceiling(Plan.Sampling * each), job.Tolerance);
        double fewest = Math.Min(CubedPriorDraws * Math.Pow(job.Target.Dimension, 3), FewestPriorDraws);
        // A surrogate's tempering is cheap, so there the draws keep their share of the whole run.
        fewest = Math.Max(Plan.Sampling * fewest, Plan.Learns ? job.Spent * TemperingRun.PriorShare : 0);
        return plan with
        {
            Starts =
                Round == 0 && job.Maxima is { } given
                    ? Population.Concat(plan.Starts!, job.Target.Evaluate(given).Positive())
                    : plan.Starts,
            PriorDraws = Math.Max(plan.PriorDraws, (int)fewest),
            Scramble = job.Key.Split("scramble"),
            Effort = Plan.Effort,
            Sampling = Plan.Sampling,
            DefersWaves = Plan.Learns && Round == 0 && LastRound > 0,
            MostCalls = Plan.IsBudgeted ? (long)(SearchShare * job.Remaining) : long.MaxValue,
        };
    }

    /// <summary>
    /// In many dimensions a surrogate's small populations leave tails unseen, so it serves only to steer Hamiltonian
    /// chains. That needs one mode, and features with a gradient. Otherwise the search starts again without it.
    /// </summary>
    private Regions ToHamiltonian(Job job, FittedProposal proposal) =>
        proposal is { Fit.Modes: 1, Searched.HasRuggedAxis: false, Sample.Kernel: SurrogateKernel kernel }
        && kernel.Surrogate is { Features: { Rule: null, Map: not null } } surrogate
            ? Round < LastRound
                ? NextRound(job, proposal, LastRound)
                : HamiltonianRegions.From(job.Key.Split("steered"), Plan, proposal, surrogate)
            : new MixtureRegions(Plan with { Learns = false })
            {
                Inherited = ([(proposal.Sampler.Proposal, proposal.Sample.Draws)], proposal.Unmeasured()),
            };

    /// <summary>
    /// Tails are sought after the first round if its tempering missed them, and after the last if a surrogate knows a
    /// ridge only as far as calls have gone, or if mass that was found late shows an awkward shape.
    /// </summary>
    private FittedProposal WithTails(Job job, FittedProposal proposal, bool isLast)
    {
        // A budget cannot pay for tails to be followed one by one.
        if (Plan.Learns && Plan.IsBudgeted)
            return isLast ? proposal.WithHeated(job.Key.Split("heated")) : proposal;
        bool isAwkward = Plan.Learns || (HasGained && !proposal.Searched.HasRuggedAxis);
        if (!(isLast && isAwkward) && !(Round == 0 && TailSearch.IsDue(proposal)))
            return proposal;
        int passes = TailSearch.PassesWithin(job.Remaining, proposal);
        bool isFollowed = Plan.Learns && !isLast;
        return TailSearch.Extend(
            job.Key.Split("tails").Split(Round),
            proposal,
            WeightedDraws.Equal(Population.Concat(proposal.Sample.Draws, Run!.Smc.Sample!.Draws)),
            isFollowed ? Math.Min(passes, TailSearch.MostForSurrogate) : passes,
            isLast: !isFollowed
        );
    }

    private MixtureRegions NextRound(Job job, FittedProposal known, int last) =>
        this with
        {
            Round = Round + 1,
            Run = Tempering(job, Round + 1, known.Target.Symmetry, known),
            Known = known,
            LastRound = last,
            IsSearched = false,
        };

    private MixtureRegions Concluded(FittedProposal proposal) =>
        this with
        {
            Known = proposal.With(Plan.FindingsOf(proposal.Searched, proposal.Target.Target.Model.Prior)),
            IsSearched = true,
        };

    /// <summary>
    /// New mass calls for two more rounds. If one run lost a fraction p, two may both lose p², so a third is made;
    /// but tempering is bound to lose peaks of a rugged axis, and the scan of that axis does not rely on it.
    /// </summary>
    private int LastRoundAfter(RoundResult result)
    {
        if (IsGain(result))
            return Round + 2;
        bool isLossExplained = result.Proposal.Searched.HasRuggedAxis;
        return !isLossExplained && result.Lost * result.Lost > Noise ? 2 : 0;
    }

    private bool IsGain(RoundResult result) => result.Gained > (Round == 0 ? ExpectedMass : Noise);
}
