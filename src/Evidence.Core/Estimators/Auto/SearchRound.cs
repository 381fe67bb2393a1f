using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// Tempers and climbs in independent rounds, until they find nothing new. As in counting a population by recapture, a
/// mode that one round missed is the sign that all may have missed another, so new mass calls for more and larger
/// rounds.
/// </summary>
/// <param name="Effort">The user's multiplier.</param>
/// <param name="Number">The round in hand, from 0.</param>
/// <param name="Run">Its tempering run.</param>
/// <param name="Then">What follows the search.</param>
internal sealed partial record SearchRound(
    double Effort,
    int Number,
    TemperingRun Run,
    Func<FittedProposal, Job, MethodState> Then
) : MethodState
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

    public override bool IsDone => Run.Smc.IsEmpty && Known is null;

    public override string Stage => Run.Smc.IsDone ? "climbing" : "exploring";

    /// <summary>What the earlier rounds found.</summary>
    private FittedProposal? Known { get; init; }

    /// <summary>The search may end after this round, if no more mass is found.</summary>
    private int LastRound { get; init; } = 1;

    /// <summary>Whether the likelihood has been tried for exchangeable components, which is the first step.</summary>
    private bool IsSymmetrySought { get; init; }

    public static SearchRound First(Job job, double effort, Func<FittedProposal, Job, MethodState> then) =>
        new(effort, 0, Tempering(job, effort, 0, null, new()), then)
        {
            LastRound = effort < Auto.ReducedEffort ? 0 : 1,
        };

    public override MethodState Step(Job job)
    {
        if (!IsSymmetrySought)
            return WithSymmetry(job);
        bool mustStop = job.Remaining < MeasuringReserve * job.MaxEvaluations || Run.Smc.IsEmpty;
        if (Known is not null && mustStop)
            return Conclude(Known.With(Findings.SearchCutShort), job);
        if (!Run.Smc.IsDone)
            return this with { Run = Run.Step(job.Remaining) };

        int modes = Number == 0 ? Run.Smc.Kernel.Fit.Modes : 1;
        int climbs = (int)Math.Ceiling(Effort * Growth(Number) * Math.Clamp(2 * modes, Climbs, MostClimbs));
        SearchPlan plan = Run.Plan(climbs) with { Effort = Effort };
        RoundResult result = RoundResult.Of(job.Key.Split("round").Split(Number), Known, Run, plan);
        int last = Math.Max(LastRound, LastRoundAfter(result));
        FittedProposal proposal =
            Number >= last ? TailSearch.Extend(job.Key.Split("tails"), result.Proposal) : result.Proposal;
        proposal = ShelfSearch.Extend(job.Key.Split("shelves").Split(Number), proposal, Effort);
        if (Effort >= Auto.ReducedEffort && (Number == 0 || result.Gained > RoundResult.MaterialMass))
            proposal = ScaleSearch.Extend(job.Key.Split("scales").Split(Number), proposal);
        if (Number >= last)
            return Conclude(proposal, job);
        if (Number + 1 == MostRounds)
            return Conclude(proposal.With(Findings.StillFinding(MostRounds)), job);
        return this with
        {
            Number = Number + 1,
            Run = Tempering(job, Effort, Number + 1, Run.Smc.Target.Symmetry, proposal.Searched),
            Known = proposal,
            LastRound = last,
        };
    }

    private static TemperingRun Tempering(Job job, double effort, int round, Exchange? symmetry, SearchRecord searched)
    {
        double size = effort * Growth(round) * TemperingSettings.SizeFor(job.Target.Dimension);
        TruncatedTarget target = new(job.Target) { Symmetry = symmetry };
        RandomKey key = job.Key.Split("explore").Split(round);

        // Where one axis has all the peaks, its scan holds them, and particles need only look for something else.
        return searched is { HasRuggedAxis: true, Scans: [{ IsResolved: true }] }
            ? TemperingRun.Start(key, target, size / 2, growsWithModes: false)
            : TemperingRun.Start(key, target, size, growsWithModes: true);
    }

    /// <summary>A limit too low even for one tempering run is not spent on this.</summary>
    private SearchRound WithSymmetry(Job job)
    {
        bool isAffordable = job.Remaining > 2 * TemperingSettings.SizeFor(job.Target.Dimension);
        Exchange? symmetry = isAffordable ? Symmetries.Find(job.Key.Split("symmetry"), job.Target) : null;
        return this with { Run = Tempering(job, Effort, 0, symmetry, new()), IsSymmetrySought = true };
    }

    private MethodState Conclude(FittedProposal proposal, Job job) =>
        Then(proposal.With(AutoChecks.OfSearch(proposal.Searched, Effort, job.Target.Model.Prior)), job);

    /// <summary>Each round is as large as all those before it.</summary>
    private static int Growth(int round) => 1 << Math.Max(0, round - 1);

    /// <summary>
    /// New mass calls for two more rounds. If one run lost a fraction p, two may both lose p², so a third is made;
    /// but tempering is bound to lose peaks of a rugged axis, and the scan of that axis does not rely on it.
    /// </summary>
    private int LastRoundAfter(RoundResult result)
    {
        if (result.Gained > (Number == 0 ? ExpectedMass : RoundResult.MaterialMass))
            return Number + 2;
        bool isLossExplained = result.Proposal.Searched.HasRuggedAxis;
        return !isLossExplained && result.Lost * result.Lost > RoundResult.MaterialMass ? 2 : 0;
    }
}
