using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>Finds which of some values each term depends on.</summary>
internal sealed class Scopes
{
    /// <summary>
    /// Terms that each reach most of the graph, as in a recursion, make no small blocks. The search ends once it has
    /// visited each vertex about this often.
    /// </summary>
    private const int MostVisits = 30;

    private readonly GraphBuilder graph;
    private readonly int[] stamps;
    private readonly Stack<int> pending = [];
    private readonly List<int> found = [];
    private long visitsLeft;
    private int stamp;

    /// <summary>
    /// Only the vertices that exist by now may be asked about, or ones that depend on none of the values.
    /// </summary>
    public Scopes(JointGraph joint, int[] places)
    {
        (graph, stamps, visitsLeft) = (joint.Graph, new int[joint.Graph.Count], (long)MostVisits * joint.Graph.Count);
        Degrees = Evidence.Differentiation.Degrees.Of(
            graph,
            joint.InputsAt(places),
            Evidence.Differentiation.Degrees.Unbounded
        );
    }

    /// <summary>0 for a vertex that depends on none of the values.</summary>
    public byte[] Degrees { get; }

    public int[] Of(Term term) => Of(term.Coefficient.Index, term.First, term.Second);

    /// <summary>The places, in rising order.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] Of(params ReadOnlySpan<int> vertices)
    {
        stamp++;
        found.Clear();
        foreach (int vertex in vertices)
            pending.Push(vertex);
        while (pending.TryPop(out int index))
        {
            if (index >= stamps.Length || Degrees[index] == 0 || stamps[index] == stamp)
                continue;
            stamps[index] = stamp;
            visitsLeft--;
            if (graph[index].Operation == Operation.Input)
                found.Add(graph[index].Number);
            graph.PushOperands(index, pending);
        }
        if (visitsLeft < 0)
            throw new UntraceableException("its terms share too much");
        found.Sort();
        return [.. found];
    }
}
