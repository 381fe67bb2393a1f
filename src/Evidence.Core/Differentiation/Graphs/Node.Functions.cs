namespace Evidence.Differentiation;

internal readonly partial struct Node
{
    /// <summary>Whole powers up to this are products, which also serve a negative base.</summary>
    private const int LargestWholePower = 1024;

    public static Node Exp(Node value) => Apply(Operation.Exp, value);

    public static Node Log(Node value)
    {
        if (value.IsConstant || value.Factor < 0)
            return Apply(Operation.Log, value);
        Node a = value.Graph!.NodeAt(value.Source.A),
            b = value.Graph.NodeAt(value.Source.B),
            ofVertex = value.Source.Operation switch
            {
                Operation.Exp => a,
                Operation.Multiply when a.Source.Operation == Operation.Exp || b.Source.Operation == Operation.Exp =>
                    Log(a) + Log(b),
                _ => Apply(Operation.Log, value.Unscaled),
            };
        return ofVertex + Math.Log(value.Factor);
    }

    public static Node LogOnePlus(Node value) => Apply(Operation.LogOnePlus, value);

    public static Node Sqrt(Node value) => Apply(Operation.Sqrt, value);

    public static Node Sin(Node value) => Apply(Operation.Sin, value);

    public static Node Cos(Node value) => Apply(Operation.Cos, value);

    /// <summary>1/(1 + e⁻ˣ).</summary>
    public static Node Logistic(Node value) => Apply(Operation.Logistic, value);

    /// <summary>ln(1 + eˣ).</summary>
    public static Node Softplus(Node value) => Apply(Operation.Softplus, value);

    public static Node Abs(Node value) => Math.Abs(value.Factor) * Apply(Operation.Abs, value.Unscaled);

    public static Node Floor(Node value) => Apply(Operation.Floor, value);

    public static Node Max(Node left, Node right) =>
        left.Is(double.NegativeInfinity) ? right
        : right.Is(double.NegativeInfinity) ? left
        : Apply(Operation.Max, left, right);

    public static Node Min(Node left, Node right) =>
        left.Is(double.PositiveInfinity) ? right
        : right.Is(double.PositiveInfinity) ? left
        : Apply(Operation.Min, left, right);

    public static Node Clamp(Node value, Node low, Node high) => Min(Max(value, low), high);

    public static Node Pow(Node value, Node power)
    {
        if (value.IsConstant && power.IsConstant)
            return Math.Pow(value.Factor, power.Factor);
        if (value.Is(0))
            return 0;
        if (!power.IsConstant || !double.IsInteger(2 * power.Factor) || Math.Abs(power.Factor) > LargestWholePower)
            return Exp(power * Log(value));
        if (power.Factor < 0)
            return Pow(1 / value, -power);
        Node result = double.IsInteger(power.Factor) ? 1 : Sqrt(value),
            square = value;
        for (int left = (int)power.Factor; left > 0; left /= 2)
        {
            if (left % 2 == 1)
                result *= square;
            if (left > 1)
                square *= square;
        }
        return result;
    }

    /// <summary>Multiples of one vertex are gathered first.</summary>
    public static Node Sum(IEnumerable<Node> terms)
    {
        Dictionary<int, int> places = [];
        List<Node> distinct = [];
        foreach (Node term in terms)
        {
            if (places.TryAdd(term.Index, distinct.Count))
                distinct.Add(term);
            else
                distinct[places[term.Index]] += term;
        }
        Node total = 0;
        foreach (Node term in distinct)
            total += term;
        return total;
    }

    /// <summary>ln Σ eˣ, taken about the largest term.</summary>
    public static Node LogSumExp(params ReadOnlySpan<Node> terms)
    {
        Node[] kept = Array.FindAll(terms.ToArray(), term => !term.Is(double.NegativeInfinity));
        if (kept.Length < 2)
            return kept.Length == 0 ? double.NegativeInfinity : kept[0];
        if (kept.Length == 2 && (kept[0].IsConstant || kept[1].IsConstant))
        {
            int constant = kept[0].IsConstant ? 0 : 1;
            return kept[constant] + Softplus(kept[1 - constant] - kept[constant]);
        }
        Node largest = double.MinValue,
            total = 0;
        foreach (Node term in kept)
            largest = Max(largest, term);
        largest = Apply(Operation.Detach, largest);
        foreach (Node term in kept)
            total += Exp(term - largest);
        return largest + Log(total);
    }

    /// <summary>The product, but 0 where the gate is 0 even if the other factor is not finite.</summary>
    public static Node MultiplyOrZero(Node gate, Node value) =>
        gate.IsConstant || (value.IsConstant && double.IsFinite(value.Factor)) ? gate * value
        : value.IsConstant ? Select(Equal(gate, 0), 0, gate * value)
        : gate.Factor * value.Factor * Apply(Operation.MultiplyOrZero, gate.Unscaled, value.Unscaled);

    /// <summary>1 where left &lt; right, and else 0. A value that is not constant is taken to be finite.</summary>
    public static Node Less(Node left, Node right) =>
        left.IsConstant != right.IsConstant && (left.Is(double.NegativeInfinity) || right.Is(double.PositiveInfinity))
            ? 1
            : Apply(Operation.Less, left, right);

    public static Node LessOrEqual(Node left, Node right) => Apply(Operation.LessOrEqual, left, right);

    public static Node Equal(Node left, Node right) =>
        right.Is(0) && left.IsTruthValue ? Not(left) : Apply(Operation.Equal, left, right);

    /// <summary>The opposite of a truth value.</summary>
    public static Node Not(Node truth) => truth.IsComplement ? truth.Graph!.NodeAt(truth.Source.A) : 1 - truth;

    /// <summary>One of two values, by a truth value. The derivative is that of the value chosen.</summary>
    public static Node Select(Node truth, Node whereTrue, Node whereFalse)
    {
        if (truth.Graph is not { } graph)
            return truth.Factor != 0 ? whereTrue : whereFalse;
        if (whereTrue.IsSameAs(whereFalse))
            return whereTrue;
        if (truth.IsComplement)
            return Select(Not(truth), whereFalse, whereTrue);
        if (whereTrue.Is(1) && whereFalse.Is(0))
            return truth;
        if (whereTrue.Is(0) && whereFalse.Is(1))
            return Not(truth);
        return graph.Add(
            new(Operation.Select, graph.IndexOf(truth), graph.IndexOf(whereTrue), graph.IndexOf(whereFalse))
        );
    }

    /// <summary>
    /// Whether it is plain from its last few operations that no single value has a probability, as one has for max(x,
    /// 0).
    /// </summary>
    public bool IsContinuous(int depth = 6)
    {
        if (Graph is not { } graph || depth == 0)
            return false;
        Node a = graph.NodeAt(Source.A),
            b = graph.NodeAt(Source.B);
        return Source.Operation switch
        {
            Operation.Input => Source.Second == 0,
            Operation.Sum => a.IsContinuous(depth - 1) || b.IsContinuous(depth - 1),
            Operation.Multiply => a.IsContinuous(depth - 1) && b.IsContinuous(depth - 1),
            Operation.Exp => a.IsContinuous(depth),
            >= Operation.Reciprocal and <= Operation.Abs => a.IsContinuous(depth - 1),
            Operation.Result => graph.NodeAt(graph.CallAt(Source.A).Operands[^1]).IsContinuous(depth - 1),
            _ => false,
        };
    }

    /// <summary>
    /// Whether it is plain from its last few operations that a branch or a whole number can make it 0.
    /// </summary>
    public bool MayVanish(int depth = 8)
    {
        if (Graph is not { } graph || depth == 0)
            return false;
        Node a = graph.NodeAt(Source.A),
            b = graph.NodeAt(Source.B);
        return Source.Operation switch
        {
            Operation.Input => Source.Second != 0,
            Operation.Sum => a.MayVanish(depth - 1) && (b.IsConstant || b.MayVanish(depth - 1)),
            Operation.Multiply or Operation.Sqrt or Operation.Abs => a.MayVanish(depth - 1) || b.MayVanish(depth - 1),
            Operation.MultiplyOrZero or (>= Operation.Max and <= Operation.Select) => true,
            _ => false,
        };
    }

    /// <summary>Whether this is 1 − x.</summary>
    private bool IsComplement => Factor == 1 && Source is { Operation: Operation.Sum, B: 0, First: -1, Second: 1 };

    private bool IsTruthValue =>
        IsComplement
            ? Not(this).IsTruthValue
            : Factor == 1 && Source.Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal;
}
