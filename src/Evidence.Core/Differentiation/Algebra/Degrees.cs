using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// The degree of each vertex as a polynomial in some inputs, whose coefficients may be anything else.
/// </summary>
internal static class Degrees
{
    public const byte Affine = 1;

    /// <summary>The degree of a polynomial beyond the second.</summary>
    public const byte High = 3;

    /// <summary>What stands for the degree of a vertex that is no polynomial.</summary>
    public const byte Unbounded = 4;

    [MethodImpl(Simd.Hot)]
    public static byte[] Of(GraphBuilder graph, IEnumerable<Node> inputs, byte ofInputs = Affine)
    {
        byte[] degrees = new byte[graph.Count];
        foreach (Node input in inputs)
            degrees[input.Index] = ofInputs;
        degrees[0] = 0;
        for (int index = 1; index < degrees.Length; index++)
        {
            ref readonly Vertex vertex = ref graph[index];
            int a = degrees[vertex.A],
                b = degrees[vertex.B],
                c = degrees[vertex.C];
            if (vertex.Operation == Operation.Call)
                foreach (int operand in graph.CallAt(index).Operands)
                    a |= degrees[operand];
            if ((a | b | c) == 0)
                continue;
            degrees[index] = (byte)(
                vertex.Operation switch
                {
                    Operation.Sum => Math.Max(a, b),
                    Operation.Multiply or Operation.MultiplyOrZero when Math.Max(a, b) < Unbounded => Math.Min(
                        a + b,
                        High
                    ),
                    Operation.Select when a == 0 => Math.Max(b, c),
                    _ => Unbounded,
                }
            );
        }
        return degrees;
    }
}
