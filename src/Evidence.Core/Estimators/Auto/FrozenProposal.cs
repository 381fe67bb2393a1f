namespace Evidence.Estimators;

/// <summary>A proposal that the default method has fitted, as plain importance sampling takes it over.</summary>
/// <param name="Sampler">The proposal and its target.</param>
/// <param name="Posterior">Posterior draws, which show what it fails to cover.</param>
/// <param name="Rough">The outcome of a run that ends before any measurement.</param>
internal sealed record FrozenProposal(ImportanceSampler Sampler, Population Posterior, Outcome Rough)
{
    /// <summary>The draws that try a reference as a proposal. They are enough for a Pareto fit.</summary>
    private const int TrialDraws = 1000;

    /// <summary>What the search for modes could not settle.</summary>
    public Finding[] Findings { get; init; } = [];

    /// <summary>Each tempering run's own estimate.</summary>
    public Estimate[] Tempered { get; init; } = [];

    public static FrozenProposal Of(Attempt attempt) =>
        new(attempt.Sampler, (attempt.HeldOut ?? attempt.Proposal.Sample).Draws, attempt.Proposal.Unmeasured())
        {
            Findings = attempt.Proposal.Findings,
            Tempered = attempt.Proposal.Estimates,
        };

    /// <summary>Whether a trial's weights are even enough, with a light tail, to do without annealing.</summary>
    public bool PassesTrial(RandomKey key)
    {
        WeightedDraws trial = Sampler.Draw(key, TrialDraws);
        return trial.Weights.EffectiveSize() >= 2 * AutoPolicy.PoorEfficiency * TrialDraws
            && Checks.Tail(new Series(trial.LogWeights)).Length == 0;
    }
}
