namespace Evidence.Estimators;

/// <summary>
/// Importance sampling, second version: Z = Σρℓ / Σρ with ρ = prior/q, so that q need not be normalised. It must cover
/// the prior too.
/// </summary>
public sealed record NormalizedImportance : PilotedMethod
{
    /// <summary>
    /// q, over the model's normal coordinates; null for equal parts of the prior and a fit to the posterior.
    /// </summary>
    public Density? Proposal { get; init; }

    internal override MethodDescription Description =>
        new(
            "importance-normalized",
            Families.OneProposal,
            "a proposal that covers both prior and posterior",
            "When the proposal's constant is unknown; otherwise importance is cheaper.",
            Families.Cap
        );

    /// <summary>From ln ℓ, ln prior and ln q at draws of q.</summary>
    public static Estimate Of(Series logLikelihoods, double[] logPriors, double[] logProposals)
    {
        double[] logRatios = [.. logLikelihoods.With(logPriors).Over(logProposals).Values];
        return Aggregate.Ratio(logLikelihoods.Times(logRatios), logRatios);
    }

    private protected override void Validate(Target target) => RequireFit(Proposal, target);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Refine(
            pilot,
            job,
            new DirectRun(pilot.Target, Proposal ?? new DensityMixture((1, pilot.Path.Reference), (1, pilot.Proposal))),
            run =>
            {
                double[] logPriors = run.Draws.LogPriors();
                Estimate estimate = Of(new([.. run.Draws.LogLikelihoods]), logPriors, run.LogDensities);
                return SelfNormalized.Checked(estimate, pilot, run, logPriors);
            }
        );
}
