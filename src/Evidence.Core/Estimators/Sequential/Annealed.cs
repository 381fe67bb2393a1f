namespace Evidence.Estimators;

/// <summary>
/// Annealed importance sampling (Neal, 2001): independent particles pass through many power posteriors, each gathering
/// the weight Π πₖ₊₁(θₖ)/πₖ(θₖ). Z is their mean weight. The ladder and the moves are fixed beforehand, so it is
/// unbiased.
/// </summary>
public sealed record Annealed : ChainMethod
{
    /// <summary>Kernels are fitted on a ladder whose steps keep this fraction of the effective size.</summary>
    private const double EssFraction = 0.85;

    /// <summary>
    /// The variance of the log weights at which a longer ladder gains about as much as more particles.
    /// </summary>
    private const double AimedVariance = 0.5;

    /// <summary>Keeps the autocorrelation time of a kernel that is stuck finite.</summary>
    private const double LeastDecorrelation = 1e-3;

    /// <summary>
    /// The number of power posteriors, roughly; null for enough to bring the variance of the log weights near ½.
    /// </summary>
    public int? Steps { get; init; }

    internal override MethodDescription Description =>
        new(
            "annealed",
            Families.Sequential,
            "chains that move at every power",
            "An unbiased Z from independent runs, even where chains mix slowly.",
            Families.WalkingCap
        );

    /// <summary>
    /// From ln πₖ₊₁(θₖ) − ln πₖ(θₖ) for each step k and then each particle. The first density, π₀, must be normalised.
    /// </summary>
    public static Estimate Of(double[][] logIncrements) =>
        logIncrements.Length > 0
            ? Aggregate.Mean(
                logIncrements
                    .Skip(1)
                    .Aggregate(new Series(logIncrements[0]), (logWeights, step) => logWeights.Times(step))
            )
            : throw new EvidenceException("Annealed.Of: give at least one step.");

    private protected override void Validate(Target target) => Require(Steps is null or >= 1, "at least 1 step");

    /// <summary>
    /// Cutting each step of variance v into n gives it a variance of vτ/n, where τ is the kernel's autocorrelation
    /// time.
    /// </summary>
    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        double[] powers = pilot.Powers(EssFraction);
        int coarse = powers.Length - 1;
        IMarkovKernel[] kernels = [.. Enumerable.Range(0, coarse).Select(KernelAt)];
        double times = kernels.Sum(kernel => 2 / Math.Max(kernel.Decorrelation, LeastDecorrelation) - 1);
        double wanted = Math.Ceiling(-Math.Log(EssFraction) * times / AimedVariance);
        // An eighth is kept to spare.
        long affordable = job.Remaining / (Islands.FewestLoneParticles * 9L / 8 * coarse * kernels[0].CallsPerSweep);
        int cuts = (int)Math.Max(1, Steps / coarse ?? Math.Min(wanted, affordable));

        IEnumerable<AnnealingStep> steps =
            from step in Enumerable.Range(0, coarse)
            from cut in Enumerable.Range(1, cuts)
            let power = double.Lerp(powers[step], powers[step + 1], (double)cut / cuts)
            select new AnnealingStep(pilot.Target, pilot.Path.At(power), kernels[step], Sweeps: 1);
        return Refine(pilot, job, new Islands([.. steps], 1, null), run =>
            run.Conclude(pilot, Of(run.LogIncrements), new(run.LogWeights))
        );

        IMarkovKernel KernelAt(int step) =>
            pilot.At(job.Key.Split("kernels").Split(step), (powers[step] + powers[step + 1]) / 2, Moves).Kernel;
    }
}
