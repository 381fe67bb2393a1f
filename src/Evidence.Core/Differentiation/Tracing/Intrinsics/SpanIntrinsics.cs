using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Differentiation;

/// <summary>Spans, each a struct of a reference and a length, and the unsafe methods that they are built on.</summary>
internal static class SpanIntrinsics
{
    public static Intrinsic? Find(MethodBase method)
    {
        Type type = method.DeclaringType!;
        return type == typeof(Unsafe) ? OfUnsafe(method)
            : type == typeof(MemoryMarshal) ? OfMarshal(method)
            : type == typeof(MemoryExtensions) ? OfExtensions(method)
            : OfSpan(method);
    }

    /// <summary>The whole of an array.</summary>
    public static Value Over(Value array) =>
        array.Kind == Kind.Zero ? default : Value.Struct(array.First, array.Length);

    public static Value Fill(Memory memory, Value first, int count, Value value)
    {
        Value[] values = new Value[count];
        Array.Fill(values, value);
        memory.Write(first, values);
        return default;
    }

    public static Value Copy(Memory memory, Value from, Value to, int count)
    {
        memory.Write(to, memory.Read(from, count));
        return default;
    }

    private static Intrinsic? OfSpan(MethodBase method)
    {
        Type element = method.DeclaringType!.GetGenericArguments()[0];
        return method.Name switch
        {
            "get_Item" => ElementOf,
            "get_Length" => LengthOf,
            "op_Implicit" when Intrinsics.ParameterType(method, 0).IsByRefLike => Intrinsics.First,
            "op_Implicit" when Intrinsics.ParameterType(method, 0).IsArray => (_, a) => Over(a[0]),
            ".ctor" when Intrinsics.ParameterType(method, 0).IsPointer => (t, a) =>
            {
                int size = RuntimeHelpers.SizeOf(element.TypeHandle);
                t.Memory.Write(a[0], Value.Struct(((StackBlock)a[1].Reference!).CellAt(a[1].Index, size), a[2]));
                return default(Value);
            },
            "Clear" => (t, a) => Fill(t.Memory, t.Memory.Read(a[0]).Field(0), LengthOf(t, a)!.Value.Int, default),
            "Fill" => (t, a) => Fill(t.Memory, t.Memory.Read(a[0]).Field(0), LengthOf(t, a)!.Value.Int, a[1]),
            "CopyTo" => (t, a) =>
                Copy(t.Memory, t.Memory.Read(a[0]).Field(0), a[1].Field(0), LengthOf(t, a)!.Value.Int),
            "ToArray" => (t, a) => ArrayIntrinsics.From(t.Memory, element.MakeArrayType(), t.Memory.Read(a[0])),
            _ => null,
        };
    }

    [MethodImpl(Simd.Hot)]
    private static Value? ElementOf(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Value span = tracer.Memory.Read(arguments[0]);
        return Memory.ElementAt(span.Field(0), span.Field(1).Int, arguments[1]);
    }

    [MethodImpl(Simd.Hot)]
    private static Value? LengthOf(Tracer tracer, ReadOnlySpan<Value> arguments) =>
        tracer.Memory.Read(arguments[0]).Field(1);

    private static Intrinsic? OfExtensions(MethodBase method) =>
        (method.Name, method.GetParameters().Length) switch
        {
            ("Sort", 1) => (t, a) => Sort(t.Memory, a[0]),
            ("Reverse", 1) => (t, a) => Reverse(t.Memory, a[0]),
            ("IndexOf" or "Contains", 2) when !Intrinsics.ParameterType(method, 1).IsByRefLike => (t, a) =>
            {
                int index = IndexOf(t.Memory.Elements(a[0]), a[1]);
                return method.Name == "Contains" ? Value.Of(index >= 0) : Value.Of(index);
            },
            _ => null,
        };

    /// <summary>The first place of a known number or string, or −1.</summary>
    public static int IndexOf(Value[] elements, Value sought) =>
        Array.FindIndex(elements, element =>
            sought.Reference is string text
                ? text.Equals(element.Reference)
                : Arithmetic.Compare(System.Reflection.Metadata.ILOpCode.Ceq, element, sought).Int != 0
        );

