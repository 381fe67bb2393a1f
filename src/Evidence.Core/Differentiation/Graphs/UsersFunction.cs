namespace Evidence.Differentiation;

/// <summary>
/// A function of the user's that could not be traced. It is called only where their own code would call it: the first
/// argument is 0 at the points that do not reach the call, and the value there is NaN.
/// </summary>
internal sealed class UsersFunction(Func<ReadOnlySpan<double>, double> function)
    : ScalarFunction(point => point[0] > 0 ? function(point[1..]) : double.NaN)
{
    /// <summary>
    /// A step in an argument could leave the function's domain, so the graph's inputs are shifted instead. Each shift
    /// gives an equation Δx · slopes = Δf, and Gram–Schmidt finds their shortest solution.
    /// </summary>
    protected override Node[] Partials(Node[] arguments, Node value)
    {
        Node[] slopes = new Node[arguments.Length];
        List<(Node[] Step, Node Change, Node Scale)> earlier = [];
        for (int direction = 0; direction < arguments.Length - 1; direction++)
        {
            Node[] ahead = value.Graph!.Shifted(2 * direction).Of([value, .. arguments.AsSpan(1)]),
                behind = value.Graph.Shifted(2 * direction + 1).Of([value, .. arguments.AsSpan(1)]),
                step = [.. ahead.Zip(behind, (one, other) => one - other)];
            (Node change, step[0]) = (step[0], 0);
            foreach ((Node[] before, Node itsChange, Node itsScale) in earlier)
            {
                Node along = Dot(step, before) * itsScale;
                change -= along * itsChange;
                step = [.. step.Zip(before, (own, other) => own - along * other)];
            }
            Node scale = 1 / (Dot(step, step) + double.Epsilon * (1L << 60));
            earlier.Add((step, change, scale));
            slopes = [.. slopes.Zip(step, (slope, part) => slope + part * scale * change)];
        }

        // A shifted point may not reach the call.
        return Array.ConvertAll(slopes, slope => Node.Select(Node.Equal(slope, slope), slope, 0));
    }

    private static Node Dot(Node[] left, Node[] right) => Node.Sum(left.Zip(right, (one, other) => one * other));
}
