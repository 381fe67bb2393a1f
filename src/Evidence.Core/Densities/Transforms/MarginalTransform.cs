namespace Evidence.Densities;

/// <summary>Marginal Gaussianisation of each axis that needs it, which removes skew, edges and gaps.</summary>
internal sealed class MarginalTransform : CoordinateTransform
{
    /// <summary>A smaller rise in mean log density, over all axes, does not repay the cost at every draw.</summary>
    private const double LeastGain = 0.1;

    /// <summary>Bounds the cost of sorting each axis.</summary>
    private const int MostPoints = 4000;

    private readonly QuantileMap?[] maps;

    private MarginalTransform(QuantileMap?[] maps) => this.maps = maps;

    /// <summary>A given map of one axis.</summary>
    public static MarginalTransform Of(QuantileMap map, int axis, int dimension) =>
        new([.. Enumerable.Range(0, dimension).Select(each => each == axis ? map : null)]);

    /// <summary>Null where the axes are near enough to normal as they are.</summary>
    public static MarginalTransform? Fit(WeightedPoints sample, IScheduler scheduler)
    {
        WeightedPoints thinned = sample.Thinned(MostPoints);
        double size = Math.Min(sample.EffectiveSize, thinned.Points.Count);
        QuantileMap?[] maps = new QuantileMap?[sample.Points.Dimension];
        scheduler.Run(maps.Length, axis =>
            maps[axis] = QuantileMap.Fit(thinned.Points.Column(axis), thinned.Weights, size)
        );
        double gain = 0;
        double optimism = 0;
        foreach (QuantileMap? map in maps)
        {
            gain += map?.Gain ?? 0;
            optimism += map?.Optimism ?? 0;
        }
        return gain > LeastGain ? new(maps) { Optimism = optimism } : null;
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points results = points.Copy();
        for (int axis = 0; axis < maps.Length; axis++)
            maps[axis]?.Forward(results, axis, logJacobians);
        return results;
    }

    public override Points Inverse(Points points)
    {
        Points results = points.Copy();
        for (int axis = 0; axis < maps.Length; axis++)
            maps[axis]?.Inverse(results, axis);
        return results;
    }
}
