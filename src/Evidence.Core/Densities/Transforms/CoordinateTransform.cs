namespace Evidence.Densities;

/// <summary>A one-to-one change of coordinates, chosen so that a sample looks more nearly normal.</summary>
internal abstract class CoordinateTransform
{
    /// <summary>How far its in-sample mean log density overstates that of new points.</summary>
    public double Optimism { get; protected set; }

    /// <summary>Equal for two transforms that are the same map.</summary>
    public virtual object Identity => this;

    /// <summary>
    /// The points in the new coordinates. Adds ln |∂new/∂old| at each to <paramref name="logJacobians"/>.
    /// </summary>
    public abstract Points Forward(Points points, Span<double> logJacobians);

    public abstract Points Inverse(Points points);
}
