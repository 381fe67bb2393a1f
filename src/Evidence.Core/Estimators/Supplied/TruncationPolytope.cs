using System.Runtime.CompilerServices;

namespace Evidence.Estimators;

/// <summary>
/// A polytope drawn tight around some draws, so that it stays inside bounds that nobody declared. Its faces lie across
/// each axis, each sum and difference of two (an ordering), the sum of all (a simplex), and in few dimensions all ways.
/// </summary>
internal sealed class TruncationPolytope
{
    /// <summary>
    /// In more dimensions only neighbouring axes are paired, since all pairs would cost their square.
    /// </summary>
    private const int MostPairedAxes = 12;

    /// <summary>In up to this many dimensions, this many random directions follow a curved bound closely.</summary>
    private const int MostRoundedAxes = 4,
        RandomDirections = 48;

    private readonly (double[] Direction, double Low, double High)[] slabs;

    /// <summary>Keeps the slabs that cut off some of the trial points; the others would only cost time.</summary>
    public TruncationPolytope(RandomKey key, Points inside, Points trials)
    {
        List<(double[], double, double)> kept = [];
        foreach (double[] direction in Directions(key, inside))
        {
            (double low, double high) = Span(inside, direction);
            (double lowest, double highest) = Span(trials, direction);
            if (lowest < low || highest > high)
                kept.Add((direction, low, high));
        }
        slabs = [.. kept];
    }

    [MethodImpl(Simd.Hot)]
    public bool Holds(ReadOnlySpan<double> point)
    {
        foreach ((double[] direction, double low, double high) in slabs)
        {
            double along = Simd.Dot(direction, point);
            if (!(along >= low && along <= high))
                return false;
        }
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private static (double Low, double High) Span(Points points, double[] direction)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        for (int i = 0; i < points.Count; i++)
        {
            double along = Simd.Dot(direction, points[i]);
            low = double.MinNative(low, along);
            high = double.MaxNative(high, along);
        }
        return (low, high);
    }

    private static List<double[]> Directions(RandomKey key, Points inside)
    {
        int size = inside.Dimension;
        List<double[]> directions = [Arrays.Filled(size, 1)];
        for (int axis = 0; axis < size; axis++)
        {
            directions.Add(Pair(axis, axis, 1));
            for (int other = size <= MostPairedAxes ? 0 : Math.Max(axis - 1, 0); other < axis; other++)
                directions.AddRange(Pair(axis, other, -1), Pair(axis, other, 1));
        }
        if (size is < 2 or > MostRoundedAxes)
            return directions;

        // Directions that are even after whitening.
        Ellipsoid shape = Ellipsoid.Fit(inside);
        Points normals = key.NormalPoints(RandomDirections, size);
        for (int i = 0; i < RandomDirections; i++)
        {
            directions.Add(new double[size]);
            for (int axis = 0; axis < size; axis++)
                Simd.AddScaled(directions[^1], normals[i][axis], shape.Inverse.Slice(axis * size, size));
        }
        return directions;

        double[] Pair(int axis, int other, double sign)
        {
            double[] direction = new double[size];
            direction[other] = sign;
            direction[axis] = 1;
            return direction;
        }
    }
}
