namespace Evidence.Models;

/// <summary>
/// The quantiles of a prior on an even grid of normal coordinates, each computed when first needed. Between them, a
/// cubic Hermite interpolant is so close that Newton's method seldom takes a step.
/// </summary>
/// <param name="prior">A continuous prior of one number, whose own map is slow.</param>
internal sealed class QuantileGrid(Prior prior)
{
    /// <summary>The grid ends this far from zero. Two draws in 10⁹ lie beyond.</summary>
    public const double Extent = 6;

    /// <summary>The interpolant's error is about Step⁴/384 of the map's fourth derivative: near rounding.</summary>
    private const double Step = 1.0 / 256;

    /// <summary>Threads may fill one place twice, with the same numbers.</summary>
    private readonly Knot?[] knots = new Knot?[(int)(2 * Extent / Step) + 2];

    /// <summary>A first guess at the value with this coordinate, and the knots' values on either side.</summary>
    public (double Guess, double Low, double High) Bracket(double normal)
    {
        double place = (normal + Extent) / Step;
        int cell = (int)place;
        (Knot low, Knot high) = (KnotAt(cell), KnotAt(cell + 1));
        double t = place - cell;
        double rise = high.Value - low.Value;
        double bend = (1 - t) * (Step * low.Slope - rise) - t * (Step * high.Slope - rise);
        double guess = low.Value + t * (rise + (1 - t) * bend);

        // Across a gap in the support, a slope is infinite or the cubic overshoots.
        return (guess >= low.Value && guess <= high.Value ? guess : low.Value, low.Value, high.Value);
    }

    private Knot KnotAt(int index)
    {
        if (knots[index] is { } known)
            return known;
        double normal = index * Step - Extent;
        double value = prior.FromNormal(normal);
        return knots[index] = new(value, prior.MapSlope(normal, value));
    }

    private sealed record Knot(double Value, double Slope);
}
