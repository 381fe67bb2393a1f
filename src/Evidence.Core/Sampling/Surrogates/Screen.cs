namespace Evidence.Sampling;

/// <summary>
/// Picks which of many draws of a proposal q get a call, in proportion to a score s from their weights under a
/// surrogate. A draw that is picked has the weight w × mean(s)/s, so the estimate is unbiased whatever the surrogate.
/// </summary>
/// <param name="Sampler">The proposal, on the surrogate.</param>
/// <param name="Floor">The calls that go to draws of q as they come, for each that the surrogate picks.</param>
internal sealed record Screen(ImportanceSampler Sampler, double Floor)
{
    /// <summary>The draws from which each call is picked. It is a power of two, as Sobol points need.</summary>
    public const int DrawsEach = 32;

    /// <summary>
    /// s is the floor plus the weight for this power of the surrogate, whose tails are its worst part.
    /// </summary>
    private const double Power = 0.85;

    /// <summary>The draws that try the proposal on the surrogate.</summary>
    private const int TrialDraws = 16_384;

    /// <summary>
    /// The heaviest of them, which often lie where the surrogate has seen no call and is far too high.
    /// </summary>
    private const int Outliers = 128;

    /// <summary>ln of the mean of those weights.</summary>
    private double LogMass { get; init; }

    /// <summary>ln of the mean score under the proposal.</summary>
    private double LogMeanScore { get; init; }

    /// <summary>Null if the surrogate has no mass where the proposal draws.</summary>
    public static Screen? Of(RandomKey key, ImportanceSampler sampler, Surrogate surrogate, double floor)
    {
        TruncatedTarget standIn = sampler.Target with
        {
            Surrogate = surrogate,
            Target = sampler.Target.Target.Serial(),
        };
        Screen screen = new(sampler with { Target = standIn }, floor);
        Points points = sampler.Proposal.Draw(key, TrialDraws, sampler.Target.Scheduler);
        double[] logWeights = screen.LogWeights(points);
        double cap = Arrays.Sorted(logWeights)[^Outliers];
        screen = screen with { LogMass = LogSpace.Mean([.. logWeights.Select(logWeight => Math.Min(logWeight, cap))]) };
        return double.IsFinite(cap)
            ? screen with
            {
                LogMeanScore = LogSpace.Mean(screen.LogScores(points, logWeights)),
            }
            : null;
    }

    /// <summary>ln of the factor by which screening raises the density of draws at some points.</summary>
    public double[] LogGains(Points points) =>
        Array.ConvertAll(LogScores(points, LogWeights(points)), score => score - LogMeanScore);

    /// <summary>
    /// One in <see cref="DrawsEach"/> of some draws, by systematic sampling, each with ln(mean(s)/s).
    /// </summary>
    public (Points Picked, double[] LogFactors) Pick(RandomKey key, Points draws)
    {
        double[] scores = LogScores(draws, LogWeights(draws));
        double mean = LogSpace.Mean(scores);
        int count = draws.Count / DrawsEach;
        if (!double.IsFinite(mean))
            return (draws.Slice(0, count), Arrays.Filled(count, double.NegativeInfinity));
        // In the order of their scores, each level of score gets its own share of the picks.
        int[] order = Arrays.Order(scores),
            picked = Array.ConvertAll(Sample.Resample(key, Arrays.Pick(scores, order), count), rank => order[rank]);
        return (draws.Pick(picked), Array.ConvertAll(picked, i => mean - scores[i]));
    }

    private double[] LogWeights(Points points)
    {
        Population draws = Sampler.Target.Evaluate(points);
        return Sampler
            .Weigh(new(draws.Points, [.. draws.LogLikelihoods.ToArray().Select(value => Power * value)]))
            .LogWeights;
    }

    /// <summary>A draw outside the box has no weight, and is never picked. None is worth picking twice.</summary>
    private double[] LogScores(Points points, double[] logWeights)
    {
        double[] scores = Arrays.Filled(points.Count, double.NegativeInfinity);
        foreach (int i in Sampler.Target.Box.Inside(points))
            scores[i] = Math.Min(LogSpace.Add(logWeights[i] - LogMass, Math.Log(Floor)), Math.Log(DrawsEach));
        return scores;
    }
}
