namespace Evidence.Estimators;

// Chains for a model with no gradient, steered by a surrogate's. Acceptance still uses the likelihood.
internal sealed partial record HamiltonianRegions
{
    /// <summary>What learns the gradient from the chains' draws; null if the model has its own.</summary>
    private LearntGradient? Learner { get; init; }

    /// <summary>Draws of all that a mixture's search had found, which take the place of more climbs.</summary>
    private Points? Proposed { get; init; }

    /// <summary>One region, from a mixture that has been searched and the surrogate that it learnt.</summary>
    public static HamiltonianRegions From(RandomKey key, AutoPlan plan, FittedProposal searched, Surrogate rough)
    {
        int chains = WarmUp.ChainsFor(plan.Effort);
        return new(plan, WarmUp: null)
        {
            Learner = LearntGradient.From(key.Split(0), rough, searched, chains),
            Proposed = searched.Sampler.Proposal.Draw(key.Split(1), chains),
            Record = searched.Searched,
            Notes = searched.Findings,
            LastAttempt = searched.Unmeasured(),
        };
    }

    public override Job Steered(Job job) =>
        Learner is null ? base.Steered(job) : job with { Target = job.Target.SteeredBy(Learner.Surrogate) };

    private HamiltonianRegions With(LearntGradient learner) =>
        this with
        {
            Learner = learner,
            Parts = learner.IsDone ? [Region.Of(learner.Chains)] : [],
        };
}
