namespace Evidence.Differentiation;

/// <summary>
/// The paths that a trace has dropped, and so the points at which the real code gets as far as it has.
/// </summary>
internal sealed class Reach
{
    // Each is a product of three truth values, which is formed only if it is needed.
    private readonly List<(Node Outer, Node Condition, Node Truth, bool Holds)> dropped = [];
    private Node alive = 1;
    private int counted;

    /// <summary>1 at the points where a dropped path returns −∞ for the whole trace.</summary>
    public List<Node> Guards { get; } = [];

    /// <summary>Whether the real code can return a number by a path that the graph lacks.</summary>
    public bool HasGaps { get; set; }

    /// <summary>0 at the points that have taken a dropped path, and else 1.</summary>
    public Node Alive
    {
        get
        {
            foreach ((Node outer, Node condition, Node truth, bool holds) in dropped[counted..])
                alive *= Node.Not(outer * condition * (holds ? truth : Node.Not(truth)));
            counted = dropped.Count;
            return alive;
        }
    }

    public void Drop(Node outer, Node condition, Node truth, bool holds) =>
        dropped.Add((outer, condition, truth, holds));

    /// <summary>Begins another call of the user's function, which is made whatever the last one gave.</summary>
    public void Restart() => Return(new(0, 0, 1));

    public Mark Marked() => new(dropped.Count, counted, alive);

    /// <summary>Forgets the paths that were dropped since a mark.</summary>
    public void Return(Mark mark)
    {
        dropped.RemoveRange(mark.Dropped, dropped.Count - mark.Dropped);
        (counted, alive) = (mark.Counted, mark.Alive);
    }

    internal readonly record struct Mark(int Dropped, int Counted, Node Alive);
}
