namespace Evidence.Differentiation;

/// <summary>The part of a graph that a loop repeats, as a graph of its own.</summary>
/// <param name="Graph">Its inputs are the variables, and then the invariants that it reads.</param>
/// <param name="Variables">What the loop changes.</param>
/// <param name="Outputs">What it reads back.</param>
/// <param name="Invariants">The numbers of those invariants.</param>
internal sealed record LoopBody(GraphBuilder Graph, Node[] Variables, Node[] Outputs, int[] Invariants);

/// <summary>Gathers what loops over a graph need but do not change, so that it is computed once.</summary>
internal sealed class Invariants
{
    private readonly GraphBuilder graph;
    private readonly byte[] degrees;
    private readonly GraphCopy copy;
    private readonly Dictionary<int, int> numbers = [];
    private readonly List<Node> nodes = [];
    private readonly List<int> read = [];
    private GraphBuilder body = new();

    /// <param name="graph">The graph, as far as it has been built.</param>
    /// <param name="varying">The inputs that any loop changes.</param>
    public Invariants(GraphBuilder graph, IEnumerable<Node> varying)
    {
        (this.graph, degrees) = (graph, Degrees.Of(graph, varying));
        copy = new(graph, index => degrees[index] > 0 ? null : Read(index));
    }

    /// <summary>The invariants that the bodies so far read, by their numbers.</summary>
    public Node[] Nodes => [.. nodes];

    public Node this[int number] => nodes[number];

    /// <summary>Puts a body's invariants in its slots, from those of a program that has computed them all.</summary>
    public static void Pass(LaneProgram setup, Span<Pack> from, ReadOnlySpan<int> invariants, Span<Pack> to)
    {
        for (int i = 0; i < invariants.Length; i++)
            to[i] = from[setup.OutputSlots[invariants[i]]];
    }

    /// <summary>The variables may be any vertices, through which alone the outputs vary.</summary>
    public LoopBody Body(Node[] variables, Node[] outputs)
    {
        body = new();
        read.Clear();
        copy.Clear();
        Node[] own = body.Inputs(variables.Length);
        for (int i = 0; i < own.Length; i++)
            copy.Bind(variables[i].Index, own[i]);
        Node[] copies = copy.Of(outputs);
        return new(body, own, copies, [.. read]);
    }

    private Node Read(int index)
    {
        Node node = graph.NodeAt(index);
        if (node.IsConstant)
            return node;
        if (numbers.TryAdd(index, nodes.Count))
            nodes.Add(node);
        read.Add(numbers[index]);
        return body.Input(hasAtoms: !node.IsContinuous());
    }
}
