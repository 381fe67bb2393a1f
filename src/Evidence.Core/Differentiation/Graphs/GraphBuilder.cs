using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>A primitive, and the vertices that it is applied to.</summary>
internal sealed record PrimitiveCall(Primitive Primitive, int[] Operands)
{
    public bool Equals(PrimitiveCall? other) =>
        other is not null && Primitive == other.Primitive && Operands.AsSpan().SequenceEqual(other.Operands);

    public override int GetHashCode()
    {
        int hash = Primitive.GetHashCode();
        foreach (int operand in Operands)
            hash = hash * 31 + operand;
        return hash;
    }
}

/// <summary>
/// A graph of arithmetic under construction. Each vertex follows its operands, and equal vertices are made only once.
/// A builder belongs to the code that made it, and is not for several threads.
/// </summary>
internal sealed class GraphBuilder
{
    /// <summary>The step of a central difference in each input, in proportion to a normal draw.</summary>
    private const double ShiftSize = 1e-6;

    /// <summary>2⁶⁴ over the golden ratio.</summary>
    private const long Mixer = unchecked((long)0x9E3779B97F4A7C15);

    private readonly List<GraphCopy> shifts = [];
    private readonly List<PrimitiveCall> calls = [];
    private readonly Dictionary<PrimitiveCall, int> callVertices = [];
    private Vertex[] vertices = new Vertex[256];

    // An open-addressed hash table of vertices, twice as long as their array. 0 marks a free place.
    private int[] table = new int[512];

    /// <summary>The number of vertices.</summary>
    public int Count { get; private set; } = 1;

    public int InputCount { get; private set; }

    public ref readonly Vertex this[int index] => ref vertices[index];

    /// <summary>The next coordinate of the points that a tape is given.</summary>
    /// <param name="hasAtoms">Whether single values of it may have a probability.</param>
    public Node Input(bool hasAtoms = false) =>
        Add(new(Operation.Input, First: InputCount++, Second: hasAtoms ? 1 : 0));

    public Node[] Inputs(int count) => [.. Enumerable.Range(0, count).Select(_ => Input())];

    /// <summary>The copies that <see cref="Shifted"/> has made.</summary>
    public IReadOnlyList<GraphCopy> Shifts => shifts;

    /// <summary>The graph at a nearby point. Shifts 2k and 2k + 1 are opposite.</summary>
    public GraphCopy Shifted(int shift)
    {
        while (shifts.Count <= shift)
        {
            RandomKey key = new(shifts.Count / 2);
            double size = shifts.Count % 2 == 0 ? ShiftSize : -ShiftSize;
            shifts.Add(
                new(this, index =>
                    this[index].Operation == Operation.Input
                        ? NodeAt(index) + size * NormalQuantile.Of(key.Uniform(this[index].Number))
                        : null
                )
            );
        }
        return shifts[shift];
    }

    /// <summary>The function from all inputs so far to these outputs, without what they do not need.</summary>
    public Tape Compile(IReadOnlyList<Node> outputs) => new(this, [.. outputs]);

    public Node NodeAt(int index) =>
        vertices[index] is { Operation: Operation.Sum, A: 0 } constant ? constant.First : new Node(this, index, 1);

    /// <summary>A vertex that holds the node's value, factor and all.</summary>
    public int IndexOf(Node node) =>
        node.Factor == 1 && !node.IsConstant
            ? node.Index
            : Add(new(Operation.Sum, node.Index, First: node.Factor)).Index;

    public IReadOnlyList<PrimitiveCall> Calls => calls;

    public PrimitiveCall CallAt(int index) => calls[vertices[index].Number];

    /// <summary>The vertices that one is computed from. Any of them may be 0.</summary>
    public int[] OperandsOf(int index) =>
        vertices[index] is { Operation: not Operation.Call } vertex
            ? [vertex.A, vertex.B, vertex.C]
            : CallAt(index).Operands;

    [MethodImpl(Simd.Hot)]
    public void PushOperands(int index, Stack<int> pending)
    {
        ref readonly Vertex vertex = ref vertices[index];
        ReadOnlySpan<int> operands = [vertex.A, vertex.B, vertex.C];
        foreach (int operand in vertex.Operation == Operation.Call ? CallAt(index).Operands : operands)
            if (operand != 0)
                pending.Push(operand);
    }

