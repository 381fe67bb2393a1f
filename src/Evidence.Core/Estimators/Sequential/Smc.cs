namespace Evidence.Estimators;

/// <summary>
/// Sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006): annealing in which particles are resampled when their
/// weights grow uneven. The error comes from the spread of many small independent runs on a sequence fixed beforehand.
/// </summary>
public sealed record Smc : ChainMethod
{
    /// <summary>
    /// The fraction of the effective size that each step keeps, so that an island is resampled every step or two.
    /// </summary>
    private const double EssFraction = 0.8;

    /// <summary>
    /// Islands are small, so that there are many to show the error, but large enough to gain by resampling.
    /// </summary>
    private const int FewestParticles = 4,
        MostParticles = 32;

    /// <summary>The particles of each run; null for 32, or fewer if calls are short.</summary>
    public int? Particles { get; init; }

    /// <summary>
    /// A run is resampled when its effective size is at most this share of its particles: 0 never, 1 always.
    /// </summary>
    public double ResamplingShare { get; init; } = 0.7;

    /// <summary>How that effective size is measured.</summary>
    public EffectiveSizeKind EffectiveSize { get; init; }

    /// <summary>
    /// Bring in the observations a few at a time, in place of raising a power. The model must give its likelihood in
    /// terms.
    /// </summary>
    public bool DataTempering { get; init; }

    internal override MethodDescription Description =>
        new(
            "smc",
            Families.Sequential,
            "chains that move at every power",
            "As annealed, with resampling in place of many small steps.",
            Families.WalkingCap
        );

    /// <summary>
    /// The first estimator: the mean of the last weights. It holds if every resampling gave each particle the mean
    /// weight.
    /// </summary>
    public static Estimate Of(double[] logWeights) => new(Naive.Of(logWeights).LogValue, null);

    /// <summary>
    /// The second estimator, Π Σ w̄γ, from ln w before each step and ln γ, the factor that the step applies. It holds
    /// after any resampling.
    /// </summary>
    public static Estimate OfIncrements(double[][] logWeightsBefore, double[][] logIncrements) =>
        logWeightsBefore.Length == logIncrements.Length
            ? new(
                logWeightsBefore
                    .Zip(logIncrements, (before, step) =>
                        Aggregate.Ratio(new Series(before).Times(step), before).LogValue
                    )
                    .Sum(),
                null
            )
            : throw new EvidenceException(
                $"Smc.OfIncrements: there are weights for {logWeightsBefore.Length} steps, "
                    + $"but increments for {logIncrements.Length}."
            );

    /// <summary>
    /// ln γ = ln[πₖ(θₖ) B(θₖ₋₁|θₖ) / πₖ₋₁(θₖ₋₁) F(θₖ|θₖ₋₁)] for each particle, for any forward kernel F and normalised
    /// backward kernel B.
    /// </summary>
    public static double[] LogIncrements(
        double[] logTargets,
        double[] logBackward,
        double[] logEarlierTargets,
        double[] logForward
    ) => [.. new Series(logTargets).Times(logBackward).Over(logEarlierTargets).Over(logForward).Values];

    internal static double SizeOf(double[] logWeights, EffectiveSizeKind kind) =>
        kind == EffectiveSizeKind.Largest
            ? 1 / Simd.Max(LogSpace.Normalize(logWeights))
            : new Weights(logWeights).EffectiveSize();

    internal bool IsResampled(double[] logWeights) =>
        SizeOf(logWeights, EffectiveSize) <= ResamplingShare * logWeights.Length * (1 + 1e-12);

    private protected override void Validate(Target target)
    {
        Require(Particles is null or >= 2, "at least 2 particles");
        Require(ResamplingShare is >= 0 and <= 1, "a resampling share from 0 to 1");
        Require(
            !DataTempering || target.Model.Likelihood is { Term: not null, Count: > 0 },
            "a term for each observation to temper by data. "
                + "Write the likelihood as .LogLikelihood(count, (p, i) => ...), or temper by powers"
        );
    }

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        RandomKey key = job.Key.Split("kernels");
        (AnnealingStep[] steps, long spent) = DataTempering
            ? DataSchedule.Of(key, pilot, Moves, job.Remaining / 4)
            : (ByPowers(key, pilot), 0);
        steps = Array.ConvertAll(steps, step => step with { Sweeps = (step.Kernel.MixingTime() + 1) / 2 });
        // A fifth is kept to spare.
        long affordable = (job.Remaining - spent) / (Islands.FewestIslands * 6 / 5 * Islands.CallsPerParticle(steps));
        int size = Particles ?? (int)Math.Clamp(affordable, FewestParticles, MostParticles);
        return Refine(pilot, job, new Islands(steps, size, Resampling.InIslands(size, IsResampled)), Conclude);

        Outcome Conclude(Islands run)
        {
            Series islands = new([.. run.LogWeights.Chunk(size).Select(island => Of(island).LogValue)]);
            return run.Conclude(pilot, Aggregate.Mean(islands), islands);
        }
    }

    private AnnealingStep[] ByPowers(RandomKey key, Pilot pilot) =>
        [
            .. pilot
                .Powers(EssFraction)
                .Skip(1)
                .Select(
                    (power, step) =>
                        new AnnealingStep(
                            pilot.Target,
                            pilot.Path.At(power),
                            pilot.At(key.Split(step), power, Moves).Kernel,
                            Sweeps: 1
                        )
                ),
        ];
}

/// <summary>The measures of how many equally weighted draws some weighted ones are worth.</summary>
public enum EffectiveSizeKind
{
    /// <summary>1 / Σ share².</summary>
    Squares,

    /// <summary>1 / the largest share, which is never more.</summary>
    Largest,
}
