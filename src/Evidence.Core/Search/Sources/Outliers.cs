using System.Runtime.CompilerServices;

namespace Evidence.Search;

/// <summary>
/// Widely spread draws, ranked by how much better they are than their distance from every known mode would suggest.
/// Such a draw may lie on the foot of an unknown mode, even though its likelihood is tiny.
/// </summary>
/// <param name="Draws">The draws.</param>
/// <param name="Transform">Returns flat priors to their own scale, on which distances are measured.</param>
/// <param name="Places">The draws on that scale.</param>
/// <param name="Distances">The squared Mahalanobis distance of each from the nearest known mode.</param>
internal sealed record Outliers(Population Draws, FlatPriorTransform? Transform, Points Places, double[] Distances)
{
    /// <summary>Enough posterior draws to place its modes.</summary>
    private const int MostClustered = 4000;

    /// <summary>
    /// Even where the likelihood hardly falls with distance, the farther of two equal draws ranks first.
    /// </summary>
    private const double LeastSlope = 0.1;

    /// <summary>Stands for a squared distance that overflowed.</summary>
    private const double Farthest = 1e300;

    /// <summary>The known modes, on the scale of <see cref="Places"/>.</summary>
    private List<Ellipsoid> Modes { get; init; } = [];

    private NormalReference? Reference { get; init; }

    public static Outliers Of(Target target, Population draws, WeightedPoints posterior, Ellipsoid spread)
    {
        FlatPriorTransform? transform = FlatPriorTransform.Of(target.Model.Prior, spread);
        double[] distances = Arrays.Filled(draws.Count, double.PositiveInfinity);
        Outliers unranked = new(draws, transform, Transformed(transform, draws.Points), distances);
        WeightedPoints sample = posterior.Thinned(MostClustered);
        sample = sample with { Points = Transformed(transform, sample.Points) };
        return unranked.NearestOf(ClusterTree.Root(sample).Grow(sample).Modes().ConvertAll(leaf => leaf.Shape));
    }

    /// <summary>With distances in a reference's standard coordinates.</summary>
    public static Outliers About(NormalReference reference, Population draws)
    {
        Points standard = reference.ToStandard(draws.Points);
        double[] distances = [.. Enumerable.Range(0, draws.Count).Select(i => Simd.Dot(standard[i], standard[i]))];
        return new(draws, null, draws.Points, [.. distances.Select(square => double.MinNumber(square, Farthest))])
        {
            Reference = reference,
        };
    }

    /// <summary>Other draws, with the same modes known.</summary>
    public Outliers Among(Population draws) =>
        Reference is not null
            ? About(Reference, draws)
            : new Outliers(
                draws,
                Transform,
                Transformed(Transform, draws.Points),
                Arrays.Filled(draws.Count, double.PositiveInfinity)
            ).NearestOf(Modes);

    /// <summary>The same draws, with these modes known too.</summary>
    public Outliers Knowing(List<Ellipsoid> modes) =>
        NearestOf(
            modes.ConvertAll(mode =>
                Transform is null ? mode : Ellipsoid.Fit(Transformed(Transform, mode.SigmaPoints()))
            )
        );

    /// <summary>
    /// The draws with the lowest residuals in a regression of ln(deviance) on ln(distance), and the rest. The slope is
    /// fitted, so tails need not be normal.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public (Population Taken, Outliers Left) Take(int count, double bestLogLikelihood)
    {
        // Both are about the dimension at a posterior draw, and differences below that are noise.
        double floor = Draws.Points.Dimension + 5;
        double[] residuals = new double[Draws.Count];
        double[] logDistances = new double[Draws.Count];
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = floor + 2 * Math.Max(bestLogLikelihood - Draws.LogLikelihoods[i], 0);
            logDistances[i] = floor + double.MinNative(Distances[i], Farthest);
        }
        Simd.Log(residuals, residuals);
        Simd.Log(logDistances, logDistances);
        double meanProduct = Simd.Dot(residuals, logDistances) / residuals.Length;
        double covariance = meanProduct - Statistics.Mean(residuals) * Statistics.Mean(logDistances);
        double slope = covariance / Statistics.Variance(logDistances);
        Simd.AddScaled(residuals, -(slope > LeastSlope ? slope : LeastSlope), logDistances);

        int[] order = Arrays.Order(residuals);
        count = Math.Min(count, order.Length);
        ReadOnlySpan<int> rest = order.AsSpan(count);
        Outliers left = new(Draws.Pick(rest), Transform, Places.Pick(rest), Arrays.Pick(Distances, rest))
        {
            Modes = Modes,
            Reference = Reference,
        };
        return (Draws.Pick(order.AsSpan(0, count)), left);
    }

    private static Points Transformed(FlatPriorTransform? transform, Points points) =>
        transform?.Forward(points, new double[points.Count]) ?? points;

    [MethodImpl(Simd.Hot)]
    private Outliers NearestOf(List<Ellipsoid> modes)
    {
        double[] nearest = [.. Distances];
        foreach (Ellipsoid mode in modes)
        {
            double[] squares = mode.SquaredDistances(Places);
            for (int i = 0; i < nearest.Length; i++)
                nearest[i] = double.MinNative(nearest[i], squares[i]);
        }
        return this with { Distances = nearest, Modes = [.. Modes, .. modes] };
    }
}
