using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// Turns a graph into a <see cref="LaneProgram"/>. It leaves out what the outputs do not need, folds each sum or
/// product that only one sum uses into that sum, and gives a value's slot to another after its last use.
/// </summary>
internal sealed class LaneCompiler
{
    /// <summary>The rough cost of exp, log and the like, in multiplications.</summary>
    private const int ElementaryCost = 16;

    /// <summary>
    /// The most terms that are folded into one sum, all of which must wait in slots until it is formed.
    /// </summary>
    private const int LongestSum = 64;

    private readonly GraphBuilder graph;
    private readonly bool keepsInputs;
    private readonly int[] usesLeft,
        slotOf;
    private readonly bool[] isFolded;
    private readonly List<int> code = [];
    private readonly List<double> coefficients = [];
    private readonly List<Primitive> primitives = [];
    private readonly Stack<int> freeSlots = [];
    private readonly List<Term> pending = [],
        linear = [],
        products = [];
    private int slotCount;
    private long cost;

    private LaneCompiler(GraphBuilder graph, int[] roots, int seedCount, bool keepsInputs)
    {
        (this.graph, this.keepsInputs) = (graph, keepsInputs);
        usesLeft = graph.CountUses(roots);
        slotOf = new int[graph.Count];
        isFolded = new bool[graph.Count];
        slotCount = graph.InputCount + seedCount;
    }

    /// <summary>A program that keeps its inputs can be run again with only some of them changed.</summary>
    public static LaneProgram Compile(GraphBuilder graph, Node[] outputs, int seedCount = 0, bool keepsInputs = false)
    {
        int[] roots = Array.ConvertAll(outputs, graph.IndexOf);
        LaneCompiler compiler = new(graph, roots, seedCount, keepsInputs);
        compiler.EmitAll();
        return new([.. compiler.code], [.. compiler.coefficients], [.. compiler.primitives])
        {
            InputCount = graph.InputCount,
            SeedCount = seedCount,
            SlotCount = compiler.slotCount,
            OutputSlots = Array.ConvertAll(roots, root => compiler.slotOf[root]),
            Cost = (int)Math.Min(compiler.cost + graph.InputCount + roots.Length, int.MaxValue),
        };
    }

    /// <summary>The program from some of a graph's inputs, in this order, to outputs that need no others.</summary>
    public static LaneProgram Compile(GraphBuilder graph, Node[] inputs, Node[] outputs)
    {
        GraphBuilder own = new();
        GraphCopy copy = new(graph);
        foreach (Node input in inputs)
            copy.Bind(input.Index, own.Input());
        return Compile(own, copy.Of(outputs));
    }

    [MethodImpl(Simd.Hot)]
    private void EmitAll()
    {
        byte[] lengths = new byte[usesLeft.Length];
        for (int index = 1; index < usesLeft.Length; index++)
            if (usesLeft[index] > 0 && graph[index].Operation == Operation.Sum)
                lengths[index] = (byte)(Fold(graph[index].A, lengths) + Fold(graph[index].B, lengths));
        for (int index = 1; index < usesLeft.Length; index++)
            if (usesLeft[index] > 0 && !isFolded[index])
                Emit(index);
    }

    /// <summary>Folds an operand of a sum if nothing else uses it, and returns the terms that it brings.</summary>
    [MethodImpl(Simd.Hot)]
    private int Fold(int index, byte[] lengths)
    {
        isFolded[index] =
            usesLeft[index] == 1
            && lengths[index] < LongestSum
            && graph[index].Operation is Operation.Sum or Operation.Multiply;
        return isFolded[index] ? Math.Max((int)lengths[index], 1) : 1;
    }

    [MethodImpl(Simd.Hot)]
    private void Emit(int index)
    {
        Vertex vertex = graph[index];
        switch (vertex.Operation)
        {
            case Operation.Input:
                slotOf[index] = vertex.Number;
                break;
            case Operation.Seed:
                slotOf[index] = graph.InputCount + vertex.Number;
                break;
            case Operation.Sum:
                EmitSum(index);
                break;
            case Operation.Call:
                EmitCall(index);
                break;
            case Operation.Result:
                break;
            default:
                int a = Use(vertex.A),
                    b = Use(vertex.B),
                    c = Use(vertex.C);
                Begin(vertex.Operation, Define(index), a, b);
                if (vertex.Operation == Operation.Select)
                    code.Add(c);
                cost += vertex.Operation is >= Operation.Exp and <= Operation.Softplus ? ElementaryCost : 1;
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void EmitSum(int index)
    {
        double constant = Flatten(index);
        int start = code.Count;
        Begin(Operation.Sum, 0, linear.Count, products.Count);
        coefficients.Add(constant);
        foreach (Term term in linear)
        {
            code.Add(Use(term.Index));
            coefficients.Add(term.Coefficient);
        }
        foreach (Term term in products)
        {
            code.Add(Use(graph[term.Index].A));
            code.Add(Use(graph[term.Index].B));
            coefficients.Add(term.Coefficient);
        }
        code[start + 1] = Define(index);
        cost += 1 + linear.Count + products.Count;
    }

    /// <summary>Gathers the terms of a sum and of the sums folded into it, and returns their constant.</summary>
    [MethodImpl(Simd.Hot)]
    private double Flatten(int root)
    {
        double constant = 0;
        linear.Clear();
        products.Clear();
        pending.Add(new(root, 1));
        while (pending.Count > 0)
        {
            Term term = pending[^1];
            pending.RemoveAt(pending.Count - 1);
            ref readonly Vertex vertex = ref graph[term.Index];
            if (term.Index == 0)
                constant += term.Coefficient;
            else if (term.Index != root && !isFolded[term.Index])
                linear.Add(term);
            else if (vertex.Operation == Operation.Multiply)
                products.Add(term);
            else
            {
                // The later operand comes last, so that the other terms need not wait for it.
                pending.Add(new(vertex.A, term.Coefficient * vertex.First));
                if (vertex.Second != 0)
                    pending.Add(new(vertex.B, term.Coefficient * vertex.Second));
            }
        }
        return constant;
    }

    private void EmitCall(int index)
    {
        PrimitiveCall call = graph.CallAt(index);
        int firstResult = index + 1,
            endOfResults = firstResult + call.Primitive.ResultCount;
        Begin(Operation.Call, 0, primitives.Count, call.Operands.Length);
        primitives.Add(call.Primitive);
        for (int result = firstResult; result < endOfResults; result++)
            code.Add(Define(result));
        foreach (int operand in call.Operands)
            code.Add(Use(operand));
        for (int result = firstResult; result < endOfResults; result++)
            if (usesLeft[result] == 0)
                freeSlots.Push(slotOf[result]);
        cost += call.Primitive.Cost;
    }

    private void Begin(Operation operation, int target, int first, int second)
    {
        code.Add((int)operation);
        code.Add(target);
        code.Add(first);
        code.Add(second);
    }

    private int Use(int index)
    {
        if (index != 0 && --usesLeft[index] == 0 && !(keepsInputs && slotOf[index] < graph.InputCount))
            freeSlots.Push(slotOf[index]);
        return slotOf[index];
    }

    private int Define(int index) => slotOf[index] = freeSlots.Count > 0 ? freeSlots.Pop() : slotCount++;

    private readonly record struct Term(int Index, double Coefficient);
}
