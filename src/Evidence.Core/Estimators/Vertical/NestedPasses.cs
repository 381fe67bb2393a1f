namespace Evidence.Estimators;

/// <summary>Independent runs of nested sampling, merged by the contours at which their points were born.</summary>
/// <param name="Target">The target.</param>
/// <param name="FirstLive">The live points of the first run, which shows what a live point costs.</param>
/// <param name="RemainingFraction">The stopping rule.</param>
/// <param name="Budget">The most calls that the first run may make.</param>
internal sealed record NestedPasses(TruncatedTarget Target, int FirstLive, double RemainingFraction, long Budget)
    : IGrowing<NestedPasses>
{
    // A run's cost is not known exactly, so it is planned to use only this fraction of its calls.
    private const double PlannedFraction = 0.85;

    /// <summary>Bounds the memory of one run.</summary>
    private const int MostLive = 1 << 22;

    /// <summary>The climb only sets the stopping rule, so it gets at most a tenth of the calls.</summary>
    private const int CallsPerClimbingCall = 10;

    public long LeastCalls => Runs.Length == 0 ? 2 * FirstLive : (long)(FirstLive * CallsPerLive / PlannedFraction) + 1;

    public long FirstCalls => Budget;

    public long Stored => Parts.Sum(part => (long)part.Points.Points.Values.Length);

    public long? Spent => Runs.Sum(run => run.Calls);

    private NestedPass[] Runs { get; init; } = [];

    private IEnumerable<(Population Points, double[] Births)> Parts => Runs.SelectMany(run => run.Parts);

    private double CallsPerLive { get; init; }

    private double Highest { get; init; }

    public NestedPasses Grow(RandomKey key, long calls)
    {
        long climbing =
            Runs.Length == 0 ? Math.Min(calls / CallsPerClimbingCall, EvolutionStrategy.Calls(Target.Dimension)) : 0;
        double highest = Runs.Length > 0 ? Highest : Climb(key.Split(0), climbing);
        int live = Runs.Length == 0 ? FirstLive : (int)Math.Min(MostLive, PlannedFraction * calls / CallsPerLive);
        NestedPass run = NestedPass.Of(key.Split(1), Target, live, highest, RemainingFraction, calls - climbing);
        highest = Math.Max(highest, Simd.Max(run.Live.LogLikelihoods));
        return this with { Runs = [.. Runs, run], CallsPerLive = (double)run.Calls / live, Highest = highest };
    }

    /// <summary>
    /// A run that was cut short is sound as far as it went, so it may be merged with one that went on.
    /// </summary>
    public Outcome Conclude(RandomKey key)
    {
        Population all = Population.Concat([.. Parts.Select(part => part.Points)]);
        DeadPoints dead = DeadPoints.FromBirths([.. all.LogLikelihoods], [.. Parts.SelectMany(part => part.Births)]);
        List<Finding> findings =
        [
            .. Runs.Aggregate(default(InsertionRanks), (ranks, run) => ranks + run.Ranks).Check(),
        ];
        if (!Runs.Any(run => run.IsComplete))
            findings.Add(Findings.ShallowRun);
        if (!Runs.MaxBy(run => run.Live.Count)!.IsMixed)
            findings.Add(Findings.SlowChains);
        return new(Nested.Of(key, dead), findings)
        {
            Draws = all,
            Weights = dead.Weights(),
            Curves = [Curves.Nested(dead)],
        };
    }

    private double Climb(RandomKey key, long calls) =>
        EvolutionStrategy.FromPrior(key, new(Target, draws => [.. draws.LogLikelihoods]), calls)?.Value
        ?? double.NegativeInfinity;
}
