namespace Evidence.Estimators;

// Importance sampling from the frozen mixture, and its repair.
internal sealed partial record MixtureRegions
{
    /// <summary>
    /// A repair costs about this fraction of the calls so far, and one that is cut off gives nothing.
    /// </summary>
    private const double RepairCost = 0.15;

    public override MethodState Measure(Job job) => Measure(Attempt.First(job, Known!, Plan));

    /// <summary>Draws afresh from the frozen proposal, and checks the draws, for as long as the policy says.</summary>
    private Refinement<Attempt> Measure(Attempt attempt) =>
        new(attempt, grown => grown.Conclude(), Repair)
        {
            IsEnough = (grown, _, job) => AutoPolicy.Decide(Diagnose(grown, job)) != NextAction.Continue,
            Fallback = attempt.Fallback,
            Name = attempt.IsAnnealed ? "annealing" : "measuring",
        };

    /// <summary>Covers the places of greatest weight, refits or anneals, and measures again from nothing.</summary>
    private MethodState Repair(Attempt attempt, Outcome outcome, Job job)
    {
        AttemptDiagnostics diagnostics = Diagnose(attempt, job);
        bool canAfford = job.Remaining > RepairCost * job.Spent;
        if (!canAfford || AutoPolicy.Decide(diagnostics) is NextAction.Continue or NextAction.Stop)
            return End();
        ProposalRepair repair = ProposalRepair.Of(attempt, job);
        // A large mode that the search had missed has clues of its own, and is a sign of more.
        if (repair.LostMass > ExpectedMass && Round + 1 < MostRounds && job.Remaining > job.Spent)
            return new AutoLoop(NextRound(job, repair.Refitted() with { Findings = [] }, last: Round + 1));
        return AutoPolicy.Decide(diagnostics with { HasNewModes = repair.Modes.Count > 0 }) switch
        {
            NextAction.Refit => Measure(attempt.Next(job, repair.Refitted(), annealingSteps: 0)),
            _ when Plan.UseProposal is null => Measure(
                attempt.Next(job, repair.Proposal, AutoPolicy.AnnealingSteps(diagnostics))
            ),
            _ => End(),
        };

        MethodState End() => Plan.UseProposal?.Invoke(FrozenProposal.Of(attempt), job) ?? new Finished(outcome);
    }

    /// <summary>A proposal that is to be used elsewhere need only pass its checks.</summary>
    private AttemptDiagnostics Diagnose(Attempt attempt, Job job) =>
        attempt.Diagnostics(Plan.UseProposal is null ? job.Tolerance : double.PositiveInfinity);
}
