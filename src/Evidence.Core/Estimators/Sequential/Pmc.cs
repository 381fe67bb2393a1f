namespace Evidence.Estimators;

/// <summary>
/// Population Monte Carlo (Cappé, Guillin, Marin and Robert, 2004): each round draws once from a kernel at each of the
/// last round's resampled points, and weighs by π over the mean of all its kernels. Z is the mean weight over all
/// rounds.
/// </summary>
public sealed record Pmc : KernelMethod
{
    /// <summary>The draws in each round.</summary>
    public int Particles { get; init; } = 512;

    internal override MethodDescription Description =>
        new(
            "pmc",
            Families.Sequential,
            "at most about 10 dimensions",
            "An adaptive importance sampler for curved posteriors in a few dimensions.",
            Families.Cap
        );

    /// <summary>From ln π and ln of that round's proposal at the draws of all rounds.</summary>
    public static Estimate Of(double[] logTargets, double[] logProposals) =>
        Importance.Of(new(logTargets), logProposals);

    private protected override Estimate EstimateOf(Batches run) =>
        Of(run.Draws.LogTargets(), [.. run.All.SelectMany(batch => batch.LogProposals)]);

    private protected override Batches Plan(Pilot pilot, Job job, Ellipsoid shape)
    {
        Require(Particles >= 2, "at least 2 particles");
        Batch equallyWeighted = new(pilot.Last.Draws, pilot.Last.Draws.LogTargets(), pilot.Proposal);
        return new(Particles, Next);

        Batch Next(RandomKey key, IReadOnlyList<Batch> earlier)
        {
            Batch last = earlier.LastOrDefault(
                batch => Simd.Max(batch.LogWeights) > double.NegativeInfinity,
                equallyWeighted
            );
            Points centres = last.Draws.Points.Pick(Sample.Resample(key.Split(0), last.LogWeights, Particles));
            Population draws = pilot.Target.Evaluate(KernelDensity.Around(key.Split(1), centres, shape));
            return Batch.Of(draws, new KernelDensity(centres, shape), pilot.Target.Scheduler);
        }
    }
}
