using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>The posterior on one side of a valley that crosses an axis, and points from which to sample it.</summary>
internal sealed record PosteriorSide(TruncatedTarget Target, Population Starts)
{
    /// <summary>Starts differ by this fraction of the draws' own spread, so that their scores show a scale.</summary>
    private const double Jitter = 0.01;

    /// <summary>
    /// The side that holds a peak, with some axes of each draw moved to it. The draws keep their other values, in which
    /// they may lie in separate modes.
    /// </summary>
    public static PosteriorSide At(TruncatedTarget target, HalfSpace half, Points draws, double[] peak, int[] axes)
    {
        Points starts = draws.Copy();
        double[] mean = draws.Mean();
        foreach (int axis in axes)
            starts.WriteColumn(axis, 0, [.. draws.Column(axis).Select(x => peak[axis] + Jitter * (x - mean[axis]))]);
        TruncatedTarget side = target.Including(starts).Within(half);
        return new(side, side.Evaluate(starts));
    }
}
