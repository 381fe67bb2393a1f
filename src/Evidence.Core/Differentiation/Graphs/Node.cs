using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// A value in a graph: a constant factor times a vertex. Constants belong to no graph, and the default is 0. Arithmetic
/// follows the algebra of real numbers, so x × 0 is 0 and x/y is x × (1/y).
/// </summary>
internal readonly partial struct Node
{
    public Node(GraphBuilder? graph, int index, double factor)
    {
        bool isConstant = index == 0 || factor == 0;
        Graph = isConstant ? null : graph;
        Index = isConstant ? 0 : index;
        Factor = factor;
    }

    public GraphBuilder? Graph { get; }

    public int Index { get; }

    /// <summary>For a constant, its value.</summary>
    public double Factor { get; }

    public bool IsConstant => Index == 0;

    public static implicit operator Node(double value) => new(null, 0, value);

    public static Node operator -(Node value) => new(value.Graph, value.Index, -value.Factor);

    public static Node operator -(Node left, Node right) => left + -right;

    [MethodImpl(Simd.Hot)]
    public static Node operator +(Node left, Node right)
    {
        if (left.Index == right.Index)
            return new(left.Graph, left.Index, left.Factor + right.Factor);
        Node later = left.Index > right.Index ? left : right,
            earlier = left.Index > right.Index ? right : left;
        if (earlier.Is(0))
            return later;
        if (earlier.IsConstant && !double.IsFinite(earlier.Factor))
            return earlier;
        return later.Graph!.Add(new(Operation.Sum, later.Index, earlier.Index, 0, later.Factor, earlier.Factor));
    }

    [MethodImpl(Simd.Hot)]
    public static Node operator *(Node left, Node right)
    {
        double factor = left.Factor * right.Factor;
        int later = Math.Max(left.Index, right.Index),
            earlier = Math.Min(left.Index, right.Index);
        GraphBuilder? graph = left.Graph ?? right.Graph;
        return new(graph, earlier == 0 ? later : graph!.Add(new(Operation.Multiply, later, earlier)).Index, factor);
    }

    public static Node operator /(Node left, Node right) =>
        right.IsConstant ? new(left.Graph, left.Index, left.Factor / right.Factor)
        : left.Index == right.Index ? left.Factor / right.Factor
        : left * Apply(Operation.Reciprocal, right.Unscaled) / right.Factor;

    /// <summary>Whether this is that constant.</summary>
    public bool Is(double value) => IsConstant && Factor == value;

    public bool IsSameAs(Node other) => Index == other.Index && Factor.Equals(other.Factor);

    /// <summary>An operation that has no coefficients, folded if its operands are constant.</summary>
    public static Node Apply(Operation operation, Node a) =>
        a.Graph is { } graph ? graph.Add(new(operation, graph.IndexOf(a))) : Vertex.Apply(operation, a.Factor, 0, 0);

    /// <inheritdoc cref="Apply(Operation, Node)"/>
    public static Node Apply(Operation operation, Node a, Node b) =>
        (a.Graph ?? b.Graph) is { } graph
            ? graph.Add(new(operation, graph.IndexOf(a), graph.IndexOf(b)))
            : Vertex.Apply(operation, a.Factor, b.Factor, 0);

    /// <summary>The vertex alone, without its factor.</summary>
    public Node Unscaled => new(Graph, Index, 1);

    private Vertex Source => Graph is null ? default : Graph[Index];
}
