using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// A model's priors and likelihood in one graph, with an input for each value. The work of finding and using its
/// structure adds to the graph, so it belongs to one caller.
/// </summary>
internal sealed class JointGraph
{
    /// <summary>What a value's prior adds to the budget of the trace.</summary>
    private const int VerticesPerValue = 32;

    /// <summary>Products with constant matrices are written out if they have fewer entries than this in all.</summary>
    private const int MostExpanded = 300_000;

    private readonly Node[] values;

    private JointGraph(Model model, TracedLikelihood likelihood)
    {
        Prior = model.Prior;
        (Inputs, values) = TracedLikelihood.ValuesOf(Graph, Prior);
        Budget budget = new(Graph, Budget.MostVertices + (long)VerticesPerValue * values.Length);
        Tracer tracer = TracedLikelihood.TracerOf(Graph, Prior, budget);
        Sites = TracedSites.Of(tracer, Prior, values);
        if (model.Parts.Constraint is { } constraint)
        {
            (tracer.CallsUsersCode, tracer.Reach.HasGaps) = (false, false);
            Constraint = tracer.Trace(constraint, ModelIntrinsics.PointOf(tracer.Memory, Prior.Layout, values)).Node;
            if (tracer.Reach.HasGaps)
                throw new UntraceableException("the constraint may read more than its graph does");
        }
        GraphCopy copy = GraphCopy.With(likelihood.Graph, values);
        copy.Expands =
            likelihood.Graph.Calls.Sum(call => call.Primitive.IsLinear ? (long)call.Primitive.Cost : 0) < MostExpanded;
        LogLikelihood = copy.Of(likelihood.Total);
        IsNeeded = Ancestry([LogLikelihood, Constraint]);
    }

    public GraphBuilder Graph { get; } = new();

    public JointPrior Prior { get; }

    public Node[] Inputs { get; }

    public Site[] Sites { get; }

    public Node LogLikelihood { get; }

    public Node Constraint { get; }

    /// <summary>Whether the likelihood or the constraint depends on each value, if only through a prior.</summary>
    public bool[] IsNeeded { get; }

    public int Count => Inputs.Length;

    /// <summary>Null if the likelihood or the constraint cannot be traced in full.</summary>
    public static JointGraph? Of(Model model)
    {
        try
        {
            return model.Traced.Likelihood is { IsComplete: true } likelihood ? new(model, likelihood) : null;
        }
        catch (UntraceableException)
        {
            return null;
        }
    }

    public Node[] InputsAt(IEnumerable<int> places) => [.. places.Select(place => Inputs[place])];

    /// <summary>Whether these nodes depend on each value, directly or through the priors of others.</summary>
    [MethodImpl(Simd.Hot)]
    public bool[] Ancestry(IEnumerable<Node> nodes)
    {
        (bool[] isAncestor, bool[] isSeen) = (new bool[Count], new bool[Graph.Count]);
        (Stack<int> pending, HashSet<Site> sites, HashSet<int> vectors) = ([], [], []);
        isSeen[0] = true;
        foreach (Node node in nodes)
            pending.Push(node.Index);
        while (pending.TryPop(out int index))
        {
            if (isSeen[index])
                continue;
            isSeen[index] = true;
            Graph.PushOperands(index, pending);
            if (Graph[index] is not { Operation: Operation.Input, Number: int place })
                continue;
            isAncestor[place] = true;
            if (sites.Add(Sites[place]))
                foreach (Node argument in Sites[place].Arguments)
                    pending.Push(argument.Index);
            if (Sites[place].Vector is Slot vector && vectors.Add(vector.Offset))
                foreach (Node sibling in Inputs.AsSpan(vector.Offset, vector.Length))
                    pending.Push(sibling.Index);
        }
        return isAncestor;
    }
}
