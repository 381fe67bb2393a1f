namespace Evidence.Sampling;

/// <summary>A target whose likelihood counts as zero, without a call, outside a box.</summary>
internal sealed record TruncatedTarget(Target Target, TruncationBox Box)
{
    public TruncatedTarget(Target target)
        : this(target, TruncationBox.OfPrior(target.Dimension)) { }

    /// <summary>The components that were found to be exchangeable, if any.</summary>
    public Exchange? Symmetry { get; init; }

    /// <summary>ln of the share of the likelihood that counts at each point, where that is not all of it.</summary>
    public Func<Points, double[]>? LogShares { get; init; }

    /// <summary>What stands in for the likelihood, so that no call is made; null for the likelihood itself.</summary>
    public Surrogate? Surrogate { get; init; }

    public int Dimension => Target.Dimension;

    public IScheduler Scheduler => Target.Scheduler;

    public TruncatedTarget Including(Points points) => this with { Box = Box.Including(points) };

    /// <summary>For a search that goes far from the posterior, where the user's formula may give NaN.</summary>
    public TruncatedTarget WithNaNAsZero() =>
        this with
        {
            Target = Target.Through(new NaNAsZeroEvaluator(Target.Evaluator)),
        };

    public Population Draw(RandomKey key, Density density, int count) => Evaluate(density.Draw(key, count, Scheduler));

    /// <summary>Points outside come back at the origin, so that no later stage meets an infinite coordinate.</summary>
    public Population Evaluate(Points points)
    {
        int[] inside = Box.Inside(points);
        if (inside.Length == points.Count)
            return Called(points);
        Population zero = new(new(points.Count, Dimension), Arrays.Filled(points.Count, double.NegativeInfinity));
        return zero.Replacing(inside, Called(points.Pick(inside)));
    }

    /// <summary>Draws that have the whole likelihood, with its share in its place.</summary>
    public Population Shared(Population draws) => WithShares(draws, 1);

    public Population Unshared(Population draws) => WithShares(draws, -1);

    private Population Called(Points points) => Shared(Surrogate?.At(points, Scheduler) ?? Target.Evaluate(points));

    private Population WithShares(Population draws, double power)
    {
        if (LogShares is null || draws.Count == 0)
            return draws;
        double[] logLikelihoods = [.. draws.LogLikelihoods];
        Simd.AddScaled(logLikelihoods, power, LogShares(draws.Points));
        return new(draws.Points, logLikelihoods);
    }
}
