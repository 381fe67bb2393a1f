namespace Evidence.Estimators;

/// <summary>
/// Importance sampling: Z is the mean of π/q at draws of a normalised proposal q, where π is prior × likelihood.
/// </summary>
public sealed record Importance : PilotedMethod
{
    /// <summary>q, over the model's normal coordinates; null for the one that <see cref="Auto"/> fits.</summary>
    public Density? Proposal { get; init; }

    internal override MethodDescription Description =>
        new(
            "importance",
            Families.OneProposal,
            "a posterior that a mixture of normals fits",
            "Few calls and independent draws on a regular posterior.",
            Families.Cap
        );

    /// <summary>ln(c₁/c₂) from ln q₁ and ln q₂ at draws of q₂. It is ln Z for q₁ = π and a normalised q₂.</summary>
    public static Estimate Of(Series logTargets, double[] logProposals) =>
        Aggregate.Mean(logTargets.Over(logProposals));

    /// <summary>
    /// An estimate from independent draws, with the checks of their weights against some posterior draws.
    /// </summary>
    internal static Outcome Checked(
        Estimate estimate,
        Population draws,
        Series logWeights,
        Density proposal,
        Population posterior
    ) =>
        new(estimate, [.. Checks.Tail(logWeights), .. Checks.Coverage(logWeights, posterior, proposal)])
        {
            Draws = draws,
            Weights = Weight.FromLogs(logWeights.Values),
        };

    internal static Outcome Checked(Estimate estimate, DirectRun run, Population posterior) =>
        Checked(estimate, run.Draws, run.LogWeights(), run.Density, posterior);

    internal override MethodState Start(Job job) =>
        Proposal is null ? new Auto().FitProposal(job, MeasureFitted) : base.Start(job);

    private protected override void Validate(Target target) => RequireFit(Proposal, target);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Refine(pilot, job, new DirectRun(pilot.Target, Proposal!), run => Conclude(run, pilot.Last.Draws));

    private static Outcome Conclude(DirectRun run, Population posterior) =>
        Checked(Of(new(run.Draws.LogTargets()), run.LogDensities), run, posterior);

    /// <summary>The search for modes has been made, so its findings stand in place of a closing search.</summary>
    private static Refinement<DirectRun> MeasureFitted(FrozenProposal fitted, Job job)
    {
        DirectRun start = new(fitted.Sampler.Target, fitted.Sampler.Proposal);
        return new(
            start,
            run => Conclude(run, fitted.Posterior),
            (_, outcome, _) => new Finished(outcome.With(Closing(outcome)))
        )
        {
            Fallback = fitted.Rough,
        };

        Finding[] Closing(Outcome outcome) =>
            [
                .. fitted.Findings,
                .. AutoChecks.Walls(start.Target, outcome.Draws!, outcome.Weights!),
                .. AutoChecks.OfTempering(outcome.Estimate!.Value, fitted.Tempered),
            ];
    }
}
