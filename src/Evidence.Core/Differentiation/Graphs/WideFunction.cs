using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>A function of a few numbers that is called for a vector of points at a time.</summary>
/// <param name="resultCount">How many numbers it gives.</param>
/// <param name="function">Reads the arguments and writes the results.</param>
/// <param name="partials">
/// For one result, its partial derivatives given the arguments and its value; null if it has none.
/// </param>
/// <param name="cost">Its rough cost; by default that of an iteration to a root.</param>
internal sealed class WideFunction(
    int resultCount,
    Action<ReadOnlySpan<Wide>, Span<Wide>> function,
    Func<Node[], Node, Node[]>? partials = null,
    int cost = 500
) : Primitive
{
    public override int ResultCount => resultCount;

    public override int Cost => cost;

    public Node Of(params ReadOnlySpan<Node> arguments) => GraphBuilder.Call(this, arguments)[0];

    [MethodImpl(Simd.Hot)]
    public override void Apply(Span<Pack> slots, ReadOnlySpan<int> arguments, ReadOnlySpan<int> results, int lanes)
    {
        Span<Wide> point = stackalloc Wide[arguments.Length],
            values = stackalloc Wide[resultCount];
        for (int lane = 0; lane < lanes; lane += Wide.Count)
        {
            for (int i = 0; i < point.Length; i++)
                point[i] = Wide.Load(in Pack.Lanes(ref slots[arguments[i]])[lane]);
            function(point, values);
            for (int i = 0; i < values.Length; i++)
                values[i].Store(ref Pack.Lanes(ref slots[results[i]])[lane]);
        }
    }

    public override Node[] Pullback(Node[] arguments, Node[] results, Node[] adjoints) =>
        partials is null
            ? throw new Evidence.Differentiation.UntraceableException("a slope has no derivative")
            : Array.ConvertAll(partials(arguments, results[0]), slope => Node.MultiplyOrZero(adjoints[0], slope));
}
