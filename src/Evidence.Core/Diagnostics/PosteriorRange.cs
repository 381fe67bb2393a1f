namespace Evidence.Diagnostics;

/// <summary>A box in normal coordinates, outside which a posterior has no mass to speak of.</summary>
internal sealed class PosteriorRange((double Low, double High)[] axes)
{
    /// <summary>
    /// The box reaches this much farther from the median than these quantiles, or 4.1 sd for a normal. So a posterior
    /// that is cut off while it still has mass includes the points just beyond the cut.
    /// </summary>
    private const double Tail = 5e-4,
        Stretch = 1.25;

    /// <summary>Without draws, a posterior is taken to be no wider than the prior.</summary>
    private const double PriorHalfWidth = 4;

    public static PosteriorRange Of(Points draws, double[] weights) =>
        new([
            .. from column in draws.Columns()
            let at = Statistics.Quantiles(column, weights, Tail, 0.5, 1 - Tail)
            select (at[1] + Stretch * (at[0] - at[1]), at[1] + Stretch * (at[2] - at[1])),
        ]);

    public static PosteriorRange Around(ReadOnlySpan<double> mode) =>
        new(Array.ConvertAll(mode.ToArray(), centre => (centre - PriorHalfWidth, centre + PriorHalfWidth)));

    public bool Excludes(double[] point) =>
        point.Zip(axes, (at, axis) => double.IsFinite(at) && (at < axis.Low || at > axis.High)).Contains(true);
}