    /// <summary>The results of a primitive, folded if its arguments are constant.</summary>
    public static Node[] Call(Primitive primitive, ReadOnlySpan<Node> arguments)
    {
        foreach (Node argument in arguments)
            if (argument.Graph is { } graph)
                return graph.AddCall(primitive, arguments);
        double[] values = new double[arguments.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = arguments[i].Factor;
        return Array.ConvertAll(primitive.At(values), value => (Node)value);
    }

    [MethodImpl(Simd.Hot)]
    public Node Add(in Vertex vertex)
    {
        if (Count == vertices.Length)
            Grow();
        ref int place = ref Find(vertex);
        if (place == 0)
        {
            place = Count++;
            vertices[place] = vertex;
        }
        return new(this, place, 1);
    }

    /// <summary>How often each vertex is an operand on the way to these ones, which count once each.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] CountUses(ReadOnlySpan<int> roots)
    {
        int[] uses = new int[Count];
        foreach (int root in roots)
            uses[root]++;
        for (int i = uses.Length - 1; i > 0; i--)
        {
            if (uses[i] == 0)
                continue;
            ref readonly Vertex vertex = ref vertices[i];
            uses[vertex.A]++;
            uses[vertex.B]++;
            uses[vertex.C]++;
            if (vertex.Operation == Operation.Call)
                foreach (int operand in CallAt(i).Operands)
                    uses[operand]++;
        }
        return uses;
    }

    /// <summary>A hash of every vertex, which is the same in any process.</summary>
    [MethodImpl(Simd.Hot)]
    public long Fingerprint()
    {
        long hash = 0;
        foreach (ref readonly Vertex vertex in vertices.AsSpan(0, Count))
            hash = (hash ^ hash >>> 32 ^ Hash(vertex)) * Mixer;
        return hash;
    }

    [MethodImpl(Simd.Inline)]
    private static long Hash(in Vertex vertex)
    {
        long first = BitConverter.DoubleToInt64Bits(vertex.First),
            second = BitConverter.DoubleToInt64Bits(vertex.Second),
            hash = ((long)vertex.A << 32 | (uint)vertex.B) * Mixer + (vertex.C * 32L + (int)vertex.Operation);
        hash = (hash ^ hash >>> 32 ^ first) * Mixer;
        hash = (hash ^ hash >>> 32 ^ second) * Mixer;
        return (hash ^ hash >>> 32) * Mixer;
    }

    private Node[] AddCall(Primitive primitive, ReadOnlySpan<Node> arguments)
    {
        int[] operands = new int[arguments.Length];
        for (int i = 0; i < operands.Length; i++)
            operands[i] = IndexOf(arguments[i]);
        PrimitiveCall call = new(primitive, operands);
        if (!callVertices.TryGetValue(call, out int index))
        {
            index = Add(new(Operation.Call, First: calls.Count)).Index;
            calls.Add(call);
            callVertices[call] = index;
        }
        Node[] results = new Node[primitive.ResultCount];
        for (int i = 0; i < results.Length; i++)
            results[i] = Add(new(Operation.Result, index, First: i));
        return results;
    }

    [MethodImpl(Simd.Hot)]
    private ref int Find(in Vertex vertex)
    {
        for (int at = (int)(Hash(vertex) >>> 33); ; at++)
        {
            ref int place = ref table[at & (table.Length - 1)];
            if (place == 0)
                return ref place;
            ref readonly Vertex other = ref vertices[place];
            bool sameOperands = other.A == vertex.A && other.B == vertex.B && other.C == vertex.C,
                sameCoefficients = other.First == vertex.First && other.Second == vertex.Second;
            if (other.Operation == vertex.Operation && sameOperands && sameCoefficients)
                return ref place;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Grow()
    {
        Array.Resize(ref vertices, 2 * vertices.Length);
        table = new int[2 * vertices.Length];
        for (int i = 1; i < Count; i++)
            Find(vertices[i]) = i;
    }
}
