namespace Evidence.Estimators;

/// <summary>What the default method does after a batch of draws.</summary>
internal enum NextAction
{
    /// <summary>Draw more from the same proposal.</summary>
    Continue,

    /// <summary>Fit the proposal again, and start afresh.</summary>
    Refit,

    /// <summary>Anneal from the proposal, in more steps than before, and start afresh.</summary>
    Anneal,

    /// <summary>Give the estimate, with the findings that stand.</summary>
    Stop,
}

/// <summary>The state of an attempt's checks against held-out posterior draws.</summary>
internal enum CheckStatus
{
    NotRun,
    Passed,

    /// <summary>The weights have a heavy tail or too few effective draws, but leave out no known mass.</summary>
    Uneven,
    Failed,
}

/// <summary>All that the policy sees of an attempt.</summary>
internal sealed record AttemptDiagnostics
{
    /// <summary>The number of attempts before this one.</summary>
    public int Attempt { get; init; }

    public int AnnealingSteps { get; init; }

    public CheckStatus Checks { get; init; }

    public long Draws { get; init; }

    /// <summary>(Σ w)² / Σ w².</summary>
    public double EffectiveSize { get; init; }

    /// <summary>The efficiency of the attempt before.</summary>
    public double EarlierEfficiency { get; init; }

    /// <summary>The calls of this attempt's draws, over all the calls made before it.</summary>
    public double RelativeCost { get; init; }

    /// <summary>The standard error over the tolerance.</summary>
    public double RelativeError { get; init; }

    /// <summary>The part of the error that stands for an infinite-variance tail, over the tolerance.</summary>
    public double RelativeTailError { get; init; }

    /// <summary>The largest weight over the mean, among its own draws and the held-out ones.</summary>
    public double LargestWeight { get; init; }

    /// <summary>
    /// The variance of the weights as the held-out draws show it, over its own, if that is more than 1. Posterior draws
    /// meet a heavy weight more often in proportion to it, so a measurement that has missed the tail cannot stop early.
    /// </summary>
    public double Inflation { get; init; } = 1;

    public int Modes { get; init; } = 1;

    /// <summary>Whether climbs from the heaviest draws have since found a mode.</summary>
    public bool HasNewModes { get; init; }

    /// <summary>
    /// The fraction of the usual draws that the user has asked for, at some cost in the checks' power.
    /// </summary>
    public double Checking { get; init; } = 1;

    /// <summary>Whether a surrogate picks the draws, so that a refit learns from all of them.</summary>
    public bool IsScreened { get; init; }

    /// <summary>Whether peaks that were never climbed may hold a few standard errors of Z.</summary>
    public bool HasUnclimbedPeaks { get; init; }

    public double Efficiency => EffectiveSize / Draws;
}

/// <summary>The default method's decision to go on, refit, anneal or stop, as a pure function.</summary>
internal static class AutoPolicy
{
    /// <summary>An efficiency below this marks a posterior that the proposal does not really fit.</summary>
    public const double PoorEfficiency = 0.1;

    /// <summary>
    /// Below this a refit has too few effective draws to learn from, unless it is at least improving.
    /// </summary>
    private const double HopelessEfficiency = 0.02;

    /// <summary>A refit paid if it raised the efficiency by this factor.</summary>
    private const double Improvement = 1.5;

    /// <summary>
    /// Each refit doubles its sample and each annealing triples its steps, so more would pass any budget.
    /// </summary>
    private const int MostRefits = 3,
        MostAttempts = 9;

    private const int FirstAnnealingSteps = 24,
        AnnealingGrowth = 3;

    /// <summary>With fewer effective draws, skewed weights leave the error too small too often.</summary>
    private const int EnoughDraws = 2000,
        DrawsPerMode = 150;

    /// <summary>With this many, even rare weights have been met often, however dear the search was.</summary>
    private const int AmpleDraws = 10 * EnoughDraws;

    /// <summary>With this many effective draws, a failed check is not chance.</summary>
    private const int ConvincingDraws = 500;

    /// <summary>
    /// The draws of a first batch. A proposal that passes its checks is given up only before more are made.
    /// </summary>
    private const int FirstDraws = 4096;

    /// <summary>The tail's part of the error is a guess, so it may be only this much of the tolerance.</summary>
    private const double MostTailError = 0.5;

    /// <summary>Above this efficiency, most weights are nearly equal.</summary>
    private const double GoodEfficiency = 0.5;

    /// <summary>A weight of this many times the mean comes from a place that the fit has all but left out.</summary>
    private const double RareWeight = 20;

    /// <summary>With no weight above this many times the mean, a short measurement is not skewed.</summary>
    private const double EvenWeight = 3;

    /// <summary>Where calls are dear, tails have been searched for, and even weights need fewer draws.</summary>
    private const double EvenShare = 0.5;

