namespace Evidence.Estimators;

/// <summary>Draws whose mean weight is unbiased for Z, whatever came before them.</summary>
/// <param name="Draws">The draws.</param>
/// <param name="LogProposals">ln of the density that each one's weight divides by.</param>
/// <param name="Proposal">That density, or one of them.</param>
internal sealed record Batch(Population Draws, double[] LogProposals, Density Proposal)
{
    public double[] LogWeights { get; } = [.. Weight.Ratio(Draws.LogTargets(), LogProposals).LogValues];

    /// <summary>The chains that placed the proposals, if any did.</summary>
    public ChainStates? Chains { get; init; }

    public static Batch Of(Population draws, Density proposal, IScheduler scheduler) =>
        new(draws, DensityValues.Of(proposal, draws.Points, scheduler).LogValues, proposal);
}

/// <summary>
/// Importance sampling in batches, each of which may adapt to those before. The batches' errors are then
/// uncorrelated, and treating all draws as independent can only overstate the error of stratified ones.
/// </summary>
/// <param name="CallsEach">The likelihood calls of one batch.</param>
/// <param name="Next">Makes a batch, given the earlier ones.</param>
internal sealed record Batches(long CallsEach, Func<RandomKey, IReadOnlyList<Batch>, Batch> Next) : IGrowing<Batches>
{
    /// <summary>The first estimate waits until the proposal has adapted a few times.</summary>
    private const int FirstBatches = 4;

    public IReadOnlyList<Batch> All { get; private init; } = [];

    public long LeastCalls => CallsEach;

    public long FirstCalls => Math.Max(FirstBatches * CallsEach, DirectRun.FirstDraws);

    public long Stored => All.Sum(batch => (long)batch.Draws.Points.Values.Length);

    public Population Draws => Population.Concat([.. All.Select(batch => batch.Draws)]);

    public Batches Grow(RandomKey key, long calls)
    {
        List<Batch> all = [.. All];
        for (long batch = 0; batch < calls / CallsEach; batch++)
            all.Add(Next(key.Split(batch), all));
        return this with { All = all };
    }

    /// <summary>The mean of the batches' own estimates of Z. Their absolute errors add in quadrature.</summary>
    public Estimate Pooled()
    {
        Estimate[] own = [.. All.Select(batch => Aggregate.Mean(new Series(batch.LogWeights)))];
        double[] logValues = Array.ConvertAll(own, estimate => estimate.LogValue),
            errors =
            [.. own.Zip(LogSpace.Normalize(logValues), (estimate, part) => part * (estimate.StandardError ?? 0))];
        double logMean = LogSpace.Mean(logValues);
        return new(logMean, double.IsFinite(logMean) ? Math.Sqrt(Simd.Dot(errors, errors)) : null);
    }

    public Outcome Conclude(Pilot pilot, Estimate estimate) =>
        Importance.Checked(
            estimate,
            Draws,
            new([.. All.SelectMany(batch => batch.LogWeights)]),
            All[^1].Proposal,
            pilot.Last.Draws
        );
}
