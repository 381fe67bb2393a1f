namespace Evidence.Estimators;

/// <summary>
/// The harmonic mean of the likelihood at posterior draws. It is ruled by draws too rare to be seen, so it is nearly
/// always too high and is never called reliable.
/// </summary>
public sealed record HarmonicMean : ChainMethod
{
    internal override MethodDescription Description =>
        new(
            "harmonic-mean",
            Families.OneProposal,
            "nothing, but it is never reliable",
            "Only to see how wrong a published harmonic mean may be.",
            300_000
        );

    /// <summary>From ln ℓ at posterior draws.</summary>
    public static Estimate Of(Series logLikelihoods) => Aggregate.HarmonicMean(logLikelihoods);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Refine(pilot, job, OnPosterior(pilot, job), run =>
            Concluded(run.Chains, Of(run.Chains.Along([.. run.Chains.Draws.LogLikelihoods])), Findings.HarmonicMean)
        );
}
