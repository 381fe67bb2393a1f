namespace Evidence.Estimators;

/// <summary>
/// Laplace's approximation with the highest posterior draw as the mode, and the draws' covariance as Σ (Lewis and
/// Raftery, 1997).
/// </summary>
public sealed record LaplaceMetropolis : ChainMethod
{
    internal override MethodDescription Description =>
        new(
            "laplace-metropolis",
            Families.Deterministic,
            "continuous parameters and one peak",
            "Laplace's approximation without derivatives.",
            Families.Cap
        );

    /// <summary>From posterior draws and ln π at each.</summary>
    public static Estimate Of(Points draws, double[] logTargets) =>
        draws.Count == logTargets.Length && draws.Count > draws.Dimension
            ? Laplace.Of(Simd.Max(logTargets), Ellipsoid.Fit(draws))
            : throw new EvidenceException(
                "LaplaceMetropolis.Of: give more draws than dimensions and a log density for each, "
                    + $"not {draws.Count} and {logTargets.Length}."
            );

    private protected override void Validate(Target target) => RequireContinuous(target);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Refine(pilot, job, OnPosterior(pilot, job), run =>
            Concluded(run.Chains, Of(run.Chains.Draws.Points, run.Chains.Draws.LogTargets()), Laplace.OnePeak)
        );
}
