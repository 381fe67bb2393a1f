namespace Evidence.Stages;

/// <summary>The points x with direction · x > offset.</summary>
internal sealed record HalfSpace(double[] Direction, double Offset)
{
    /// <summary>The rest of the space, but for the plane between them.</summary>
    public HalfSpace Opposite => new(Array.ConvertAll(Direction, part => -part), -Offset);

    /// <summary>
    /// One that holds all of the first points and none of the second, by the diagonal form of Fisher's linear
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

        double lowest = Enumerable.Range(0, inside.Count).Min(i => Simd.Dot(inside[i], direction));
        double highest = Enumerable.Range(0, outside.Count).Max(i => Simd.Dot(outside[i], direction));
        return lowest > highest && double.IsFinite(lowest + highest) ? new(direction, (lowest + highest) / 2) : null;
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
