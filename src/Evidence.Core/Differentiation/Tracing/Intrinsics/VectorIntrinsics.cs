using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// Vectors of doubles, as structs with a field for each lane. A mask has a truth value in each. Code that asks is told
/// that there is no hardware for vectors, so that libraries take their plain loops.
/// </summary>
internal static class VectorIntrinsics
{
    public static bool Serves(Type type) =>
        type.Module == typeof(Vector).Module
        && (
            type.Name is "Vector" or "Vector`1"
            || type.Namespace?.StartsWith("System.Runtime.Intrinsics", StringComparison.Ordinal) == true
        );

    public static bool IsVector(Type type) => type is { IsValueType: true, IsGenericType: true } && Serves(type);

    /// <summary>The number of lanes of a vector of doubles, or of a mask for one.</summary>
    public static int LanesOf(Type vector) => RuntimeHelpers.SizeOf(vector.TypeHandle) / sizeof(double);

    public static Intrinsic Find(MethodBase method)
    {
        if (method.Name is "get_IsHardwareAccelerated" or "get_IsSupported")
            return Intrinsics.Constant(Value.Of(false));
        if (method is MethodInfo { Name: "get_Count" } count)
            return WholeCalls.IfKnown(count);
        Type?[] types =
        [
            method.DeclaringType,
            .. method.GetParameters().Select(parameter => parameter.ParameterType),
            (method as MethodInfo)?.ReturnType,
        ];
        Type? vector = Array.Find(types, type => type is not null && IsVector(type)),
            element = vector?.GetGenericArguments()[0];
        Intrinsic? found =
            element == typeof(double)
            || (element == typeof(long) && method.Name is "op_BitwiseAnd" or "op_BitwiseOr" or "ConditionalSelect")
                ? ByLane(method.Name, method.GetParameters().Length, LanesOf(vector!))
                    ?? Across(method.Name, LanesOf(vector!))
                    ?? Moves(method, LanesOf(vector!))
                : null;
        return found ?? ((_, _) => throw new UntraceableException("it uses a vector operation that has no rule"));
    }

    private static Intrinsic? ByLane(string name, int arguments, int lanes) =>
        (name, arguments) switch
        {
            ("get_Zero", 0) => Intrinsics.Nothing,
            ("get_One", 0) => (_, _) => Make(lanes, _ => 1),
            ("SinCos", 1) => (_, a) => Value.Struct(Map(lanes, a[0], Node.Sin), Map(lanes, a[0], Node.Cos)),
            (_, 1) when MathIntrinsics.OfOne(name) is { } f => (_, a) => Map(lanes, a[0], f),
            (_, 2) when OfTwo(name) is { } f => (_, a) => Map(lanes, a[0], a[1], f),
            ("ConditionalSelect", 3) => (_, a) => Map(lanes, a[0], a[1], a[2], Node.Select),
            (_, 3) when MathIntrinsics.OfThree(name) is { } f => (_, a) => Map(lanes, a[0], a[1], a[2], f),
            _ => null,
        };

    private static Func<Node, Node, Node>? OfTwo(string name) =>
        name switch
        {
            "op_Addition" or "Add" => (x, y) => x + y,
            "op_Subtraction" or "Subtract" => (x, y) => x - y,
            "op_Multiply" or "Multiply" or "op_BitwiseAnd" => (x, y) => x * y,
            "op_Division" or "Divide" => (x, y) => x / y,
            "op_BitwiseOr" => Node.Max,
            "Equals" => Node.Equal,
            "LessThan" => Node.Less,
            "LessThanOrEqual" => Node.LessOrEqual,
            "GreaterThan" => (x, y) => Node.Less(y, x),
            "GreaterThanOrEqual" => (x, y) => Node.LessOrEqual(y, x),
            _ => MathIntrinsics.OfTwo(name),
        };

    private static Intrinsic? Across(string name, int lanes) =>
        name switch
        {
            "Sum" => (_, a) => Value.Real(Total(lanes, a[0])),
            "Dot" => (_, a) => Value.Real(Total(lanes, Map(lanes, a[0], a[1], (x, y) => x * y))),
            "op_Equality" => Across("EqualsAll", lanes),
            "op_Inequality" => (_, a) =>
                Value.Whole(Node.Less(Total(lanes, Map(lanes, a[0], a[1], Node.Equal)), lanes)),
            [.., 'A', 'l', 'l'] when OfTwo(name[..^3]) is { } test => (_, a) =>
                Value.Whole(Node.LessOrEqual(lanes, Total(lanes, Map(lanes, a[0], a[1], test)))),
            [.., 'A', 'n', 'y'] when OfTwo(name[..^3]) is { } test => (_, a) =>
                Value.Whole(Node.Less(0, Total(lanes, Map(lanes, a[0], a[1], test)))),
            _ => null,
        };

    private static Intrinsic? Moves(MethodBase method, int lanes) =>
        method.Name switch
        {
            ".ctor" => (t, a) =>
            {
                t.Memory.Write(a[0], Create(t.Memory, a[1..], lanes));
                return default(Value);
            },
            "Create" or "LoadUnsafe" => (t, a) => Create(t.Memory, a, lanes),
            "get_Item" or "GetElement" => (t, a) => WholeCalls.ByValue(t, a)[0].Field(a[1].Int),
            "ToScalar" => (_, a) => a[0].Field(0),
            "WithElement" => (_, a) => a[0].WithField(a[1].Int, lanes, a[2]),
            "CopyTo" or "StoreUnsafe" => (t, a) =>
            {
                t.Memory.Write(Start(a[1..], lanes), WholeCalls.ByValue(t, a)[0]);
                return default(Value);
            },
            _ => null,
        };

    private static Value Create(Memory memory, ReadOnlySpan<Value> arguments, int lanes) =>
        !arguments[0].IsNumber ? memory.Read(Start(arguments, lanes))
        : arguments.Length == 1 ? Map(lanes, arguments[0], x => x)
        : Value.Struct([.. arguments]);

    /// <summary>A reference to a vector in an array, a span or a reference, with an offset if one follows.</summary>
    private static Value Start(ReadOnlySpan<Value> arguments, int lanes)
    {
        Value first = arguments[0].Kind == Kind.Struct ? arguments[0].Field(0) : arguments[0];
        return new(Kind.Cell, lanes, first.Instance, first.Index + (arguments.Length > 1 ? arguments[1].Int : 0));
    }

    /// <summary>A lane of a vector, or a number that stands for all lanes.</summary>
    private static Node Lane(Value value, int lane) => (value.IsNumber ? value : value.Field(lane)).Node;

    private static Node Total(int lanes, Value vector) =>
        Node.Sum(Enumerable.Range(0, lanes).Select(lane => Lane(vector, lane)));

    private static Value Map(int lanes, Value x, Func<Node, Node> f) => Make(lanes, i => f(Lane(x, i)));

    private static Value Map(int lanes, Value x, Value y, Func<Node, Node, Node> f) =>
        Make(lanes, i => f(Lane(x, i), Lane(y, i)));

    private static Value Map(int lanes, Value x, Value y, Value z, Func<Node, Node, Node, Node> f) =>
        Make(lanes, i => f(Lane(x, i), Lane(y, i), Lane(z, i)));

    private static Value Make(int lanes, Func<int, Node> lane)
    {
        Value[] values = new Value[lanes];
        for (int i = 0; i < lanes; i++)
            values[i] = Value.Real(lane(i));
        return Value.Struct(values);
    }
}