    public static NextAction Decide(AttemptDiagnostics attempt) =>
        attempt.Checks switch
        {
            CheckStatus.Uneven or CheckStatus.Passed when IsStillMeetingPeaks(attempt) => NextAction.Continue,
            CheckStatus.Uneven when IsTailSlight(attempt) => NextAction.Continue,
            CheckStatus.Uneven or CheckStatus.Failed when IsConvincing(attempt) => IsLast(attempt)
                ? NextAction.Stop
                : Repair(attempt),
            CheckStatus.Passed when IsWorthRefitting(attempt) || HasMetTail(attempt) => Repair(attempt),
            CheckStatus.Passed when IsPrecise(attempt) && IsLongEnough(attempt) => NextAction.Stop,
            _ => NextAction.Continue,
        };

    public static int AnnealingSteps(AttemptDiagnostics attempt) =>
        Math.Max(FirstAnnealingSteps, AnnealingGrowth * attempt.AnnealingSteps);

    /// <summary>Refits go on for as long as they pay, and then annealing takes over.</summary>
    private static NextAction Repair(AttemptDiagnostics attempt)
    {
        bool isImproving = attempt.Efficiency > Math.Min(HopelessEfficiency, Improvement * attempt.EarlierEfficiency);
        bool pays = attempt.Attempt == 0 || attempt.HasNewModes || attempt.IsScreened || isImproving;
        return MayRefit(attempt) && pays ? NextAction.Refit : NextAction.Anneal;
    }

    /// <summary>
    /// Each unclimbed peak gives a rare but bounded weight. No refit can learn them all, and more draws do meet them.
    /// </summary>
    private static bool IsStillMeetingPeaks(AttemptDiagnostics attempt) =>
        attempt.HasUnclimbedPeaks
        && attempt.RelativeCost < (attempt.Checks == CheckStatus.Passed ? Cost.Small : Cost.Great);

    /// <summary>
    /// Where most weights are nearly equal, k is noisy and the largest is only a few times the mean. Drawing on shows
    /// whether the tail is real, at less cost than a refit.
    /// </summary>
    private static bool IsTailSlight(AttemptDiagnostics attempt) =>
        attempt.Efficiency > GoodEfficiency && attempt.RelativeCost < Cost.OfRefit;

    private static bool IsLast(AttemptDiagnostics attempt) => attempt.Attempt + 1 >= MostAttempts;

    private static bool MayRefit(AttemptDiagnostics attempt) =>
        attempt.Attempt < (attempt.IsScreened ? 2 * MostRefits : MostRefits) && attempt.AnnealingSteps == 0;

    /// <summary>
    /// The first failure is acted on at once; later ones, when drawing on has cost a quarter of the run.
    /// </summary>
    private static bool IsConvincing(AttemptDiagnostics attempt) =>
        attempt.Attempt == 0 || attempt.EffectiveSize >= ConvincingDraws || attempt.RelativeCost >= Cost.Moderate;

    private static bool IsWorthRefitting(AttemptDiagnostics attempt) =>
        MayRefit(attempt)
        && !attempt.HasUnclimbedPeaks
        && attempt.Draws <= FirstDraws
        && attempt.Efficiency < (attempt.IsScreened ? 2 * PoorEfficiency : PoorEfficiency)
        && attempt.Efficiency > Improvement * attempt.EarlierEfficiency;

    /// <summary>
    /// A rare weight may be the end of a long tail, which screened draws are too few to meet in full.
    /// </summary>
    private static bool HasMetTail(AttemptDiagnostics attempt) =>
        attempt
            is { Attempt: 0, IsScreened: true, HasUnclimbedPeaks: false, Checking: 1, LargestWeight: >= RareWeight };

    private static bool IsPrecise(AttemptDiagnostics attempt) =>
        attempt.RelativeError * Math.Sqrt(attempt.Inflation) <= 1
        && attempt.RelativeTailError <= MostTailError
        && attempt.EffectiveSize / attempt.Inflation >= DrawsWanted(attempt);

    private static double DrawsWanted(AttemptDiagnostics attempt) =>
        (attempt is { IsScreened: true, Checking: 1, LargestWeight: < EvenWeight } ? EvenShare : attempt.Checking)
            * EnoughDraws
        + DrawsPerMode * attempt.Modes;

    /// <summary>
    /// Rare, large weights skew the mean, so that a short measurement is usually low and has too small an error. A
    /// proposal that stays poor has the most of them.
    /// </summary>
    private static bool IsLongEnough(AttemptDiagnostics attempt) =>
        attempt.EffectiveSize / attempt.Inflation >= AmpleDraws
        || (
            attempt.Attempt > 0 && attempt.Efficiency < PoorEfficiency
                ? attempt.RelativeCost >= Cost.OfRefit
                : attempt.Checking < 1 || attempt.LargestWeight < RareWeight || attempt.RelativeCost >= Cost.Moderate
        );

    /// <summary>The calls of a measurement's draws, over all the calls before it.</summary>
    private static class Cost
    {
        /// <summary>Hardly felt in the time of a run.</summary>
        public const double Small = 0.15;

        /// <summary>Worth paying to settle a doubt.</summary>
        public const double Moderate = 0.25;

        /// <summary>About what a refit and a fresh measurement would take.</summary>
        public const double OfRefit = 0.5;

        /// <summary>Paid only where no refit could help.</summary>
        public const double Great = 2;
    }
}
