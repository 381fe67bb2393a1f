namespace Evidence.Structure;

/// <summary>Draws of latent values given the outer ones, a row for each point.</summary>
/// <param name="Values">The latent values.</param>
/// <param name="LogWeights">
/// ln p(y, u | θ)/(q(u | θ) m(θ)), for the density q that they came from and the integral m. The weight has mean 1 if m
/// is exact, and is then constant if q is too (Chib, 1995).
/// </param>
internal sealed record LatentDraws(Points Values, double[] LogWeights);

/// <summary>The integral over some latent values, as a function of the outer ones.</summary>
internal abstract class Integral(Integrand integrand, int[] latent)
{
    public int[] Latent => latent;

    public int[] Outer { get; } = integrand.Outer(latent);

    /// <summary>The rough cost of the integral at a point, in multiplications.</summary>
    public abstract double Cost { get; }

    /// <summary>The same for all the draws that correct it.</summary>
    public virtual double CostOfCorrection => 0;

    /// <summary>The graph of an integral that is exact; null for any other.</summary>
    public virtual TracedLikelihood? Exact => null;

    /// <summary>The part of the squared tolerance that is kept for its correction.</summary>
    public virtual double ShareOfVariance => 0;

    /// <summary>ln of the integral at each point. A point gives the same bits in any batch.</summary>
    public abstract double[] LogValues(Points outer);

    public abstract LatentDraws Draw(RandomKey key, Points outer, IScheduler scheduler);

    /// <summary>The same integral with draws that suit these points; null if none would.</summary>
    public virtual Integral? Tuned(RandomKey key, Points outer, IScheduler scheduler) => this;

    /// <summary>The same with dearer draws, whose weights are more even; null if there are none.</summary>
    public virtual Integral? Refined() => null;
}
