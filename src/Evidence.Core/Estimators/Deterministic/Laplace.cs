namespace Evidence.Estimators;

/// <summary>
/// Laplace's approximation: Z ≈ π(mode) × (2π)^(d/2) |Σ|^½, where Σ is minus the inverse Hessian of ln π. It is taken
/// in the model's normal coordinates, so a mode never lies on a bound.
/// </summary>
public sealed record Laplace : Method
{
    /// <summary>The caveat of this method, however the peak is found.</summary>
    internal static Finding OnePeak =>
        Findings.Approximation("Laplace's method takes the posterior to be one normal peak");

    internal override MethodDescription Description =>
        new(
            "laplace",
            Families.Deterministic,
            "continuous parameters and one smooth peak",
            "A quick approximation when there are many data.",
            Families.Cap
        );

    /// <summary>From ln π at its mode, and Σ.</summary>
    public static Estimate Of(double logTargetAtMode, double[,] covariance) =>
        Of(logTargetAtMode, Shapes.Of(covariance, "Laplace.Of"));

    internal static Estimate Of(double logTargetAtMode, Ellipsoid shape) =>
        new(logTargetAtMode + shape.Dimension * StandardNormal.LogConstant + shape.LogRootDeterminant, null);

    internal override MethodState Start(Job job)
    {
        RequireContinuous(job.Target);
        return new Next("climbing", job => new Finished(Climb(job)));
    }

    private static Outcome Climb(Job job)
    {
        Objective objective = Objective.LogPosterior(new(job.Target));
        if (Newton.Maximise(job.Key.Split("ascent"), objective, job.Remaining) is not { } mode)
            return new(null, []);
        return mode.Covariance is not null && Ellipsoid.Of(mode.Point, mode.Covariance) is { } shape
            ? new(Of(mode.Value, shape), [OnePeak])
            : new(null, [Findings.NoSmoothPeak]);
    }
}
