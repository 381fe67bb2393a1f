using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A box in normal coordinates that holds the prior's bulk and, with a wide margin, everything explored. A heavy-tailed
/// proposal throws some draws so far out that a user's formula would overflow; outside the box it is not called.
/// </summary>
internal sealed class TruncationBox
{
    /// <summary>The prior has 1e-16 of its mass beyond this on an axis.</summary>
    private const double PriorLimit = 8.3;

    /// <summary>Room beyond the farthest point explored, in the prior's standard deviations.</summary>
    private const double Margin = 4;

    /// <summary>Far in the prior's tail the likelihood is pulling outwards, so the room grows with distance.</summary>
    private const double Stretch = 1.4;

    private readonly double[] limits;

    private TruncationBox(double[] limits) => this.limits = limits;

    public static TruncationBox OfPrior(int dimension) => new(Arrays.Filled(dimension, PriorLimit));

    [MethodImpl(Simd.Hot)]
    public TruncationBox Including(Points points)
    {
        double[] wider = [.. limits];
        for (int i = 0; i < points.Count; i++)
        {
            ReadOnlySpan<double> point = points[i];
            for (int axis = 0; axis < wider.Length; axis++)
                wider[axis] = double.MaxNative(wider[axis], Stretch * Math.Abs(point[axis]) + Margin);
        }
        return new(wider);
    }

    /// <summary>The indices of the points that are at least <paramref name="clearance"/> inside every wall.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] Inside(Points points, double clearance = 0)
    {
        int[] inside = new int[points.Count];
        int count = 0;
        for (int i = 0; i < points.Count; i++)
        {
            ReadOnlySpan<double> point = points[i];
            int axis = 0;
            while (axis < limits.Length && Math.Abs(point[axis]) <= limits[axis] - clearance)
                axis++;
            if (axis == limits.Length)
                inside[count++] = i;
        }
        return count == inside.Length ? inside : inside[..count];
    }

    /// <summary>
    /// The weight within half the margin of a wall. Unless it is tiny, the box cuts off the posterior.
    /// </summary>
    public double WeightNearWalls(Points points, double[] weights) =>
        Simd.Sum(weights) - Simd.Sum(Arrays.Pick(weights, Inside(points, Margin / 2)));
}
