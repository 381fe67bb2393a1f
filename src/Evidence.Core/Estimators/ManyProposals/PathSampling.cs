namespace Evidence.Estimators;

/// <summary>
/// Path sampling (Gelman and Meng, 1998): ln Z is the mean of U/p(β), where β is drawn from a density p, θ from the
/// path at β, and U = ∂ ln π(θ, β)/∂β. There is no quadrature, and so no bias from it.
/// </summary>
public sealed record PathSampling : LadderMethod
{
    /// <summary>
    /// p, a density on (0, 1) such as <c>Prior.Beta(0.25, 1)</c>; null for one that gives each step of the ladder the
    /// same mass.
    /// </summary>
    public Prior? PowerDensity { get; init; }

    internal override MethodDescription Description =>
        new(
            "path",
            Families.ManyProposals,
            "chains that mix, and a finite prior variance of ln ℓ",
            "Thermodynamic integration without a grid of powers.",
            Families.WalkingCap
        );

    private protected override double EssFraction => 0.85;

    /// <summary>
    /// ln(c₁/c₂) from U and ln p(β) at each draw. On the geometric path U = ln(q₁/q₂), which from the prior is ln ℓ.
    /// </summary>
    public static Estimate Of(Series slopes, double[] logPowerDensities)
    {
        ReadOnlySpan<double> logDensities = slopes.With(logPowerDensities).Values;
        double[] ratios = new double[slopes.Count];
        for (int i = 0; i < ratios.Length; i++)
            ratios[i] = slopes.Values[i] * Math.Exp(-logDensities[i]);
        Series terms = slopes.With(ratios);
        return Aggregate.Sum(Statistics.Mean(terms.Values), terms);
    }

    private protected override void Validate(Target target) =>
        Require(
            PowerDensity is not { } density
                || (
                    !density.Family.IsDiscrete
                    && density.FromNormal(-8) is >= 0 and < 1e-3
                    && density.FromNormal(8) is > 0.999 and <= 1
                ),
            "a continuous density for the power that runs from 0 to 1"
        );

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Refine(pilot, job, PathRun.Start(job.Key.Split("path"), pilot, PowersFor(pilot), PowerDensity, Moves), run =>
            run.Conclude()
        );
}
