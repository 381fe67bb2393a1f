using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// Running weighted sums for a mean and a covariance, owned by the stage that fills them. They are taken about a
/// point near the mean, so that a narrow sample far from the origin loses no digits.
/// </summary>
internal sealed class Moments(double[] origin)
{
    /// <summary>
    /// The first ridge, relative to each variance, where only rounding can make the matrix singular.
    /// </summary>
    private const double RoundingRidge = 1e-13;

    /// <summary>Too few points leave directions with no spread at all, which need more than a token width.</summary>
    private const double RankDeficientRidge = 0.1;

    /// <summary>Large, so that few factorisations span the whole range.</summary>
    private const double RidgeGrowth = 100.0;

    /// <summary>A matrix that is still not positive definite by now is not finite.</summary>
    private const double RidgeLimit = 1e3;

    /// <summary>Gives a constant axis a width near the rounding error of its mean.</summary>
    private const double LeastRelativeVariance = 1e-30;

    /// <summary>Points with a larger sum of squares could overflow their moments.</summary>
    public const double OverflowingSquares = 1e200;

    private readonly double[] sums = new double[origin.Length];
    private readonly double[] products = new double[origin.Length * origin.Length];
    private double squaredWeights;

    public double Mass { get; private set; }

    /// <summary>(Σ w)² / Σ w².</summary>
    public double EffectiveSize => Mass > 0 ? Mass * Mass / squaredWeights : 0;

    [MethodImpl(Simd.Hot)]
    public static Moments Of(Points points, ReadOnlySpan<double> weights)
    {
        Moments moments = new(points[weights.IndexOf(Simd.Max(weights))].ToArray());
        Tile tile = new(points.Dimension);
        Span<double> padded = stackalloc double[Tile.Size];
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            padded.Clear();
            weights.Slice(start, tile.Read(points, start)).CopyTo(padded);
            moments.Add(tile, tile, padded);
        }
        return moments;
    }

    public void Add(Tile points, Tile scratch, ReadOnlySpan<double> weights)
    {
        double mass = Simd.Sum(weights);
        if (!(mass > 0))
            return;
        Mass += mass;
        squaredWeights += Simd.Dot(weights, weights);
        points.Shift(origin, -1, scratch);
        scratch.AddMoments(weights, sums, products);
    }

    /// <summary>Adds sums taken about the same origin.</summary>
    public void Add(Moments other)
    {
        Mass += other.Mass;
        squaredWeights += other.squaredWeights;
        Simd.AddScaled(sums, 1, other.sums);
        Simd.AddScaled(products, 1, other.products);
    }

    public double[] Mean()
    {
        double[] mean = [.. origin];
        Simd.AddScaled(mean, 1 / Mass, sums);
        return mean;
    }

    /// <summary>In full, with the total weight as divisor.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Covariance()
    {
        int size = origin.Length;
        double[] covariance = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double entry = products[row * size + column] / Mass - sums[row] / Mass * (sums[column] / Mass);
                covariance[row * size + column] = entry;
                covariance[column * size + row] = entry;
            }
        }
        return covariance;
    }

    /// <summary>
    /// Widens each axis by ever larger parts of its own variance until the covariance is positive definite.
    /// </summary>
    public Ellipsoid ToWidenedEllipsoid()
    {
        double[] mean = Mean();
        double[] covariance = Covariance();
        double firstRidge = EffectiveSize > mean.Length ? RoundingRidge : RankDeficientRidge;
        for (double ridge = firstRidge; ridge < RidgeLimit; ridge *= RidgeGrowth)
        {
            if (ridge < RankDeficientRidge && Ellipsoid.Of(mean, covariance) is { } plain)
                return plain;
            for (int axis = 0; axis < mean.Length; axis++)
            {
                ref double variance = ref covariance[axis * mean.Length + axis];
                variance = Math.Max(variance * (1 + ridge), LeastRelativeVariance * (1 + mean[axis] * mean[axis]));
            }
            if (Ellipsoid.Of(mean, covariance) is { } widened)
                return widened;
        }
        throw new EvidenceException("A density cannot be fitted to points or weights that are not finite.");
    }
}
