namespace Evidence.Densities;

/// <summary>A centre and a covariance L Lᵀ: the shape of a normal or Student density.</summary>
internal sealed class Ellipsoid
{
    private readonly double[] mean;
    private readonly double[] factor;
    private readonly double[] inverse;

    /// <summary>Takes over both arrays; <paramref name="factor"/> is L.</summary>
    public Ellipsoid(double[] mean, double[] factor)
    {
        this.mean = mean;
        this.factor = factor;
        inverse = Triangular.Invert(factor, Dimension);
        for (int axis = 0; axis < Dimension; axis++)
            LogRootDeterminant += Math.Log(factor[axis * Dimension + axis]);
    }

    public int Dimension => mean.Length;

    public ReadOnlySpan<double> Mean => mean;

    /// <summary>L, row after row.</summary>
    public ReadOnlySpan<double> Factor => factor;

    /// <summary>L⁻¹, row after row.</summary>
    public ReadOnlySpan<double> Inverse => inverse;

    /// <summary>ln √det of the covariance, which is ln det L.</summary>
    public double LogRootDeterminant { get; }

    /// <summary>Null unless the covariance is positive definite.</summary>
    public static Ellipsoid? Of(double[] mean, ReadOnlySpan<double> covariance) =>
        Triangular.Cholesky(covariance, mean.Length) is { } factor ? new(mean, factor) : null;

    /// <summary>
    /// The mean and covariance of points, equally weighted unless weights are given. A singular covariance is widened
    /// until it is not.
    /// </summary>
    public static Ellipsoid Fit(Points points, double[]? weights = null) =>
        Moments.Of(points, weights ?? Arrays.Filled(points.Count, 1)).ToWidenedEllipsoid();

    public double[] Covariance() => Triangular.Square(factor, Dimension);

    public Ellipsoid Scaled(double scale)
    {
        double[] scaled = new double[factor.Length];
        Simd.AddScaled(scaled, scale, factor);
        return new(mean, scaled);
    }

    public Ellipsoid MovedTo(ReadOnlySpan<double> centre) => new(centre.ToArray(), factor);

    /// <summary>The same, but for one axis that is given a law of its own, independent of the rest.</summary>
    public Ellipsoid? WithIndependent(int axis, double axisMean, double variance)
    {
        double[] centre = [.. mean];
        double[] covariance = Covariance();
        for (int other = 0; other < Dimension; other++)
            covariance[axis * Dimension + other] = covariance[other * Dimension + axis] = 0;
        covariance[axis * Dimension + axis] = variance;
        centre[axis] = axisMean;
        return Of(centre, covariance);
    }

    /// <summary>A pair of points on each whitened axis, which together have this mean and covariance.</summary>
    public Points SigmaPoints()
    {
        Points normals = new(2 * Dimension, Dimension);
        for (int i = 0; i < normals.Count; i++)
            normals.Row(i)[i / 2] = (i % 2 == 0 ? 1 : -1) * Math.Sqrt(Dimension);
        return Unwhiten(normals);
    }

    /// <summary>L⁻¹ (x − mean) for each point.</summary>
    public Points Whiten(Points points) => ByTiles(points, tile =>
        {
            tile.Shift(mean, -1, tile);
            tile.Multiply(inverse);
        });

    /// <summary>mean + L z for each point.</summary>
    public Points Unwhiten(Points normals) => ByTiles(normals, tile =>
        {
            tile.Multiply(factor);
            tile.Shift(mean, 1, tile);
        });

    /// <summary>L z for each point: a step of this shape.</summary>
    public Points Steps(Points normals) => ByTiles(normals, tile => tile.Multiply(factor));

    /// <summary>The squared Mahalanobis distance of each point.</summary>
    public double[] SquaredDistances(Points points)
    {
        double[] results = new double[points.Count];
        Span<double> lengths = stackalloc double[Tile.Size];
        Tile tile = new(Dimension);
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            int count = tile.Read(points, start);
            SquaredDistances(tile, tile, lengths);
            lengths[..count].CopyTo(results.AsSpan(start));
        }
        return results;
    }

    public void SquaredDistances(Tile points, Tile scratch, Span<double> results)
    {
        points.Shift(mean, -1, scratch);
        scratch.Multiply(inverse);
        scratch.SquaredLengths(results);
    }

    private Points ByTiles(Points points, Action<Tile> change)
    {
        Points results = new(points.Count, Dimension);
        Tile tile = new(Dimension);
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            tile.Read(points, start);
            change(tile);
            tile.Write(results, start);
        }
        return results;
    }
}
