namespace Evidence.Differentiation;

/// <summary>A function that a graph calls as a whole, and its rule of differentiation.</summary>
internal abstract class Primitive
{
    public virtual int ResultCount => 1;

    /// <summary>Its rough cost for a point, in multiplications.</summary>
    public abstract int Cost { get; }

    /// <summary>
    /// Reads the slots of the arguments and writes those of the results, which are others. Only the first
    /// <paramref name="lanes"/> lanes matter, and none may affect another. It never throws.
    /// </summary>
    public abstract void Apply(Span<Pack> slots, ReadOnlySpan<int> arguments, ReadOnlySpan<int> results, int lanes);

    /// <summary>Σ adjoint × ∂result/∂argument, for each argument.</summary>
    public abstract Node[] Pullback(Node[] arguments, Node[] results, Node[] adjoints);

    /// <summary>Whether each result is a constant combination of the arguments.</summary>
    public virtual bool IsLinear => false;

    /// <summary>The results of a linear primitive, written out as sums.</summary>
    public virtual Node[] Expanded(Node[] arguments) => throw new NotSupportedException();

    /// <summary>The results at one point.</summary>
    public virtual double[] At(double[] arguments)
    {
        Pack[] slots = new Pack[arguments.Length + ResultCount];
        int[] places = [.. Enumerable.Range(0, slots.Length)];
        for (int i = 0; i < arguments.Length; i++)
            slots[i] = new(arguments[i]);
        Apply(slots, places.AsSpan(0, arguments.Length), places.AsSpan(arguments.Length), 1);
        double[] results = new double[ResultCount];
        for (int i = 0; i < results.Length; i++)
            results[i] = Pack.Lanes(ref slots[arguments.Length + i])[0];
        return results;
    }
}
