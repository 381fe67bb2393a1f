namespace Evidence.Estimators;

/// <summary>One measurement with a frozen proposal, and the held-out posterior draws that check it.</summary>
/// <param name="Key">The key of the whole run.</param>
/// <param name="Plan">What is fixed for the run.</param>
/// <param name="Number">The number of attempts before this one.</param>
/// <param name="Proposal">All that is known of the posterior.</param>
/// <param name="Measurement">The draws so far.</param>
internal sealed record Attempt(
    RandomKey Key,
    AutoPlan Plan,
    int Number,
    FittedProposal Proposal,
    Measurement Measurement
) : IGrowing<Attempt>
{
    /// <summary>The effective size of the held-out draws. They see any uncovered mass over a few thousandths.</summary>
    private const double HeldOutSize = 1000;

    /// <summary>
    /// The proposal's weight for each hotter fit, and the same after a poor measurement, or where draws are screened
    /// and so cost no call.
    /// </summary>
    public const double HotterWeight = 0.025,
        PoorHotterWeight = 0.2;

    /// <summary>Unclimbed peaks with less of Z than this could not move it by a usual standard error.</summary>
    private const double MaterialPeaks = 0.01;

    /// <summary>The part of the held-out weights that count in full. The rest are a few chains' worth.</summary>
    private const double KeptHeldOut = 0.997;

    /// <summary>Under a budget, their size is at most this fraction of the calls that were left.</summary>
    private const double HeldOutShare = 0.2;

    public ChainSample? HeldOut { get; private init; }

    /// <summary>The outcome of a run that ends before this attempt has a number.</summary>
    public Outcome Fallback { get; private init; } = Proposal.Unmeasured();

    public ImportanceSampler Sampler => Measurement.Path.Sampler;

    public bool IsAnnealed => Measurement.Path.Moves.Length > 0;

    public RandomKey CheckKey => Key.Split("check").Split(Number);

    /// <summary>Held-out draws come as a step of their own, which is always tried.</summary>
    public long LeastCalls =>
        Measurement.Count == 0 ? Measurement.CallsFor(1)
        : HeldOut is null ? 0
        : Measurement.CallsFor(Measurement.NextLength());

    /// <summary>With few calls left, half are kept for the held-out draws.</summary>
    public long FirstCalls => Math.Min(Measurement.CallsFor(Measurement.NextLength()), CallsLeftBefore / 2);

    public long Stored => 0;

    public long? Spent => Measurement.CallsFor(Measurement.Length);

    /// <summary>The log weights that the measurement would give the held-out draws.</summary>
    private Series? HeldOutWeights { get; init; }

    /// <summary>The checks that failed; null before they have run.</summary>
    private Finding[]? Failures { get; init; }

    private double EarlierEfficiency { get; init; }

    private long CallsBefore { get; init; }

    private long CallsLeftBefore { get; init; }

    public static Attempt First(Job job, FittedProposal proposal, AutoPlan plan) =>
        Begin(job, plan, number: 0, proposal, plan.Learns ? PoorHotterWeight : HotterWeight, annealingSteps: 0);

    public Attempt Next(Job job, FittedProposal proposal, int annealingSteps)
    {
        double hotterWeight =
            Plan.Learns || Measurement.Efficiency < AutoPolicy.PoorEfficiency ? PoorHotterWeight : HotterWeight;
        return Begin(job, Plan, Number + 1, proposal, hotterWeight, annealingSteps) with
        {
            Fallback = Conclude(),
            EarlierEfficiency = Measurement.Efficiency,
        };
    }

    /// <summary>
    /// First a batch of draws, then the held-out draws, then more draws up to the next balanced length.
    /// </summary>
    public Attempt Grow(RandomKey key, long calls)
    {
        if (Measurement.Count == 0)
            return this with { Measurement = Measurement.Extend((int)(calls / Measurement.CallsFor(1))) };
        if (HeldOut is null)
            return WithHeldOut().Checked();

        Measurement longer = Measurement;
        do longer = longer.Extend(longer.NextLength());
        while (
            !longer.IsBalanced && longer.CallsFor(longer.Length + longer.NextLength() - Measurement.Length) <= calls
        );
        return (this with { Measurement = longer }).Checked();
    }

    public Outcome Conclude()
    {
        if (Measurement.Kept is not { Draws.Count: > 0 } kept)
            return Fallback;
        Finding[] findings =
        [
            .. Proposal.Findings,
            .. Failures ?? [Findings.NotChecked],
            .. AutoChecks.OfTempering(Measurement.Estimate, Proposal.Estimates),
        ];

        // The mean of a few effective draws is usually far too low, so a higher estimate from before stands.
        Estimate estimate = Measurement.Estimate;
        if (
            Measurement.EffectiveSize < Thresholds.FewestWeightedDraws
            && Fallback.Estimate?.LogValue > estimate.LogValue
        )
            estimate = new(Fallback.Estimate!.Value.LogValue, estimate.StandardError);
        return new(estimate, findings)
        {
            Draws = kept.Draws,
            Weights = kept.Weights,
            Curves = Proposal.First.Curves(),
            Search = Proposal.Summary(),
        };
    }

    public AttemptDiagnostics Diagnostics(double tolerance) =>
        new()
        {
            Attempt = Number,
            AnnealingSteps = Measurement.Path.Moves.Length,
            Checks = Failures switch
            {
                null => CheckStatus.NotRun,
                [] => CheckStatus.Passed,
                _ when Array.TrueForAll(Failures, AutoChecks.IsOfUnevenWeights) => CheckStatus.Uneven,
                _ => CheckStatus.Failed,
            },
            Draws = Measurement.Count,
            EffectiveSize = Measurement.EffectiveSize,
            EarlierEfficiency = EarlierEfficiency,
            RelativeCost = (double)Measurement.CallsFor(Measurement.Length) / CallsBefore,
            RelativeError = Measurement.Estimate.StandardError / tolerance ?? double.PositiveInfinity,
            RelativeTailError = Measurement.TailError / tolerance,
            LargestWeight =
                Measurement.Count == 0
                    ? 0
                    : HeldOutRatios().Append(Measurement.LargestWeight * Measurement.Count).Max(),
            Inflation = double.MaxNumber(1, HeldOutRatios().DefaultIfEmpty().Average() * Measurement.Efficiency),
            Modes = Proposal.Fit.Modes,
            Checking = Plan.Checking,
            IsScreened = Measurement.Screen is not null,
            HasUnclimbedPeaks = Proposal.Unclimbed.Sum(rest => rest.Mass) > MaterialPeaks,
        };

    private static Attempt Begin(
        Job job,
        AutoPlan plan,
        int number,
        FittedProposal proposal,
        double hotterWeight,
        int annealingSteps
    )
    {
        Screen? screen = null;
        if (annealingSteps == 0 && plan.UseProposal is null)
            (proposal, screen) = SurrogateTrials.Run(
                job.Key.Split("screen").Split(number),
                proposal,
                hotterWeight,
                number > 0 || proposal.Components.Length > 0,
                job.Remaining
            );
        AnnealedProposal path = proposal.Annealed(
            job.Key.Split("plan").Split(number),
            proposal.Defensive(hotterWeight),
            annealingSteps
        );
        Measurement measurement = new(job.Key.Split("measure").Split(number), path, new(job.Target.Dimension + 1))
        {
            IsReduced = plan.Effort < Auto.ReducedEffort || plan.Learns,
            Screen = screen,
        };
        return new(job.Key, plan, number, proposal, measurement)
        {
            CallsBefore = job.Spent,
            CallsLeftBefore = job.Remaining,
        };
    }

    /// <summary>
    /// Where the proposal is in doubt, the chains make local moves alone, to reach what it would not propose.
    /// </summary>
    private Attempt WithHeldOut()
    {
        bool isInDoubt = Number > 0 || Plan.Learns || Measurement.Efficiency < AutoPolicy.PoorEfficiency;
        double size = HeldOutSize * (Plan.Checking < 1 ? Math.Min(Plan.Effort, Plan.Checking) : Plan.Effort);
        size = Plan.IsBudgeted ? Math.Min(size, HeldOutShare * CallsLeftBefore) : size;
        ChainSample heldOut = Proposal.HeldOut(CheckKey, size, isLocal: isInDoubt);
        Series logWeights = new(Measurement.Path.Backward(CheckKey.Split("back"), heldOut.Draws));
        return this with
        {
            HeldOut = heldOut,
            HeldOutWeights = Measurement.Screen is { } screen
                ? logWeights.Over(screen.LogGains(heldOut.Draws.Points))
                : logWeights,
        };
    }

    /// <summary>
    /// The held-out draws' weights over Z, whose mean is one over the efficiency. The heaviest are cut down to the
    /// rest, since a chain that sticks repeats them.
    /// </summary>
    private IEnumerable<double> HeldOutRatios()
    {
        double[] sorted = HeldOutWeights is null ? [] : Arrays.Sorted(HeldOutWeights.Values);
        double logEvidence = Measurement.Estimate.LogValue;
        return sorted.Select(logWeight =>
            Math.Exp(Math.Min(logWeight, sorted[(int)(KeptHeldOut * sorted.Length)]) - logEvidence)
        );
    }

    private Attempt Checked() => this with { Failures = AutoChecks.OfProposal(Measurement, HeldOutWeights!) };
}
