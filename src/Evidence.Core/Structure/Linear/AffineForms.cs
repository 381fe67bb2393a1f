using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// Writes affine vertices in terms of one variable for each latent value. Where a value enters only through a vertex
/// that is shared, as a step enters a random walk, that vertex becomes the variable. So a recursion is sparse, whether
/// it was written in its states or in its innovations.
/// </summary>
internal sealed class AffineForms
{
    private readonly GraphBuilder graph;
    private readonly byte[] degrees;
    private readonly int[] uses;
    private readonly int constant;
    private readonly Dictionary<int, AffineForm> shared = [];
    private readonly Dictionary<int, Change> changes = [];
    private readonly FormBuilder builder = new();
    private readonly Stack<(int Vertex, Node Factor, bool IsGated)> pending = [];
    private readonly List<int> usedOnce = [];

    /// <param name="graph">The graph, whose inputs give the variables their numbers.</param>
    /// <param name="degrees">Its degrees in the latent values.</param>
    /// <param name="roots">Every vertex whose form will be asked for.</param>
    /// <param name="constant">The number of the constant.</param>
    [MethodImpl(Simd.Hot)]
    public AffineForms(GraphBuilder graph, byte[] degrees, HashSet<int> roots, int constant)
    {
        (this.graph, this.degrees, this.constant, uses) = (graph, degrees, constant, graph.CountUses([.. roots]));
        for (int index = 1; index < degrees.Length; index++)
            if (degrees[index] == Degrees.Affine && uses[index] > 1 && graph[index].Operation != Operation.Input)
                shared[index] = AsVariable(Of(graph.NodeAt(index), 1));
    }

    /// <summary>How a value is had from the variables.</summary>
    public Change ChangeOf(int place) => changes.GetValueOrDefault(place) ?? new(new([place], [1]), 1);

    /// <summary>The form of factor × node. Where a factor is 0, what it multiplies may be anything.</summary>
    [MethodImpl(Simd.Hot)]
    public AffineForm Of(Node node, Node factor)
    {
        usedOnce.Clear();
        pending.Push((node.Index, node.Factor * factor, factor.MayVanish()));
        while (pending.TryPop(out (int Vertex, Node Factor, bool IsGated) next))
        {
            if (!next.Factor.Is(0))
                Open(next.Vertex, next.Factor, next.IsGated);
        }
        return builder.Take();
    }

    [MethodImpl(Simd.Inline)]
    private static Node Times(Node factor, Node value, bool isGated) =>
        isGated ? Node.MultiplyOrZero(factor, value) : factor * value;

    [MethodImpl(Simd.Hot)]
    private void Open(int index, Node factor, bool isGated)
    {
        Vertex vertex = graph[index];
        if (degrees[index] == 0)
            builder.Add(constant, Times(factor, graph.NodeAt(index), isGated));
        else if (uses[index] > 1 && shared.TryGetValue(index, out AffineForm form))
            for (int i = 0; i < form.Variables.Length; i++)
                builder.Add(form.Variables[i], Times(factor, form.Coefficients[i], isGated));
        else if (vertex.Operation == Operation.Input)
        {
            builder.Add(vertex.Number, factor);
            if (uses[index] == 1)
                usedOnce.Add(vertex.Number);
        }
        else if (vertex.Operation == Operation.Sum)
        {
            pending.Push((vertex.A, vertex.First * factor, isGated));
            pending.Push((vertex.B, vertex.Second * factor, isGated));
        }
        else if (vertex.Operation == Operation.Select)
        {
            pending.Push((vertex.B, Node.Select(graph.NodeAt(vertex.A), factor, 0), true));
            pending.Push((vertex.C, Node.Select(graph.NodeAt(vertex.A), 0, factor), true));
        }
        else
        {
            (int affine, int free) = degrees[vertex.A] > 0 ? (vertex.A, vertex.B) : (vertex.B, vertex.A);
            bool isGate = vertex.Operation == Operation.MultiplyOrZero;
            pending.Push((affine, Times(factor, graph.NodeAt(free), isGated), isGated || isGate));
        }
    }

    /// <summary>The form of a shared vertex, after any change of variable that it allows.</summary>
    private AffineForm AsVariable(AffineForm form)
    {
        if (form.Variables.Count(variable => variable != constant) < 2)
            return form;
        foreach (int place in usedOnce)
        {
            int at = Array.IndexOf(form.Variables, place);
            if (at < 0 || form.Coefficients[at].MayVanish())
                continue;
            Node[] coefficients = Array.ConvertAll(form.Coefficients, coefficient => -coefficient);
            coefficients[at] = 1;
            changes[place] = new(form with { Coefficients = coefficients }, form.Coefficients[at]);
            return new([place], [1]);
        }
        return form;
    }

    /// <summary>A value is its numerator over its divisor.</summary>
    internal sealed record Change(AffineForm Numerator, Node Divisor);
}
