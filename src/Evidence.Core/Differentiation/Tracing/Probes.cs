namespace Evidence.Differentiation;

/// <summary>
/// The values of a growing graph at a few fixed points. They show how long a loop that ends on a parameter's value
/// must be unrolled, and are computed only when that is asked.
/// </summary>
/// <param name="graph">The graph.</param>
/// <param name="inputs">An input's value at each point.</param>
internal sealed class Probes(GraphBuilder graph, Func<int, double[]> inputs)
{
    private const int Count = 8;

    private readonly List<double> values = [];

    /// <summary>Whether a truth value is 1 at any of the points.</summary>
    public bool AnyHolds(Node truth)
    {
        while (values.Count <= truth.Index * Count)
            Extend(values.Count / Count);
        for (int probe = 0; probe < Count; probe++)
            if (truth.Factor * At(truth.Index, probe) > 0)
                return true;
        return false;
    }

    private double At(int index, int probe) => values[index * Count + probe];

    private void Extend(int index)
    {
        Vertex vertex = graph[index];
        if (vertex.Operation == Operation.One)
            values.AddRange(Arrays.Filled(Count, 1));
        else if (vertex.Operation == Operation.Input)
            values.AddRange(inputs(vertex.Number));
        else if (vertex.Operation == Operation.Call)
            ExtendByCall(graph.CallAt(index));
        else
            for (int probe = 0; probe < Count; probe++)
                values.Add(Evaluate(vertex, At(vertex.A, probe), At(vertex.B, probe), At(vertex.C, probe)));
    }

    /// <summary>Evenly spaced normal quantiles in a random order, so that each axis is covered.</summary>
    public static double[] Coordinates(int axis) =>
        Array.ConvertAll(Arrays.Order(new RandomKey(axis).Uniforms(Count)), rank =>
            NormalQuantile.Of((rank + 0.5) / Count)
        );

    private static double Evaluate(Vertex vertex, double a, double b, double c) =>
        vertex.Operation == Operation.Sum
            ? vertex.First * a + vertex.Second * b
            : Vertex.Apply(vertex.Operation, a, b, c);

    private void ExtendByCall(PrimitiveCall call)
    {
        double[][] results = new double[Count][];
        for (int probe = 0; probe < Count; probe++)
            results[probe] = call.Primitive.At(Array.ConvertAll(call.Operands, operand => At(operand, probe)));
        values.AddRange(new double[Count]);
        for (int i = 0; i < call.Primitive.ResultCount; i++)
            foreach (double[] atProbe in results)
                values.Add(atProbe[i]);
    }
}
