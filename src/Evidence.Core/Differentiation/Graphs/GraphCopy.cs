using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Differentiation;

/// <summary>
/// Replays part of a graph with other nodes in place of some vertices. The copies go to whichever graph those nodes
/// belong to, which may be the same one.
/// </summary>
/// <param name="source">The graph that is read.</param>
/// <param name="replace">The node to put in place of a vertex that is not bound; null to copy it.</param>
internal sealed class GraphCopy(GraphBuilder source, Func<int, Node?>? replace = null)
{
    private readonly List<int> wanted = [];
    private Node[] copies = [];

    // A copy counts only while its stamp is the current one.
    private int[] stamps = [];
    private int stamp = 1;

    /// <summary>Whether linear primitives are written out, so that their structure can be read.</summary>
    public bool Expands { get; set; }

    /// <summary>The copy of a whole graph, with these nodes for its inputs.</summary>
    public static GraphCopy With(GraphBuilder source, IReadOnlyList<Node> inputs) =>
        new(source, index => source[index].Operation == Operation.Input ? inputs[source[index].Number] : null);

    /// <summary>A copy within the same graph, which keeps the vertices of degree 0.</summary>
    public static GraphCopy Within(GraphBuilder graph, byte[] degrees) =>
        new(graph, index => degrees[index] == 0 ? graph.NodeAt(index) : null);

    public void Bind(int vertex, Node node)
    {
        Grow();
        (copies[vertex], stamps[vertex]) = (node, stamp);
    }

    /// <summary>Forgets every binding and copy.</summary>
    public void Clear() => stamp++;

    public Node Of(Node node) => Of([node])[0];

    /// <summary>Vertices are copied in their own order, which keeps few values alive at once.</summary>
    [MethodImpl(Simd.Hot)]
    public Node[] Of(ReadOnlySpan<Node> nodes)
    {
        Bind(0, 1);
        wanted.Clear();
        foreach (Node node in nodes)
            Want(node.Index);
        for (int i = 0; i < wanted.Count; i++)
        {
            ref readonly Vertex vertex = ref source[wanted[i]];
            Want(vertex.A);
            Want(vertex.B);
            Want(vertex.C);
            if (vertex.Operation == Operation.Call)
                foreach (int operand in source.CallAt(wanted[i]).Operands)
                    Want(operand);
        }
        CollectionsMarshal.AsSpan(wanted).Sort();
        foreach (int index in wanted)
            Copy(index);
        Node[] results = new Node[nodes.Length];
        for (int i = 0; i < results.Length; i++)
            results[i] = nodes[i].Factor * copies[nodes[i].Index];
        return results;
    }

    private void Grow()
    {
        if (copies.Length >= source.Count)
            return;
        Array.Resize(ref copies, Math.Max(source.Count, 2 * copies.Length));
        Array.Resize(ref stamps, copies.Length);
    }

    [MethodImpl(Simd.Hot)]
    private void Want(int index)
    {
        if (stamps[index] == stamp)
            return;
        stamps[index] = stamp;
        if (replace?.Invoke(index) is Node node)
            copies[index] = node;
        else
            wanted.Add(index);
    }

    [MethodImpl(Simd.Hot)]
    private void Copy(int index)
    {
        Vertex vertex = source[index];
        if (vertex.Operation == Operation.Call)
        {
            CopyCall(index);
            return;
        }
        Node a = copies[vertex.A],
            b = copies[vertex.B];
        copies[index] = vertex.Operation switch
        {
            Operation.Input => throw new InvalidOperationException($"Input {vertex.Number} has no replacement."),
            Operation.Result => copies[index],
            Operation.Sum => vertex.First * a + vertex.Second * b,
            Operation.Multiply => a * b,
            Operation.MultiplyOrZero => Node.MultiplyOrZero(a, b),
            Operation.Log => Node.Log(a),
            Operation.Select => Node.Select(a, b, copies[vertex.C]),
            _ when vertex.B == 0 => Node.Apply(vertex.Operation, a),
            _ => Node.Apply(vertex.Operation, a, b),
        };
    }

    private void CopyCall(int index)
    {
        PrimitiveCall call = source.CallAt(index);
        Node[] arguments = Array.ConvertAll(call.Operands, operand => copies[operand]),
            results = Expands && call.Primitive.IsLinear
                ? call.Primitive.Expanded(arguments)
                : GraphBuilder.Call(call.Primitive, arguments);
        for (int i = 0; i < results.Length; i++)
            if (replace?.Invoke(index + 1 + i) is null)
                (copies[index + 1 + i], stamps[index + 1 + i]) = (results[i], stamp);
    }
}
