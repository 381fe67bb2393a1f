namespace Evidence.Estimators;

/// <summary>
/// Importance sampling from one power posterior: Z = Σℓ^(1 − β) / Σℓ^(−β). It runs from naive Monte Carlo at β = 0 to
/// the harmonic mean at β = 1, and shares the faults of both.
/// </summary>
public sealed record TemperedImportance : ChainMethod
{
    /// <summary>
    /// Each step keeps this fraction of the effective size, so the ladder is fine enough to have a middle.
    /// </summary>
    private const double EssFraction = 0.9;

    /// <summary>β, above 0 and below 1; null for the power whose posterior is equally far from both ends.</summary>
    public double? Power { get; init; }

    internal override MethodDescription Description =>
        new(
            "tempered-importance",
            Families.ManyProposals,
            "a posterior not much narrower than the prior",
            "For study; stepping-stone is safer.",
            Families.WalkingCap
        );

    /// <summary>
    /// From ln ℓ at draws at that power. For a positive power it estimates Z over the prior mass of positive
    /// likelihood.
    /// </summary>
    public static Estimate Of(Series logLikelihoods, double power) =>
        VerticalImportance.Of(logLikelihoods, [.. Aggregate.Raised(logLikelihoods, power).Values]);

    private protected override void Validate(Target target) =>
        Require(Power is null or (> 0 and < 1), "a power above 0 and below 1");

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        double[] powers = pilot.Powers(EssFraction);
        double power = Power ?? (powers[powers.Length / 2 - 1] + powers[powers.Length / 2]) / 2;
        ChainRun chains = pilot.ChainsAt(job.Key.Split("chains"), power, PosteriorChains, Moves);
        return Refine(pilot, job, VerticalImportance.WithPrior(pilot, chains), run =>
            VerticalImportance.Conclude(pilot, run, logLikelihood => power * logLikelihood)
        );
    }
}
