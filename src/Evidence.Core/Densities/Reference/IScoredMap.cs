namespace Evidence.Densities;

/// <summary>A smooth one-to-one map from coordinates y to x, through which scores can be carried either way.</summary>
internal interface IScoredMap
{
    /// <summary>x at each y, and ln |∂x/∂y|.</summary>
    (Points Points, double[] LogJacobians) Forward(Points points, IScheduler scheduler);

    /// <summary>y at each x, and ln |∂x/∂y|.</summary>
    (Points Points, double[] LogJacobians) Inverse(Points points, IScheduler scheduler);

    /// <summary>The scores of a density over y at these y, from those of the same density over x.</summary>
    Points Pullback(Points standardised, Points scores, IScheduler scheduler);

    /// <summary>The scores of a density over x at these x, from those of the same density over y.</summary>
    Points PullbackInverse(Points normal, Points scores, IScheduler scheduler);
}