    public static Value Reverse(Memory memory, Value span)
    {
        Value[] elements = memory.Elements(span);
        Array.Reverse(elements);
        memory.Write(span.Field(0), elements);
        return default;
    }

    /// <summary>
    /// Sorts numbers. Those that depend on the inputs go through an insertion network of minima and maxima.
    /// </summary>
    public static Value Sort(Memory memory, Value span)
    {
        Value[] elements = memory.Elements(span);
        Func<Node, Value> wrap = Array.Exists(elements, element => element.Kind >= Kind.Real)
            ? Value.Real
            : Value.Whole;
        Node[] nodes = memory.Numbers(span);
        if (Array.TrueForAll(nodes, node => node.IsConstant))
            Array.Sort(nodes, (left, right) => left.Factor.CompareTo(right.Factor));
        else if ((long)nodes.Length * nodes.Length > Budget.MostVertices)
            throw Budget.TooLarge();
        else
            for (int end = 1; end < nodes.Length; end++)
            for (int i = end; i > 0; i--)
                (nodes[i - 1], nodes[i]) = (Node.Min(nodes[i - 1], nodes[i]), Node.Max(nodes[i - 1], nodes[i]));
        memory.Write(span.Field(0), [.. nodes.Select(wrap)]);
        return default;
    }

    private static Intrinsic? OfMarshal(MethodBase method) =>
        method.Name switch
        {
            "GetArrayDataReference" => (_, a) => Value.Cell(a[0].Instance, 0),
            "Cast" => (_, a) =>
            {
                Type[] types = method.GetGenericArguments();
                int length = a[0].Field(1).Int * CellsOf(types[0]) / CellsOf(types[1]);
                return Value.Struct(Recast(a[0].Field(0), types[0], types[1]), Value.Of(length));
            },
            _ => null,
        };

    private static Intrinsic? OfUnsafe(MethodBase method)
    {
        Type[] types = method.GetGenericArguments();
        return method.Name switch
        {
            "As" when types.Length == 2 => (t, a) =>
                types[0].GetCustomAttribute<InlineArrayAttribute>() is { } inline
                    ? ElementsOfInlineArray(t.Memory, a[0], inline.Length)
                    : Recast(a[0], types[0], types[1]),
            "As" or "AsRef" => Intrinsics.First,
            "BitCast" when types[0] == types[1] || types[0].IsByRefLike => Intrinsics.First,
            "Add" => (_, a) => a[0].Offset(a[1].Int),
            "Subtract" => (_, a) => a[0].Offset(-a[1].Int),
            "NullRef" or "SkipInit" => Intrinsics.Nothing,
            "IsNullRef" => (_, a) => Value.Of(a[0].Kind == Kind.Zero),
            "AreSame" => (_, a) => Value.Of(a[0].IsSameAs(a[1])),
            "IsAddressLessThan" => (_, a) => Value.Of(a[0].Index < a[1].Index),
            "IsAddressGreaterThan" => (_, a) => Value.Of(a[0].Index > a[1].Index),
            "SizeOf" => Intrinsics.Constant(Value.Of(RuntimeHelpers.SizeOf(types[0].TypeHandle))),
            _ => (_, _) => throw new UntraceableException("it uses pointers or other unsafe code"),
        };
    }

    /// <summary>The compiler keeps the items of a collection expression, or of params, in such a struct.</summary>
    private static Value ElementsOfInlineArray(Memory memory, Value reference, int length)
    {
        if (memory.Read(reference).Kind == Kind.Zero)
            memory.Write(reference, Value.Object(memory.New(typeof(InlineArrayAttribute), length)));
        return Value.Cell(memory.Read(reference).Instance, 0);
    }

    private static int CellsOf(Type type) => VectorIntrinsics.IsVector(type) ? VectorIntrinsics.LanesOf(type) : 1;

    private static Value Recast(Value reference, Type from, Type to) =>
        from == to || (!from.IsValueType && !to.IsValueType) ? reference
        : from == typeof(double) && VectorIntrinsics.IsVector(to)
            ? new(Kind.Cell, CellsOf(to), reference.Instance, reference.Index)
        : throw new UntraceableException($"it reads the memory of a {from.Name} as a {to.Name}");
}
