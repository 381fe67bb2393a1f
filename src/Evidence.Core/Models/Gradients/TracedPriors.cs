namespace Evidence.Models;

/// <summary>
/// The priors' maps in a graph of their own, whose inputs are the normal coordinates. It is then only read.
/// </summary>
internal sealed class TracedPriors
{
    private readonly List<Node> values = [];
    private readonly List<LocationScale?> laws = [];

    public TracedPriors(JointPrior prior)
    {
        Tracer tracer = new(Graph, ModelIntrinsics.Find);
        foreach (Parameter parameter in prior.Parameters)
        {
            try
            {
                Add(tracer, parameter);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                Obstacle = $"The prior of \"{parameter.Name}\" has no gradient: {Obstacles.Describe(error, [])}.";
                return;
            }
        }
    }

    public GraphBuilder Graph { get; } = new();

    public IReadOnlyList<Node> Values => values;

    /// <summary>For each axis, the law of its element if that depends on earlier parameters.</summary>
    public IReadOnlyList<LocationScale?> Laws => laws;

    /// <summary>What stood in the way, or null.</summary>
    public string? Obstacle { get; }

    private void Add(Tracer tracer, Parameter parameter)
    {
        int end = parameter.Slot.Offset + parameter.Slot.Length;
        if (parameter.Dependent is null)
            Draw(PriorMaps.Of(parameter.Prior), parameter.Copies);
        else
        {
            Value earlier = ModelIntrinsics.PointOf(tracer.Memory, parameter.Earlier, [.. values]);
            if (parameter.Elements is { } elements)
                for (int i = 0; i < parameter.Slot.Length; i++)
                    Draw(PriorMaps.Of(tracer, tracer.Trace(elements, earlier, Value.Of(i))), 1);
            else if (parameter.Sequence is { } sequence)
                DrawInTurn(tracer, sequence, earlier, parameter.Slot.Length);
            else
            {
                PriorMap map = PriorMaps.Of(tracer, tracer.Trace(parameter.Dependent, earlier));
                bool isOrdered = parameter.Prior.Family is OrderedFamily;
                Draw(isOrdered ? OrderedFamily.Sorting(map, parameter.Slot.Length) : map, parameter.Copies);
            }
        }
        if (values.Count != end || laws.Count != parameter.Axis + parameter.Dimension)
            throw new UntraceableException("its length changes");
    }

    private void DrawInTurn(Tracer tracer, ElementPrior sequence, Value earlier, int length)
    {
        Instance drawn = tracer.Memory.NewArray(new Node[length]).Instance;
        for (int i = 0; i < length; i++)
        {
            Value before = Value.Struct(Value.Cell(drawn, 0), Value.Of(i));
            Draw(PriorMaps.Of(tracer, tracer.Trace(sequence, earlier, Value.Of(i), before)), 1);
            tracer.Memory.Write(drawn, i, Value.Real(values[^1]));
        }
    }

    private void Draw(PriorMap prior, int copies)
    {
        for (int copy = 0; copy < copies; copy++)
            values.AddRange(prior(NextCoordinate));
    }

    private Node NextCoordinate(LocationScale? law)
    {
        laws.Add(law is { Location.IsConstant: true, Scale.IsConstant: true } ? null : law);
        return Graph.Input();
    }
}
