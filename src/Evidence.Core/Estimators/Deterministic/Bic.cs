namespace Evidence.Estimators;

/// <summary>
/// Schwarz's approximation: ln Z ≈ −BIC/2 = ln ℓ at its maximum − (k/2) ln n. It ignores the prior, and its error does
/// not shrink as n grows.
/// </summary>
public sealed record Bic : Method
{
    /// <summary>n; null for the model's own count of likelihood terms.</summary>
    public int? Observations { get; init; }

    internal override MethodDescription Description =>
        new(
            "bic",
            Families.Deterministic,
            "continuous parameters and a count of observations",
            "To compare with published BIC values.",
            Families.Cap
        );

    /// <summary>From the largest ln ℓ, k and n.</summary>
    public static Estimate Of(double bestLogLikelihood, int parameters, int observations) =>
        new(-InformationCriteria.Bic(bestLogLikelihood, parameters, observations) / 2, null);

    internal override MethodState Start(Job job)
    {
        RequireContinuous(job.Target);
        Model model = job.Target.Model;
        int observations = Observations ?? model.Likelihood.Selection?.Length ?? model.Likelihood.Count;
        Require(
            observations >= 1,
            "the number of observations. Write the likelihood as .LogLikelihood(count, (p, i) => ...), "
                + $"or use {OptionName.Laplace}"
        );
        return new Next("climbing", job => new Finished(Climb(job)));

        Outcome Climb(Job job) =>
            Newton.Maximise(job.Key.Split("ascent"), Objective.LogLikelihood(new(job.Target)), job.Remaining)
                is { } best
                ? new(
                    Of(best.Value, job.Target.Dimension, observations),
                    [Findings.Approximation("BIC ignores the prior")]
                )
                : new(null, []);
    }
}
