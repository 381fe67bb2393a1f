namespace Evidence.Models;

/// <summary>A log-likelihood as a graph, with an input for each of the user's values. It is then only read.</summary>
internal sealed record TracedLikelihood(GraphBuilder Graph, Node Total)
{
    /// <summary>What a number of the data adds to the budget: a row of a regression takes about this many.</summary>
    private const int VerticesPerDatum = 6;

    /// <summary>A product with a matrix runs in vectors, even in the user's code.</summary>
    private const int EntriesPerOperation = 8;

    /// <summary>A smaller graph costs less to run than to shorten.</summary>
    private const int LeastShortened = 2000;

    /// <summary>Whether the graph calls a function of the user's that could not be followed.</summary>
    public bool CallsUsersCode { get; private init; }

    /// <summary>Whether it has every path by which the code returns a number, and only its own operations.</summary>
    public bool IsComplete { get; private init; } = true;

    /// <summary>The operations in one call of the code, before any were saved.</summary>
    public int Operations { get; private init; } = Graph.Count;

    /// <summary>The graph; or null, and what stood in the way. The likelihood is traced, not called.</summary>
    public static (TracedLikelihood? Traced, string? Obstacle) Of(Model model)
    {
        if (model.Likelihood.Traced is { } given)
            return (given, null);
        GraphBuilder graph = new();
        long vertices = Math.Min(
            Budget.MostVertices + VerticesPerDatum * model.Likelihood.DataSize(),
            Budget.MostForLargeData
        );
        Tracer tracer = TracerOf(graph, model.Prior, new(graph, vertices));
        try
        {
            Node total = Trace(tracer, model.Likelihood, ValuesOf(graph, model.Prior).Values);
            total += Node.Sum(tracer.Reach.Guards.Select(guard => Node.Select(guard, double.NegativeInfinity, 0)));
            int operations = (int)
                Math.Min(
                    graph.Count
                        + graph.Calls.Sum(call =>
                            call.Primitive.IsLinear ? call.Primitive.Cost / EntriesPerOperation : 0L
                        ),
                    int.MaxValue
                );
            if (graph.Count >= LeastShortened)
                (graph, total) = Shortened(graph, total, new(graph, graph.Count + vertices));
            return (
                new(graph, total)
                {
                    Operations = operations,
                    CallsUsersCode = tracer.CallsUsersCode,
                    IsComplete = !tracer.CallsUsersCode && !tracer.Reach.HasGaps,
                },
                null
            );
        }
        catch (UntraceableException error)
        {
            return (null, error.Message);
        }
    }

    /// <summary>A tracer for a graph whose inputs are the values. It probes loops at draws of the prior.</summary>
    public static Tracer TracerOf(GraphBuilder graph, JointPrior prior, Budget budget)
    {
        Lazy<Points> probes = new(() =>
            prior.ToValues(Points.OfColumns([.. Enumerable.Range(0, prior.Dimension).Select(Probes.Coordinates)]))
        );
        return new(graph, ModelIntrinsics.Find)
        {
            Budget = budget,
            Probes = new(graph, place => probes.Value.Column(place)),
        };
    }

    /// <summary>An input for each value, and the values themselves, in which a known one is a constant.</summary>
    public static (Node[] Inputs, Node[] Values) ValuesOf(GraphBuilder graph, JointPrior prior)
    {
        (Node[] inputs, Node[] values) = (new Node[prior.Layout.Length], new Node[prior.Layout.Length]);
        foreach (Parameter parameter in prior.Parameters)
        {
            bool hasAtoms = parameter.IsFixed || parameter.Prior.Family.HasAtoms;
            foreach (int place in parameter.Places)
            {
                inputs[place] = graph.Input(hasAtoms);
                values[place] = parameter is { IsFixed: true, Dependent: null } ? parameter.Prior.First : inputs[place];
            }
        }
        return (inputs, values);
    }

    private static (GraphBuilder Graph, Node Total) Shortened(GraphBuilder graph, Node total, Budget budget)
    {
        if (SufficientStatistics.Shortened(graph, total, budget) is not Node shorter)
            return (graph, total);
        GraphBuilder own = new();
        return (own, GraphCopy.With(graph, own.Inputs(graph.InputCount)).Of(shorter));
    }

    private static Node Trace(Tracer tracer, Likelihood likelihood, Node[] values)
    {
        Value point = ModelIntrinsics.PointOf(tracer.Memory, likelihood.Layout, values);
        if (likelihood.Total is { } total)
            return tracer.Trace(total, point).Node;
        if (likelihood.Term is null)
            throw new UntraceableException(
                likelihood.IsExternal
                    ? "it is in another language, and is not declared .WithGradient()"
                    : "it is a function of whole batches"
            );
        Value term = tracer.Memory.Import(likelihood.Term, typeof(Delegate));
        Node sum = 0;
        foreach (int i in likelihood.Selection ?? Enumerable.Range(0, likelihood.Count))
            sum += tracer.Trace(term, point, Value.Of(i)).Node;
        return sum;
    }
}
