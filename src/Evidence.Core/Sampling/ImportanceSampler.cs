using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>Draws, each with ln(prior × likelihood / proposal).</summary>
internal sealed record WeightedDraws(Population Draws, double[] LogWeights)
{
    public Weights Weights => new(LogWeights);

    public static WeightedDraws Equal(Population draws) => new(draws, new double[draws.Count]);

    /// <summary>These and others of the same distribution, each set counting by its number.</summary>
    public WeightedDraws With(WeightedDraws others) =>
        new(Population.Concat(Draws, others.Draws), [.. OverMean(), .. others.OverMean()]);

    private IEnumerable<double> OverMean()
    {
        double mean = Math.Max(LogSpace.Mean(LogWeights), double.MinValue);
        return LogWeights.Select(logWeight => logWeight - mean);
    }

    public Population Heaviest(int count) =>
        Draws.Pick(Arrays.Order(LogWeights).AsSpan()[^Math.Min(count, Draws.Count)..]);
}

/// <summary>A proposal for a target's posterior.</summary>
internal sealed record ImportanceSampler(TruncatedTarget Target, Density Proposal)
{
    [MethodImpl(Simd.Hot)]
    public WeightedDraws Weigh(Population draws)
    {
        double[] logWeights = draws.LogTargets();
        Simd.AddScaled(logWeights, -1, DensityValues.Of(Proposal, draws.Points, Target.Scheduler).LogValues);
        return new(draws, logWeights);
    }

    public WeightedDraws Draw(RandomKey key, int count) => Weigh(Target.Draw(key, Proposal, count));
}
