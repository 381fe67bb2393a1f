namespace Evidence.Estimators;

/// <summary>The bounds of supplied columns, which fix the Jacobians that a density like Stan's lp__ holds.</summary>
internal static class ColumnBounds
{
    /// <summary>Values within this many standard deviations of a bound would cross it if they could.</summary>
    private const double CrowdingSpreads = 4;

    /// <summary>
    /// Values that crowd towards 0 or 1 without crossing it are probably bounded there, and so is a scale.
    /// </summary>
    public static BoundsTransform Guess(string name, double[] values)
    {
        double mean = Statistics.Mean(values),
            near = CrowdingSpreads * Math.Sqrt(Statistics.Variance(values));
        bool isScale = name.ToLowerInvariant()
            .Split('_', '.', '[')
            .Any(word => word is "sigma" or "sigma2" or "tau" or "sd" or "scale" or "variance" or "precision");
        if (!Array.TrueForAll(values, value => value >= 0))
            return BoundsTransform.None;
        if (!isScale && Array.TrueForAll(values, value => value <= 1) && Math.Min(mean, 1 - mean) < near)
            return new(0, 1);
        return isScale || mean < near ? new(0, double.PositiveInfinity) : BoundsTransform.None;
    }

    public static void RequireInside(SuppliedDraws draws, BoundsTransform[] bounds, string[] names)
    {
        foreach (Points points in draws.Blocks())
        foreach (int axis in Arrays.Where(bounds.Length, axis => bounds[axis] != BoundsTransform.None))
        {
            BoundsTransform bound = bounds[axis];
            int outside = Array.FindIndex(points.Column(axis), value => value < bound.Low || value > bound.High);
            if (outside >= 0)
                throw new EvidenceException(
                    $"A draw of \"{names[axis]}\" is {Format.Number(points[outside][axis])}, "
                        + $"outside the bounds given for it, {bound.Interval()}."
                );
        }
    }

    /// <summary>The draws with their density over the values, in place of the unconstrained coordinates.</summary>
    public static SuppliedDraws WithoutJacobians(SuppliedDraws draws, BoundsTransform[] bounds)
    {
        if (Array.TrueForAll(bounds, bound => bound == BoundsTransform.None))
            return draws;
        double[] logJacobians = draws.Map(points => BoundsTransform.LogJacobians(bounds, points));
        Series constrained = new Series(draws.LogDensities).Over(logJacobians);
        // A value that was rounded onto its bound has lost its Jacobian. Any finite density serves, since the auxiliary
        // density stops short of it.
        Series finite = constrained.Select(value => double.IsFinite(value) ? value : draws.LogDensities[0]);
        return draws with { LogDensities = [.. finite.Values] };
    }

    /// <summary>name=low:high, for each column that has a bound.</summary>
    public static string[] Describe(BoundsTransform[] bounds, string[] names) =>
        Array.ConvertAll(Arrays.Where(names.Length, axis => bounds[axis] != BoundsTransform.None), axis =>
            $"{names[axis]}={bounds[axis].Interval()}"
        );
}
