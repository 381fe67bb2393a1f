namespace Evidence.Estimators;

// Chains for a model with no gradient, steered by a surrogate's. Acceptance still uses the likelihood.
internal sealed partial record HamiltonianRegions
{
    /// <summary>What learns the gradient from the chains' draws; null if the model has its own.</summary>
    private SurrogateKernel? Learner { get; init; }

    /// <summary>Draws of all that a mixture's search had found, which take the place of more climbs.</summary>
    private Points? Proposed { get; init; }

    /// <summary>One region, from a mixture that has been searched and the surrogate that it learnt.</summary>
    public static HamiltonianRegions From(RandomKey key, AutoPlan plan, FittedProposal searched, SurrogateKernel rough)
    {
        WeightedPoints sample = searched.Sample.ToFit();
        SurrogateKernel learner = rough.Polished(sample, searched.Target, isAfresh: true);
        TruncatedTarget target = searched.Target with { Target = searched.Target.Target.SteeredBy(learner.Surrogate!) };
        TemperedDistribution posterior = TemperedDistribution.Posterior(target.Dimension);
        Population starts = searched.Sample.Thinned(key.Split(0), WarmUp.ChainsFor(plan.Effort));
        IMarkovKernel kernel = HamiltonianKernel.OfPrior(target.Dimension).FittedTo(sample, target, posterior);
        WarmUpChains chains = WarmUpChains.Of((HamiltonianKernel)kernel, new(target, posterior, starts));
        return new(plan, WarmUp: null)
        {
            Parts = [new(chains, starts, double.NaN, double.NaN)],
            Learner = learner,
            Proposed = searched.Sampler.Proposal.Draw(key.Split(1), chains.Count),
            Record = searched.Searched,
            Notes = searched.Findings,
            LastAttempt = searched.Unmeasured(),
        };
    }

    public override Job Steered(Job job) =>
        Learner is null ? base.Steered(job) : job with { Target = job.Target.SteeredBy(Learner.Surrogate!) };

    private HamiltonianRegions Learning(RandomKey key, Population draws) =>
        this with
        {
            Learner = Learner?.Learning(key, draws),
        };
}
