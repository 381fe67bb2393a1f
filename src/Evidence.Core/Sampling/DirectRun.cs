namespace Evidence.Sampling;

/// <summary>Independent draws of a density.</summary>
internal sealed record DirectRun(TruncatedTarget Target, Density Density, long FirstCalls = DirectRun.FirstDraws)
    : IGrowing<DirectRun>
{
    /// <summary>
    /// Enough for a Pareto fit to the largest weights, and for the default tolerance with a good proposal.
    /// </summary>
    public const int FirstDraws = 4000;

    /// <summary>A smaller round would not repay its checks.</summary>
    private const int FewestDraws = 20;

    public Population Draws { get; private init; } = new(new(0, Target.Dimension), []);

    /// <summary>ln of the density at each draw; +∞ at one that has no coordinates, so that its weights are 0.</summary>
    public double[] LogDensities { get; private init; } = [];

    public long LeastCalls => Math.Min(FirstCalls, FewestDraws);

    public long Stored => Draws.Points.Values.Length;

    /// <summary>ln(π/density) at each draw.</summary>
    public Series LogWeights() => new Series(Draws.LogTargets()).Over(LogDensities);

    /// <summary>Draws outside the box keep their places, since other densities may have mass there.</summary>
    public DirectRun Grow(RandomKey key, long calls)
    {
        Points points = Density.Draw(key, (int)calls, Target.Scheduler);
        Population fresh = Target.Evaluate(points);
        double[] logDensities = Density.LogAt(points, Target.Scheduler);

        // A fitted transform may throw a draw beyond the bounds of a flat prior.
        int[] placed = Arrays.Where(points.Count, i => double.IsFinite(logDensities[i]));
        fresh = fresh.Replacing(placed, new(points.Pick(placed), Arrays.Pick(fresh.LogLikelihoods, placed)));
        logDensities = Array.ConvertAll(logDensities, value =>
            double.IsFinite(value) ? value : double.PositiveInfinity
        );
        return this with { Draws = Population.Concat(Draws, fresh), LogDensities = [.. LogDensities, .. logDensities] };
    }
}
