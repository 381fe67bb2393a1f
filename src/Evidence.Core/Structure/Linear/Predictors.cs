using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// Finds the one affine vertex, if there is one, through which a vertex depends on the latent values.
/// </summary>
internal static class Predictors
{
    /// <summary>What a vertex has that depends on several.</summary>
    private const int Mixed = -1;

    /// <summary>
    /// The earliest such vertex for each, so that η + 1 and 2η share that of η; 0 for one of degree 0.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int[] Of(GraphBuilder graph, byte[] degrees)
    {
        int[] predictors = new int[degrees.Length];
        for (int index = 1; index < degrees.Length; index++)
        {
            if (degrees[index] == 0)
                continue;
            ref readonly Vertex vertex = ref graph[index];
            int shared = Both(Both(predictors[vertex.A], predictors[vertex.B]), predictors[vertex.C]);
            if (vertex.Operation == Operation.Call)
                foreach (int operand in graph.CallAt(index).Operands)
                    shared = Both(shared, predictors[operand]);
            predictors[index] = shared <= 0 && degrees[index] == Degrees.Affine ? index : shared;
        }
        return predictors;
    }

    private static int Both(int first, int second) =>
        first == 0 || first == second ? second
        : second == 0 ? first
        : Mixed;
}
