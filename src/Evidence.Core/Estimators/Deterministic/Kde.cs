namespace Evidence.Estimators;

/// <summary>
/// The candidate's formula with a kernel density estimate: Z ≈ the mean of π/P̂ at some points. Smoothing biases P̂ by
/// an unknown amount.
/// </summary>
public sealed record Kde : ChainMethod
{
    private const int Candidates = 64;

    /// <summary>Beyond this, the kernels' bias swamps the estimate.</summary>
    private const int MostDimensions = 10;

    /// <summary>The kernel's width over that of a mode; null for Scott's rule.</summary>
    public double? Bandwidth { get; init; }

    internal override MethodDescription Description =>
        new(
            "kde",
            Families.Deterministic,
            $"continuous parameters, and at most {MostDimensions} of them",
            "A rough figure in one or two dimensions.",
            Families.Cap
        );

    /// <summary>From ln π and ln of an estimate of the posterior density, at any points.</summary>
    public static Estimate Of(double[] logTargets, double[] logPosteriors) =>
        new(Importance.Of(new(logTargets), logPosteriors).LogValue, null);

    private protected override void Validate(Target target)
    {
        RequireFewContinuous(target, MostDimensions);
        Require(Bandwidth is null or (> 0 and < double.PositiveInfinity), "a positive bandwidth");
    }

    /// <summary>
    /// The points are spread through the higher half of the pilot's draws, where smoothing changes the density least in
    /// proportion.
    /// </summary>
    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        int[] order = Arrays.Order(pilot.Last.Draws.LogTargets());
        Population points = pilot.Last.Draws.Pick([
            .. Enumerable.Range(0, Candidates).Select(i => order[^(1 + i * order.Length / (2 * Candidates))]),
        ]);
        return Refine(pilot, job, OnPosterior(pilot, job), run =>
        {
            Points centres = run.Chains.Draws.Points;
            KernelDensity posterior = new(
                centres,
                Shapes.WithinModes(pilot).Scaled(Bandwidth ?? Math.Pow(centres.Count, -1.0 / (centres.Dimension + 4)))
            );
            return Concluded(
                run.Chains,
                Of(points.LogTargets(), posterior.LogAt(points.Points)),
                Findings.Approximation("A kernel density estimate is biased")
            );
        });
    }
}
