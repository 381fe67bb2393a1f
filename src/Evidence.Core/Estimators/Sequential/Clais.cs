namespace Evidence.Estimators;

/// <summary>
/// Compressed layered importance sampling: the states of Markov chains are compressed to a few normal clusters, and
/// that mixture is both drawn from and divided by.
/// </summary>
public sealed record Clais : ChainMethod
{
    /// <summary>Rounds of expectation–maximisation. Later ones hardly lower the error.</summary>
    private const int FitRounds = 5;

    /// <summary>The number of k-means clusters; null for as many as the states support, with heavy tails.</summary>
    public int? Clusters { get; init; }

    /// <summary>The variance added to each of those k-means clusters on every normal coordinate.</summary>
    public double ExtraVariance { get; init; }

    internal override MethodDescription Description =>
        new(
            "clais",
            Families.Sequential,
            "a posterior that a mixture of normals fits",
            "As lais, but cheap in any dimension.",
            Families.Cap
        );

    /// <summary>
    /// From ln π and ln of the mixture (see <see cref="Density.Clustered"/>) at draws of that mixture.
    /// </summary>
    public static Estimate Of(double[] logTargets, double[] logMixtures) => Importance.Of(new(logTargets), logMixtures);

    private protected override void Validate(Target target)
    {
        Require(Clusters is null or >= 1, "at least 1 cluster");
        Require(
            ExtraVariance is >= 0 and < double.PositiveInfinity,
            "an extra variance that is finite and not negative"
        );
    }

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        ChainRun upper = OnPosterior(pilot, job);
        Chains chains = upper
            .Grow(job.Key.Split("upper"), Math.Max(upper.LeastCalls, Math.Min(upper.FirstCalls, job.Remaining / 2)))
            .Chains;
        Points states = chains.Draws.Points;
        Density mixture = Clusters is int clusters
            ? Density.Clustered(job.Key.Split("clusters"), states, clusters, ExtraVariance)
            : MixtureFit
                .Of(
                    WeightedPoints.Of(states, Arrays.Filled(states.Count, 1), chains.EffectiveSize() / states.Count),
                    FitRounds,
                    pilot.Target.Scheduler
                )
                .Mixture.WithHeavyTails();
        return Refine(pilot, job, new DirectRun(pilot.Target, mixture), run =>
            Importance.Checked(Of(run.Draws.LogTargets(), run.LogDensities), run, pilot.Last.Draws)
        );
    }
}
