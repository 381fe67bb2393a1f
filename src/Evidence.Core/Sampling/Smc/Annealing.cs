namespace Evidence.Sampling;

/// <summary>One distribution of a sequence, and the moves that particles make there.</summary>
internal sealed record AnnealingStep(
    TruncatedTarget Target,
    Distribution Distribution,
    IMarkovKernel Kernel,
    int Sweeps
)
{
    public long Calls => (long)Sweeps * Kernel.CallsPerSweep;
}

/// <summary>
/// Annealed importance sampling (Neal, 2001) through distributions and kernels that are fixed beforehand. With a
/// resampler it is an SMC sampler. Either way the mean weight is unbiased.
/// </summary>
internal static class Annealing
{
    /// <summary>The particles after each step.</summary>
    public static IEnumerable<Particles> Run(
        RandomKey key,
        Particles particles,
        IEnumerable<AnnealingStep> steps,
        Resampler? resampler = null
    )
    {
        foreach ((int index, AnnealingStep step) in steps.Index())
        {
            particles = particles.Reweighted(step.Target, step.Distribution);
            if (resampler is not null)
                particles = particles.Resampled(key.Split(index).Split(0), resampler);
            particles = particles.Moved(key.Split(index).Split(1), step.Kernel, step.Sweeps);
            yield return particles;
        }
    }
}
