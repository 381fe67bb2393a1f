namespace Evidence.Stages;

/// <summary>The points x with direction · x > offset.</summary>
internal sealed record HalfSpace(double[] Direction, double Offset)
{
    /// <summary>
    /// A plane need not part this fraction of the draws. Chains that cross between two modes so seldom that R-hat is 2
    /// leave about as many on the wrong side.
    /// </summary>
    private const double MostAstray = 0.1;

    /// <summary>The rest of the space, but for the plane between them.</summary>
    public HalfSpace Opposite => new(Array.ConvertAll(Direction, part => -part), -Offset);

    /// <summary>
    /// One that holds the bulk of the first points and not of the second, by the diagonal form of Fisher's linear
    /// discriminant. Null if that does not part them.
    /// </summary>
    public static HalfSpace? Between(Points inside, Points outside)
    {
        double[] direction = inside.Mean();
        double[] squares = inside.Minus(direction).SumsOfSquares();
        Simd.AddScaled(squares, 1, outside.Minus(outside.Mean()).SumsOfSquares());
        Simd.AddScaled(direction, -1, outside.Mean());
        for (int axis = 0; axis < direction.Length; axis++)
            direction[axis] /= squares[axis];

        double lowest = Quantile(inside, MostAstray);
        double highest = Quantile(outside, 1 - MostAstray);
        return lowest > highest && double.IsFinite(lowest + highest) ? new(direction, (lowest + highest) / 2) : null;

        double Quantile(Points points, double fraction)
        {
            double[] along = [.. Enumerable.Range(0, points.Count).Select(i => Simd.Dot(points[i], direction))];
            return Arrays.Sorted(along)[(int)(fraction * points.Count)];
        }
    }

    /// <summary>One whose plane crosses an axis at the first point, and that holds the second.</summary>
    public static HalfSpace Across(int axis, ReadOnlySpan<double> edge, ReadOnlySpan<double> inside)
    {
        double[] direction = new double[edge.Length];
        direction[axis] = Math.Sign(inside[axis] - edge[axis]);
        return new(direction, direction[axis] * edge[axis]);
    }

    public bool Contains(ReadOnlySpan<double> point) => Simd.Dot(point, Direction) > Offset;
}
