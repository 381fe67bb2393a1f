namespace Evidence.Differentiation;

/// <summary>Partial derivatives of a function whose code is not known.</summary>
internal static class Differences
{
    /// <summary>
    /// About the cube root of the rounding error, which balances it with that of a central difference.
    /// </summary>
    private const double Step = 1e-5;

    /// <summary>
    /// Below this size a number is taken to be passing through zero, rather than to be a small scale.
    /// </summary>
    private const double LeastSize = 1e-2;

    /// <summary>
    /// A central difference. If the step leaves the function's domain, as it may from a small positive argument, it is
    /// taken again in proportion to the argument.
    /// </summary>
    public static double Partial(Func<ReadOnlySpan<double>, double> function, ReadOnlySpan<double> point, int axis)
    {
        double size = Math.Abs(point[axis]),
            slope = Central(function, point, axis, Step * Math.Max(size, LeastSize));
        return double.IsFinite(slope) ? slope : Central(function, point, axis, Step * size);
    }

    private static double Central(
        Func<ReadOnlySpan<double>, double> function,
        ReadOnlySpan<double> point,
        int axis,
        double step
    )
    {
        Span<double> moved = stackalloc double[point.Length];
        point.CopyTo(moved);
        moved[axis] = point[axis] + step;
        double above = function(moved);
        moved[axis] = point[axis] - step;
        return (above - function(moved)) / (2 * step);
    }
}
