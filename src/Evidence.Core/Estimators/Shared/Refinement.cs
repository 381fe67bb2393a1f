namespace Evidence.Estimators;

/// <summary>
/// The one loop to the tolerance: add draws and conclude, until they are enough or the calls run out.
/// </summary>
/// <param name="Draws">The draws so far.</param>
/// <param name="Conclude">The estimate and its checks, from some draws.</param>
/// <param name="Then">What follows the loop, given its last draws and their outcome.</param>
internal sealed record Refinement<TDraws>(
    TDraws Draws,
    Func<TDraws, Outcome> Conclude,
    Func<TDraws, Outcome, Job, MethodState> Then
) : MethodState
    where TDraws : IGrowing<TDraws>
{
    /// <summary>The most numbers to keep in memory: 256 MB of them.</summary>
    private const long MostStored = 1 << 25;

    /// <summary>
    /// A round adds between these multiples of the effort so far, since an early error is itself uncertain.
    /// </summary>
    private const double LeastGrowth = 0.3,
        MostGrowth = 7;

    /// <summary>A round aims this far past the tolerance in variance, so that one usually suffices.</summary>
    private const double Overshoot = 1.15;

    /// <summary>A last round of less than this fraction of the effort would not change the error.</summary>
    private const double LeastUsefulGrowth = 0.05;

    /// <summary>Keeps a hopeless wish for calls within a long.</summary>
    private const double MostWanted = 1e18;

    /// <summary>By default: the tolerance is met, and no finding stands that more draws could lift.</summary>
    public Func<TDraws, Outcome, Job, bool> IsEnough { get; init; } =
        (_, outcome, job) => ErrorOf(outcome) <= job.Tolerance && !outcome.Findings.Any(Checks.FadesWithDraws);

    /// <summary>The calls kept back for what follows.</summary>
    public long Reserved { get; init; }

    /// <summary>The outcome of a run that ends before the first round.</summary>
    public Outcome Fallback { get; init; } = new(null, []);

    public string Name { get; init; } = "measuring";

    public override bool IsDone => false;

    public override string Stage => Name;

    public override Estimate? Current =>
        (Latest ?? Fallback).Vouched is { LogValue: > double.NegativeInfinity } estimate ? estimate : null;

    private Outcome? Latest { get; init; }

    private int Rounds { get; init; }

    private long Asked { get; init; }

    /// <summary>The calls asked for so far, or those made if the draws know that they made fewer.</summary>
    private long Effort => Draws.Spent ?? Asked;

    public override long? CallsLeft(Job job) =>
        Latest is null ? null : Math.Clamp(Wanted(job), 0, Math.Max(0, job.Remaining));

    public override MethodState Step(Job job)
    {
        if (Latest is null)
            return Grown(job, Draws.FirstCalls);
        if (IsEnough(Draws, Latest, job))
            return Then(Draws, Latest, job);

        double leastUseful = Math.Max(Draws.LeastCalls, LeastUsefulGrowth * Effort);
        if (Room(job) >= leastUseful)
            return Grown(job, Math.Min(Wanted(job), (long)(MostGrowth * Effort)));
        return Then(Draws, RoomInMemory < leastUseful ? Latest.With(Findings.MemoryLimit) : Latest, job);
    }

    public override Outcome Finish(Job job) => Latest?.With(Findings.Unfinished) ?? Fallback;

    /// <summary>
    /// 0 for an approximation, which more draws would not better; null with no estimate of the error.
    /// </summary>
    private static double? ErrorOf(Outcome outcome) => outcome.IsApproximate ? 0 : outcome.Estimate?.StandardError;

    private Refinement<TDraws> Grown(Job job, long wanted)
    {
        long calls = Math.Max(Math.Min(wanted, Room(job)), Draws.LeastCalls);
        TDraws grown = Draws.Grow(job.Key.Split(Rounds), calls);
        return this with { Draws = grown, Latest = Conclude(grown), Rounds = Rounds + 1, Asked = Asked + calls };
    }

    /// <summary>
    /// The error falls as the square root of the effort. A failed check asks for as many draws again.
    /// </summary>
    private long Wanted(Job job)
    {
        if (IsEnough(Draws, Latest!, job))
            return 0;
        if (ErrorOf(Latest!) is not double error)
            return (long)(MostGrowth * Effort);
        double least = Latest!.Findings.Any(Checks.FadesWithDraws) ? 1 : LeastGrowth;
        return (long)Math.Min(MostWanted, Effort * Math.Max(least, Overshoot * Math.Pow(error / job.Tolerance, 2) - 1));
    }

    private long Room(Job job) => Math.Min(job.Remaining - Reserved, RoomInMemory);

    private long RoomInMemory =>
        Draws.Stored == 0 ? MostStored : (long)((double)(MostStored - Draws.Stored) / Draws.Stored * Effort);
}
