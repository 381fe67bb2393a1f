namespace Evidence.Estimators;

/// <summary>
/// Layered importance sampling with no second layer (Schuster and Klebanov, 2021): the points that random-walk chains
/// propose, taken or not, are the draws. The mixture is over all chains at one step, which keeps the estimate unbiased.
/// </summary>
public sealed record RecycledLais : KernelMethod
{
    /// <summary>Each step's mixture has a kernel for each chain, and needs this many to cover the posterior.</summary>
    private const int ChainCount = 512;

    internal override MethodDescription Description =>
        new(
            "recycled-lais",
            Families.Sequential,
            "at most about 10 dimensions",
            "As lais, at half the calls.",
            Families.Cap
        );

    /// <summary>
    /// From the states that proposals were made from, the steps' covariance, the proposed points, and ln π at those.
    /// The mixture is over all the states.
    /// </summary>
    public static Estimate Of(Points states, double[,] covariance, Points proposed, double[] logTargets)
    {
        Ellipsoid shape = Shapes.Of(covariance, "RecycledLais.Of");
        return Importance.Of(
            new(logTargets),
            Lais.LogDenominators(states, 1, shape, proposed, LaisDenominator.Complete)
        );
    }

    private protected override Batches Plan(Pilot pilot, Job job, Ellipsoid shape)
    {
        ChainStates first = pilot.Starts(job.Key.Split("chains"), pilot.Last.Draws, pilot.Path.At(1), ChainCount);
        return new(ChainCount, Next);

        Batch Next(RandomKey key, IReadOnlyList<Batch> earlier)
        {
            ChainStates chains = earlier is [.., Batch last] ? last.Chains! : first;
            Points states = chains.Draws.Points;
            Points proposed = KernelDensity.Around(key.Split(1), states, shape);
            Metropolis step = Metropolis.Step(key.Split(0), chains, proposed, null);
            return Batch.Of(step.Proposed, new KernelDensity(states, shape), pilot.Target.Scheduler) with
            {
                Chains = step.Chains,
            };
        }
    }
}
