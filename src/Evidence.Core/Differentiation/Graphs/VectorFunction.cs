namespace Evidence.Differentiation;

/// <summary>
/// A function from vectors to vectors that is called for one point at a time, and differentiated by differences. It is
/// NaN where it throws.
/// </summary>
internal sealed class VectorFunction(int resultCount, Func<double[], double[]> function) : Primitive
{
    public override int ResultCount => resultCount;

    public override int Cost => 200 * resultCount;

    public override double[] At(double[] arguments)
    {
        try
        {
            return Array.Exists(arguments, double.IsNaN) ? Arrays.Filled(resultCount, double.NaN) : function(arguments);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return Arrays.Filled(resultCount, double.NaN);
        }
    }

    public override void Apply(Span<Pack> slots, ReadOnlySpan<int> arguments, ReadOnlySpan<int> results, int lanes)
    {
        double[] point = new double[arguments.Length];
        for (int lane = 0; lane < lanes; lane++)
        {
            for (int i = 0; i < point.Length; i++)
                point[i] = Pack.Lanes(ref slots[arguments[i]])[lane];
            double[] values = At(point);
            for (int i = 0; i < values.Length; i++)
                Pack.Lanes(ref slots[results[i]])[lane] = values[i];
        }
    }

    public override Node[] Pullback(Node[] arguments, Node[] results, Node[] adjoints)
    {
        int count = arguments.Length;
        return GraphBuilder.Call(
            new VectorFunction(count, both => WeightedGradient(both[..count], both[count..])),
            [.. arguments, .. adjoints]
        );
    }

    private double[] WeightedGradient(double[] point, double[] weights)
    {
        double[] gradient = new double[point.Length];
        for (int axis = 0; axis < point.Length; axis++)
            gradient[axis] = Differences.Partial(moved => Simd.Dot(At(moved.ToArray()), weights), point, axis);
        return gradient;
    }
}
