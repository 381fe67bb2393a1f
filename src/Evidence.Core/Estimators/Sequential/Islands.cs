namespace Evidence.Estimators;

/// <summary>
/// Independent groups of particles that are annealed from the prior through steps fixed beforehand, so that each
/// island's mean weight is unbiased for Z (Vergé, Dubarry, Del Moral and Moulines, 2015).
/// </summary>
/// <param name="Steps">The distributions after the prior. The last is the posterior.</param>
/// <param name="Size">The particles on an island.</param>
/// <param name="Resampler">How they are resampled; null for never.</param>
internal sealed record Islands(AnnealingStep[] Steps, int Size, Resampler? Resampler) : IGrowing<Islands>
{
    /// <summary>
    /// The islands wanted before their spread is trusted as an error. Lone particles are more skewed.
    /// </summary>
    public const int FewestIslands = 100,
        FewestLoneParticles = 400;

    /// <summary>
    /// A short ladder moves particles little, so a narrow peak is met only by many draws of the prior.
    /// </summary>
    private const int FewestCalls = 10_000;

    public Population Draws { get; private init; } = new(new(0, Steps[0].Target.Dimension), []);

    public double[] LogWeights { get; private init; } = [];

    /// <summary>Without resampling, ln of the factor that each step gave each particle.</summary>
    public double[][] LogIncrements { get; private init; } = [.. Steps.Select(_ => Array.Empty<double>())];

    public long LeastCalls => 4 * CallsEach;

    public long FirstCalls =>
        Math.Max(Size == 1 ? FewestLoneParticles : FewestIslands, FewestCalls / CallsEach) * CallsEach;

    public long Stored => Draws.Points.Values.Length + (long)Steps.Length * LogIncrements[0].Length;

    private long CallsEach => Size * CallsPerParticle(Steps);

    public static long CallsPerParticle(AnnealingStep[] steps) =>
        steps.Sum(step => step.Calls) + steps.DistinctBy(step => step.Target.Target).Count();

    public Islands Grow(RandomKey key, long calls)
    {
        TruncatedTarget target = Steps[0].Target;
        GeometricPath path = GeometricPath.FromPrior(target.Dimension);
        Population prior = target.Draw(key.Split("prior"), path.Reference, (int)(calls / CallsEach) * Size);
        Particles particles = new(new ChainStates(target, path.At(0), prior));
        double[][] logIncrements = [.. LogIncrements];
        foreach ((int step, Particles after) in Annealing.Run(key, particles, Steps, Resampler).Index())
        {
            particles = after;
            if (Resampler is null)
                logIncrements[step] = [.. logIncrements[step], .. after.LogIncrements];
        }
        return this with
        {
            Draws = Population.Concat(Draws, particles.States.Draws),
            LogWeights = [.. LogWeights, .. particles.LogWeights],
            LogIncrements = logIncrements,
        };
    }

    /// <summary>The outcome, given the estimate and ln of each island's own.</summary>
    public Outcome Conclude(Pilot pilot, Estimate estimate, Series islands) =>
        new(estimate, Checks.Tail(islands))
        {
            Draws = Draws,
            Weights = new(LogWeights),
            Curves = [Curves.Tempering(pilot)],
        };
}
