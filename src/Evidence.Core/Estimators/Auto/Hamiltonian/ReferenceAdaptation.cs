using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>What a window of chains on the posterior showed.</summary>
/// <param name="Sweeps">Its length.</param>
/// <param name="RHat">How far its chains disagree.</param>
/// <param name="Variance">
/// The variance of ln(posterior / reference) at its draws, which the reference had not seen.
/// </param>
internal sealed record WindowDiagnostics(int Sweeps, double RHat, double Variance);

/// <summary>Runs chains on the posterior in windows that double, refitting the reference after each.</summary>
internal sealed record ReferenceAdaptation(
    HamiltonianRoute Route,
    WarmUpChains Chains,
    int Sweeps,
    WindowDiagnostics? Earlier
) : MethodState
{
    private const int FirstSweeps = 8;

    /// <summary>The draws of a fit: a few for each direction that it can scale, and at most 24 MB of them.</summary>
    private const int MostDraws = 4096,
        MostCoordinates = 3_000_000;

    public override bool IsDone => false;

    public override string Stage => "adapting";

    public override Estimate? Current => Rough.Vouched;

    /// <summary>What a run that ends here gives.</summary>
    public Outcome Rough { get; init; } = Route.LastAttempt ?? new(null, []);

    public static ReferenceAdaptation From(HamiltonianRoute route, WarmUpChains chains, int sweeps = FirstSweeps)
    {
        HamiltonianKernel kernel = chains.Kernel with { MostSteps = HamiltonianKernel.LongestTrajectory };
        return new(route, chains with { Kernel = kernel }, sweeps, null);
    }

    public override MethodState Step(Job job)
    {
        RandomKey key = job.Key.Split("adapt").Split(job.Spent);
        int draws = Math.Min(
            Math.Clamp(6 * job.Target.Dimension, 1024, MostDraws),
            MostCoordinates / job.Target.Dimension
        );
        ChainWindow window = Chains.Run(key.Split(0), Sweeps, Math.Max(FirstSweeps, draws / Chains.Count));
        ScoredPoints scored = window.Scored([.. Enumerable.Range(0, window.Draws.Count)], power: 1);
        int[] kept = window.ChainsThatMatter(scored);

        // Chains that were dropped leave too few to judge, so the next window decides.
        bool isJudged = 2 * kept.Length > Chains.Count;
        WindowDiagnostics seen = new(Sweeps, isJudged ? window.RHat(kept) : double.NaN, window.LogWeightVariance(kept));
        WindowAction action = HamiltonianPolicy.Decide(seen, Earlier, Chains.Count, job.Tolerance);
        Outcome rough = Route.LastAttempt ?? window.Rough(kept);
        if (action is WindowAction.Split or WindowAction.GiveUp)
        {
            if (isJudged && Parted(job, key, window, scored, kept, rough, action) is { } parted)
                return parted;
            Outcome failed = rough with { Findings = [Findings.HamiltonianNotMixed(seen.RHat)] };
            return Route.AfterNoMixing(job, key.Split("scales"), window, scored, failed);
        }

        WarmUpChains chains = window.Narrowed(key, kept, scored);
        chains = chains with
        {
            Kernel = chains.Kernel with { Duration = HamiltonianPolicy.Duration(chains.Kernel.Duration, seen) },
        };
        return action == WindowAction.Continue
            ? this with
            {
                Chains = chains,
                Sweeps = isJudged ? 2 * Sweeps : Sweeps + FirstSweeps / 2,
                Earlier = seen,
                Rough = rough,
            }
            : Route.Measure(job, chains, Sweeps, rough);
    }

    /// <summary>
    /// Once the reference has been fitted to the posterior it can serve, and the checks say how well.
    /// </summary>
    public override MethodState? Hurried(Job job) =>
        Earlier is null ? null : new Shortcut(this, now => Route.Measure(now, Chains, Sweeps, Rough));

    public override Outcome Finish(Job job) => Rough;

    /// <summary>
    /// What follows if the chains form two groups; else null. Chains that seldom cross between two modes look as if
    /// they mixed slowly, so a plane is tried then too.
    /// </summary>
    private MethodState? Parted(
        Job job,
        RandomKey key,
        ChainWindow window,
        ScoredPoints scored,
        int[] kept,
        Outcome rough,
        WindowAction action
    )
    {
        int[] main = window.LargerGroup(kept);
        int[] others = [.. kept.Except(main)];
        MethodState? sum = Route.MaySum(job) ? ModeSum.Of(job, Route, window, scored, [main, others], rough) : null;
        if (sum is not null || action != WindowAction.Split)
            return sum;
        bool areHarmless = Stragglers.AreHarmless(key.Split(3), window, scored, main, others);
        return Route.AfterSplit(job, areHarmless) is { } narrower
            ? From(narrower, window.Narrowed(key, main, scored)) with
            {
                Rough = rough,
            }
            : null;
    }
}
