using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>A function of a few numbers that is called for one point at a time. It is NaN where it throws.</summary>
/// <param name="function">The function.</param>
/// <param name="partials">Its partial derivatives, given the arguments and the value; null to take differences.</param>
internal class ScalarFunction(Func<ReadOnlySpan<double>, double> function, Func<Node[], Node, Node[]>? partials = null)
    : Primitive
{
    /// <summary>A function of one number, with its slope given the argument and the value.</summary>
    public ScalarFunction(Func<double, double> function, Func<Node, Node, Node> slope)
        : this(arguments => function(arguments[0]), (arguments, value) => [slope(arguments[0], value)]) { }

    public override int Cost => 200;

    public Node Of(params ReadOnlySpan<Node> arguments) => GraphBuilder.Call(this, arguments)[0];

    public override double[] At(double[] arguments) => [Evaluate(arguments)];

    [MethodImpl(Simd.Hot)]
    public override void Apply(Span<Pack> slots, ReadOnlySpan<int> arguments, ReadOnlySpan<int> results, int lanes)
    {
        Span<double> point = stackalloc double[arguments.Length],
            values = Pack.Lanes(ref slots[results[0]]);
        for (int lane = 0; lane < lanes; lane++)
        {
            for (int i = 0; i < point.Length; i++)
                point[i] = Pack.Lanes(ref slots[arguments[i]])[lane];
            values[lane] = Evaluate(point);
        }
    }

    public override Node[] Pullback(Node[] arguments, Node[] results, Node[] adjoints)
    {
        Node[] slopes = Partials(arguments, results[0]);
        return Array.ConvertAll(slopes, slope => Node.MultiplyOrZero(adjoints[0], slope));
    }

    protected virtual Node[] Partials(Node[] arguments, Node value) =>
        partials?.Invoke(arguments, value) ?? PartialsByDifferences(arguments);

    private Node[] PartialsByDifferences(Node[] arguments)
    {
        Node[] slopes = new Node[arguments.Length];
        for (int i = 0; i < slopes.Length; i++)
        {
            int axis = i;
            if (!arguments[i].IsConstant)
                slopes[i] = new ScalarFunction(point => Differences.Partial(Evaluate, point, axis)).Of(arguments);
        }
        return slopes;
    }

    // A side of a selection is computed even at points where it is not chosen, and may be out of its domain there.
    private double Evaluate(ReadOnlySpan<double> point)
    {
        foreach (double coordinate in point)
            if (double.IsNaN(coordinate))
                return double.NaN;
        try
        {
            return function(point);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return double.NaN;
        }
    }
}
