using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>The kinds of value. The numbers come first, each able to stand for those before it.</summary>
internal enum Kind
{
    /// <summary>The default of any type: 0, null, or a struct of those.</summary>
    Zero,
    Int,
    Long,

    /// <summary>A whole number or a truth value that depends on the inputs.</summary>
    WholeSymbol,
    Real,

    /// <summary>A real number that depends on the inputs.</summary>
    Symbol,

    /// <summary>An <see cref="Instance"/>, or an immutable object such as a string, a type or a closure.</summary>
    Object,

    /// <summary>An array of fields, or of a vector's lanes, which is never changed.</summary>
    Struct,

    /// <summary>A reference to a cell of an instance, or to a run of cells read as a vector.</summary>
    Cell,

    /// <summary>A reference to a field of a struct.</summary>
    Field,

    /// <summary>A reference to the element that a parameter picks: a <see cref="Lookup"/>.</summary>
    Picked,

    /// <summary>A pointer into stackalloc memory, counted in bytes.</summary>
    Address,

    /// <summary>
    /// Something other than a number that differs between two branches. It can be read if it holds a
    /// <see cref="Choice"/>, and is an obstacle if used in any other way.
    /// </summary>
    Conflict,
}

/// <summary>What a variable holds while code is traced: a known value, or a node of the graph.</summary>
internal readonly struct Value(Kind kind, long bits = 0, object? reference = null, int index = 0)
{
    public readonly Kind Kind = kind;
    public readonly int Index = index;
    public readonly long Bits = bits;
    public readonly object? Reference = reference;

    public static Value Conflict => new(Kind.Conflict);

    public bool IsNumber => Kind <= Kind.Symbol;

    public bool IsSymbolic => Kind is Kind.Symbol or Kind.WholeSymbol;

    public bool IsReference => Kind is Kind.Cell or Kind.Field or Kind.Picked;

    public bool IsKnownWhole => Kind <= Kind.Long;

    public Node Node
    {
        [MethodImpl(Simd.Hot)]
        get =>
            IsKnownWhole ? Bits
            : IsNumber ? new Node((GraphBuilder?)Reference, Index, BitConverter.Int64BitsToDouble(Bits))
            : throw Unusable();
    }

    /// <summary>A whole number that must not depend on the inputs.</summary>
    public int Int => IsKnownWhole ? (int)Bits : throw Unusable();

    public Instance Instance => Reference as Instance ?? throw Unusable();

    private int ChoiceDepth => Kind == Kind.Conflict ? Index : 0;

    public static Value Of(int value) => new(Kind.Int, value);

    public static Value Of(long value) => new(Kind.Long, value);

    public static Value Of(bool value) => new(Kind.Int, value ? 1 : 0);

    [MethodImpl(Simd.Hot)]
    public static Value Real(Node node) =>
        new(
            node.IsConstant ? Kind.Real : Kind.Symbol,
            BitConverter.DoubleToInt64Bits(node.Factor),
            node.Graph,
            node.Index
        );

    public static Value Whole(Node node) =>
        node.IsConstant
            ? new(Math.Abs(node.Factor) > int.MaxValue ? Kind.Long : Kind.Int, (long)node.Factor)
            : new(Kind.WholeSymbol, BitConverter.DoubleToInt64Bits(node.Factor), node.Graph, node.Index);

    public static Value Object(object? reference) => reference is null ? default : new(Kind.Object, 0, reference);

    public static Value Struct(params Value[] fields) => new(Kind.Struct, 0, fields);

    public static Value Cell(Instance instance, int index) => new(Kind.Cell, 0, instance, index);

    /// <summary>The field of a struct, or the lane of a vector.</summary>
    public Value Field(int index) =>
        Kind == Kind.Struct ? ((Value[])Reference!)[index]
        : Kind == Kind.Zero ? this
        : Kind == Kind.Conflict ? Conflict
        : throw Unusable();

    public Value WithField(int index, int count, Value field)
    {
        Value[] fields = new Value[count];
        for (int i = 0; i < count; i++)
            fields[i] = i == index ? field : Field(i);
        return Struct(fields);
    }

    /// <summary>A reference moved along its array.</summary>
    [MethodImpl(Simd.Inline)]
    public Value Offset(int elements) =>
        Kind == Kind.Cell ? new(Kind.Cell, Bits, Reference, Index + elements * Math.Max((int)Bits, 1))
        : elements == 0 ? this
        : OffsetEach(elements);

    /// <summary>A reference to an array's first element.</summary>
    public Value First => Reference is Choice choice ? choice.Map(array => array.First) : Cell(Instance, 0);

    /// <summary>An array's length.</summary>
    public Value Length => Reference is Choice choice ? choice.Map(array => array.Length) : Of(Instance.Length);

    /// <summary>The value of a variable where two branches meet.</summary>
    public static Value Select(Node truth, Value whereTrue, Value whereFalse)
    {
        if (whereTrue.IsSameAs(whereFalse))
            return whereTrue;
        Kind higher = whereTrue.Kind > whereFalse.Kind ? whereTrue.Kind : whereFalse.Kind;
        if (higher <= Kind.Symbol)
        {
            Node chosen = Node.Select(truth, whereTrue.Node, whereFalse.Node);
            return higher >= Kind.Real ? Real(chosen) : Whole(chosen);
        }
        // The compiler caches a lambda when it is first reached, which may be on one side only.
        if (
            whereTrue.Kind == Kind.Zero
                ? whereFalse.Reference is Closure
                : whereFalse.Kind == Kind.Zero && whereTrue.Reference is Closure
        )
            return Object(whereTrue.Reference ?? whereFalse.Reference);
        bool areStructs = whereTrue.Kind is Kind.Struct or Kind.Zero && whereFalse.Kind is Kind.Struct or Kind.Zero;
        if (!areStructs)
        {
            int depth = 1 + Math.Max(whereTrue.ChoiceDepth, whereFalse.ChoiceDepth);
            return depth > Choice.Deepest
                ? Conflict
                : new(Kind.Conflict, 0, new Choice(truth, whereTrue, whereFalse), depth);
        }
        Value[] fields = new Value[((Value[])(whereTrue.Reference ?? whereFalse.Reference)!).Length];
        for (int i = 0; i < fields.Length; i++)
            fields[i] = Select(truth, whereTrue.Field(i), whereFalse.Field(i));
        return Struct(fields);
    }

    public bool IsSameAs(Value other) =>
        Kind == other.Kind && Bits == other.Bits && Index == other.Index && ReferenceEquals(Reference, other.Reference);

    private Value OffsetEach(int elements) =>
        Reference is Choice choice ? choice.Map(reference => reference.Offset(elements)) : throw Unusable();

    /// <summary>Why this value cannot serve where it is wanted.</summary>
    public Exception Unusable() =>
        Kind switch
        {
            Kind.Zero => new TracedThrow(),
            Kind.Conflict => new UntraceableException("a parameter decides which object or array is used"),
            Kind.WholeSymbol => new UntraceableException("a parameter decides a length or a place"),
            Kind.Symbol => new UntraceableException("a parameter is used as something other than a number"),
            _ => new UntraceableException("memory is used in an unsafe way"),
        };
}

/// <summary>A delegate: a method, and the object that it is bound to.</summary>
internal sealed record Closure(Type Type, System.Reflection.MethodBase Method, Value Target);

/// <summary>One of two arrays, objects or references, by a truth value.</summary>
internal sealed record Choice(Node Truth, Value WhereTrue, Value WhereFalse)
{
    /// <summary>A read takes up to two to the power of this many selections.</summary>
    public const int Deepest = 8;

    /// <summary>The choice between the results of a function on each.</summary>
    public Value Map(Func<Value, Value> function) => Value.Select(Truth, function(WhereTrue), function(WhereFalse));
}

/// <summary>One of some consecutive elements, by an index that depends on the inputs.</summary>
internal sealed record Lookup(Value First, int Length, Node Index);
