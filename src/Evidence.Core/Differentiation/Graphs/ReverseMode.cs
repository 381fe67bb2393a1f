using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// Reverse-mode differentiation as a transformation of the graph (Griewank and Walther, 2008). The adjoints are more
/// vertices, so they share subexpressions with the function, and values that no derivative needs are never computed.
/// </summary>
internal sealed class ReverseMode
{
    private readonly GraphBuilder graph;
    private readonly Node[] adjoints;

    // Whether some use of a vertex lies outside every selection. If none does, its adjoint is 0 at points where it is
    // not chosen, and must stay 0 whatever the partial derivatives are there.
    private readonly bool[] isAlwaysUsed;

    private ReverseMode(GraphBuilder graph)
    {
        this.graph = graph;
        adjoints = new Node[graph.Count];
        isAlwaysUsed = new bool[graph.Count];
    }

    /// <summary>Σ seed × ∂output/∂input, for each input.</summary>
    [MethodImpl(Simd.Hot)]
    public static Node[] Pullback(GraphBuilder graph, ReadOnlySpan<Node> outputs, ReadOnlySpan<Node> seeds)
    {
        ReverseMode sweep = new(graph);
        Node[] gradient = new Node[graph.InputCount];
        for (int i = 0; i < outputs.Length; i++)
            sweep.Give(outputs[i].Index, outputs[i].Factor * seeds[i], always: true);
        for (int index = sweep.adjoints.Length - 1; index > 0; index--)
        {
            Operation operation = graph[index].Operation;
            if (operation == Operation.Input)
                gradient[graph[index].Number] = sweep.adjoints[index];
            else if (operation == Operation.Call)
                sweep.PropagateCall(index);
            else if (!sweep.adjoints[index].Is(0))
                sweep.Propagate(index);
        }
        return gradient;
    }

    /// <summary>The derivatives of one output by the first few inputs.</summary>
    public static Node[] Gradient(GraphBuilder graph, Node output, int count) =>
        Pullback(graph, [output], [1])[..count];

    [MethodImpl(Simd.Hot)]
    private void Propagate(int index)
    {
        Vertex vertex = graph[index];
        Node adjoint = adjoints[index],
            value = graph.NodeAt(index),
            a = graph.NodeAt(vertex.A),
            b = graph.NodeAt(vertex.B);
        bool always = isAlwaysUsed[index];
        switch (vertex.Operation)
        {
            case Operation.Sum:
                Give(vertex.A, vertex.First * adjoint, always);
                Give(vertex.B, vertex.Second * adjoint, always);
                break;
            case Operation.Multiply or Operation.MultiplyOrZero:
                Give(vertex.A, Times(adjoint, b, always), always);
                Give(vertex.B, Times(adjoint, a, always), always);
                break;
            case Operation.Reciprocal:
                Give(vertex.A, -Times(Times(adjoint, value, always), value, always), always);
                break;
            case Operation.Exp:
                // An exponential that overflows is often harmless, as in 1/(1 + eˣ).
                Give(vertex.A, Node.MultiplyOrZero(adjoint, value), always);
                break;
            case Operation.Max or Operation.Min:
                // A tie is shared, so that max(x, 0) + ln(1 + exp(−|x|)) has its true slope at 0.
                Node isLarger = Node.Apply(Operation.Step, a, b),
                    weightOfA = vertex.Operation == Operation.Max ? isLarger : 1 - isLarger;
                Give(vertex.A, Node.MultiplyOrZero(weightOfA, adjoint), always: false);
                Give(vertex.B, Node.MultiplyOrZero(1 - weightOfA, adjoint), always: false);
                break;
            case Operation.Select:
                PropagateSelection(vertex, adjoint, always);
                break;
            default:
                Give(vertex.A, Times(adjoint, Slope(vertex.Operation, a, value), always), always);
                break;
        }
    }

    private void PropagateSelection(Vertex vertex, Node adjoint, bool always)
    {
        // The output is linear in a vertex whose adjoint is constant. An infinite side then only guards the other.
        if (adjoint.IsConstant && (IsInfinite(vertex.B) || IsInfinite(vertex.C)))
        {
            Give(IsInfinite(vertex.B) ? vertex.C : vertex.B, adjoint, always);
            return;
        }
        Node truth = graph.NodeAt(vertex.A);
        Give(vertex.B, Node.MultiplyOrZero(truth, adjoint), always: false);
        Give(vertex.C, Node.MultiplyOrZero(Node.Not(truth), adjoint), always: false);
    }

    private void PropagateCall(int index)
    {
        PrimitiveCall call = graph.CallAt(index);
        Node[] seeds = adjoints.AsSpan(index + 1, call.Primitive.ResultCount).ToArray();
        if (Array.TrueForAll(seeds, seed => seed.Is(0)))
            return;
        Node[] results = new Node[seeds.Length];
        for (int i = 0; i < results.Length; i++)
            results[i] = graph.NodeAt(index + 1 + i);
        bool always = isAlwaysUsed.AsSpan(index + 1, seeds.Length).Contains(true);
        Node[] contributions = call.Primitive.Pullback(Array.ConvertAll(call.Operands, graph.NodeAt), results, seeds);
        for (int i = 0; i < contributions.Length; i++)
            Give(call.Operands[i], contributions[i], always);
    }

    /// <summary>The derivative of a function of one operand; 0 for those that are constant in pieces.</summary>
    private static Node Slope(Operation operation, Node operand, Node value) =>
        operation switch
        {
            Operation.Sqrt => 0.5 / value,
            Operation.Log => 1 / operand,
            Operation.LogOnePlus => 1 / (1 + operand),
            Operation.Sin => Node.Cos(operand),
            Operation.Cos => -Node.Sin(operand),
            Operation.Logistic => value * Node.Logistic(-operand),
            Operation.Softplus => Node.Logistic(operand),
            Operation.Abs => 2 * Node.Apply(Operation.Step, operand, 0) - 1,
            _ => 0,
        };

    private static Node Times(Node adjoint, Node partial, bool always) =>
        always ? adjoint * partial : Node.MultiplyOrZero(adjoint, partial);

    private bool IsInfinite(int index) =>
        graph.NodeAt(index) is { IsConstant: true } side && double.IsInfinity(side.Factor);

    [MethodImpl(Simd.Hot)]
    private void Give(int index, Node contribution, bool always)
    {
        if (index == 0 || contribution.Is(0))
            return;
        adjoints[index] += contribution;
        isAlwaysUsed[index] |= always;
    }
}
