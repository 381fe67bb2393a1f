using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>A coefficient times one vertex or two. Vertex 0 is the number 1.</summary>
internal readonly record struct Term(Node Coefficient, int First, int Second = 0)
{
    /// <summary>A coefficient of 0 stands for a branch that is not taken, whose value may be anything.</summary>
    public Node In(GraphBuilder graph) =>
        Coefficient.MayVanish()
            ? Node.MultiplyOrZero(Coefficient, graph.NodeAt(First) * graph.NodeAt(Second))
            : Coefficient * (graph.NodeAt(First) * graph.NodeAt(Second));
}

/// <summary>
/// Writes a total as a sum of terms, however it was spelled: products are distributed over the sums within them. It is
/// one sweep from the total to the inputs, as in reverse mode, and it adds the coefficients to the graph.
/// </summary>
internal sealed class Terms
{
    /// <summary>A product of more factors than this is left whole.</summary>
    private const int MostFactors = 16;

    private readonly GraphBuilder graph;
    private readonly byte[]? degrees;
    private readonly float[] sizes;
    private readonly Node[] coefficients;
    private readonly List<Term> terms = [];
    private readonly List<int> factors = [];

    private Terms(GraphBuilder graph, Node total, byte[]? degrees)
    {
        (this.graph, this.degrees) = (graph, degrees);
        sizes = degrees is null ? Sizes(graph, total.Index + 1) : [];
        coefficients = new Node[total.Index + 1];
        coefficients[total.Index] = total.Factor;
    }

    /// <summary>
    /// Given degrees, the coefficients are of degree 0, and no affine vertex is opened. Without them, the largest sum
    /// in each product is opened.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static List<Term> Of(GraphBuilder graph, Node total, byte[]? degrees = null)
    {
        Terms sweep = new(graph, total, degrees);
        for (int index = total.Index; index >= 0; index--)
            if (!sweep.coefficients[index].Is(0))
                sweep.Open(index, sweep.coefficients[index]);
        sweep.terms.Reverse();
        return sweep.terms;
    }

    /// <summary>
    /// The same total, in which each choice of −∞ is a term of its own beside what it guards. That adds vertices, so it
    /// comes before any table of them. What a guard rules out may then be NaN, which would spoil a sum over labels, so
    /// a guard that reads one stays whole.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Node WithGuardsApart(GraphBuilder graph, Node total, Node[] labels)
    {
        byte[] readsLabel = Degrees.Of(graph, labels);
        double[] weights = new double[total.Index + 1];
        weights[total.Index] = total.Factor;
        List<Node> guards = [];
        for (int index = total.Index; index > 0; index--)
        {
            (Vertex vertex, double weight) = (graph[index], weights[index]);
            if (vertex.Operation == Operation.Sum && weight != 0)
            {
                weights[vertex.A] += vertex.First * weight;
                weights[vertex.B] += vertex.Second * weight;
                weights[index] = 0;
            }
            else if (weight > 0 && IsGuard(vertex))
            {
                guards.Add(Node.Select(graph.NodeAt(vertex.A), Guard(vertex.B), Guard(vertex.C)));
                weights[IsNever(vertex.B) ? vertex.C : vertex.B] += weight;
                weights[index] = 0;
            }
        }
        return guards.Count == 0
            ? total
            : Node.Sum([
                .. Arrays.Where(weights.Length, index => weights[index] != 0).Select(i => weights[i] * graph.NodeAt(i)),
                .. guards,
            ]);

        bool IsGuard(Vertex vertex) =>
            vertex.Operation == Operation.Select
            && readsLabel[vertex.A] == 0
            && (IsNever(vertex.B) || IsNever(vertex.C));
        bool IsNever(int index) => graph.NodeAt(index).Is(double.NegativeInfinity);
        Node Guard(int side) => IsNever(side) ? double.NegativeInfinity : 0;
    }

    /// <summary>The operations in each vertex, if it were written out as a formula.</summary>
    [MethodImpl(Simd.Hot)]
    private static float[] Sizes(GraphBuilder graph, int count)
    {
        float[] sizes = new float[count];
        for (int i = 1; i < count; i++)
            sizes[i] = 1 + sizes[graph[i].A] + sizes[graph[i].B] + sizes[graph[i].C];
        return sizes;
    }

    [MethodImpl(Simd.Hot)]
    private void Open(int index, Node coefficient)
    {
        Vertex vertex = graph[index];
        if (degrees?[index] <= Degrees.Affine)
            terms.Add(new(coefficient, index));
        else if (vertex.Operation == Operation.Sum)
        {
            Give(vertex.A, vertex.First * coefficient);
            Give(vertex.B, vertex.Second * coefficient);
        }
        else if (vertex.Operation is Operation.Multiply or Operation.MultiplyOrZero)
            OpenProduct(index, coefficient);
        else if (vertex.Operation == Operation.Select && degrees?[vertex.A] == 0)
        {
            Give(vertex.B, Node.Select(graph.NodeAt(vertex.A), coefficient, 0));
            Give(vertex.C, Node.Select(graph.NodeAt(vertex.A), 0, coefficient));
        }
        else
            terms.Add(new(coefficient, index));
    }

    [MethodImpl(Simd.Hot)]
    private void Give(int index, Node coefficient) => coefficients[index] += coefficient;

    [MethodImpl(Simd.Hot)]
    private void OpenProduct(int index, Node coefficient)
    {
        factors.Clear();
        factors.Add(index);
        bool isGated = coefficient.MayVanish();
        for (int i = 0; i < factors.Count && factors.Count <= MostFactors; )
        {
            ref readonly Vertex vertex = ref graph[factors[i]];
            if (vertex.Operation is Operation.Multiply or Operation.MultiplyOrZero && degrees?[factors[i]] != 0)
            {
                isGated |= vertex.Operation == Operation.MultiplyOrZero;
                factors[i] = vertex.A;
                factors.Insert(i + 1, vertex.B);
            }
            else
                i++;
        }
        int largest = degrees is null ? LargestSum() : 0,
            count = 0,
            first = 0,
            second = 0;
        foreach (int factor in factors)
        {
            if (IsKept(factor, largest))
                (first, second, count) = (factor, first, count + 1);
        }
        if (factors.Count > MostFactors || count is 0 or > 2)
        {
            terms.Add(new(coefficient, index));
            return;
        }
        foreach (int factor in factors)
            if (!IsKept(factor, largest))
                coefficient = isGated
                    ? Node.MultiplyOrZero(coefficient, graph.NodeAt(factor))
                    : coefficient * graph.NodeAt(factor);
        if (count == 1)
            Give(first, coefficient);
        else
            terms.Add(new(coefficient, first, second));
    }

    [MethodImpl(Simd.Inline)]
    private bool IsKept(int factor, int largest) => degrees is null ? factor == largest : degrees[factor] > 0;

    /// <summary>A factor that is repeated counts as often.</summary>
    [MethodImpl(Simd.Hot)]
    private int LargestSum()
    {
        (int largest, float most) = (0, 0);
        foreach (int factor in factors)
        {
            float size = 0;
            foreach (int other in factors)
                size += other == factor ? sizes[factor] : 0;
            if (graph[factor].Operation == Operation.Sum && size > most)
                (largest, most) = (factor, size);
        }
        return largest;
    }
}
