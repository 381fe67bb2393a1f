namespace Evidence;

/// <summary>Writes the derivative of the log-likelihood with respect to each of a point's values.</summary>
/// <param name="point">The values, on the user's scale.</param>
/// <param name="gradient">One place for each value, in order of declaration. It starts as zeros.</param>
public delegate void GradientFunction(Point point, Span<double> gradient);

/// <summary>The user's own gradient.</summary>
/// <param name="At">The derivatives at each point of a batch, point after point; NaN where the code threw.</param>
/// <param name="Size">The most points in a batch.</param>
internal sealed record SuppliedGradient(Func<PointBatch, double[]> At, int Size);

public sealed partial class Model
{
    private Lazy<(ModelGradient? Gradient, string? Obstacle)>? differentiated;

    private Lazy<(TracedLikelihood? Likelihood, string? Obstacle)>? traced;

    /// <summary>The likelihood's graph or what stood in its way, worked out when first wanted.</summary>
    internal (TracedLikelihood? Likelihood, string? Obstacle) Traced =>
        (traced ??= new(() => TracedLikelihood.Of(this))).Value;

    /// <summary>The gradient or what stood in its way, worked out when first wanted.</summary>
    internal (ModelGradient? Gradient, string? Obstacle) Differentiated =>
        (differentiated ??= new(() => ModelGradient.Build(this))).Value;

    /// <summary>
    /// Sets the gradient of the log-likelihood, for code that cannot be differentiated automatically, such as native
    /// code. It is called from several threads at once. It only guides the sampler: ln Z comes from the likelihood.
    /// </summary>
    public Model Gradient(GradientFunction gradient)
    {
        ArgumentNullException.ThrowIfNull(gradient);
        return With(new SuppliedGradient(points => SlopesAt(gradient, points[0]), Size: 1));
    }

    internal Model With(SuppliedGradient gradient) => new(Parts with { Gradient = gradient });

    private static double[] SlopesAt(GradientFunction gradient, Point point)
    {
        double[] slopes = new double[point.Count];
        try
        {
            gradient(point, slopes);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            Array.Fill(slopes, double.NaN);
        }
        return slopes;
    }
}
