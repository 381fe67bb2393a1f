using System.Reflection;

namespace Evidence.Differentiation;

/// <summary>The methods of arrays that the runtime supplies.</summary>
internal static class ArrayIntrinsics
{
    public static Intrinsic? Find(MethodBase method) =>
        (method.Name, method.GetParameters().Length) switch
        {
            ("Get", _) => (t, a) => t.Memory.Read(ElementAt(a)),
            ("Address", _) => (t, a) => ElementAt(a),
            ("Set", _) => (t, a) =>
            {
                t.Memory.Write(ElementAt(a[..^1]), a[^1]);
                return default(Value);
            },
            ("get_Length", _) => (_, a) => Value.Of(a[0].Instance.Length),
            ("get_LongLength" or "get_NativeLength", _) => (_, a) => Value.Of((long)a[0].Instance.Length),
            ("get_Rank", _) => (_, a) => Value.Of(a[0].Instance.Lengths?.Length ?? 1),
            ("GetLength", _) => (_, a) => Value.Of(LengthOf(a[0].Instance, a[1].Int)),
            ("GetUpperBound", _) => (_, a) => Value.Of(LengthOf(a[0].Instance, a[1].Int) - 1),
            ("GetLowerBound", _) => Intrinsics.Nothing,
            ("Clear", 1) => (t, a) => SpanIntrinsics.Fill(t.Memory, At(a[0], 0), a[0].Instance.Length, default),
            ("Clear", 3) => (t, a) => SpanIntrinsics.Fill(t.Memory, At(a[0], a[1].Int), a[2].Int, default),
            ("Copy", 3) => (t, a) => SpanIntrinsics.Copy(t.Memory, At(a[0], 0), At(a[1], 0), a[2].Int),
            ("Copy", 5) => (t, a) => SpanIntrinsics.Copy(t.Memory, At(a[0], a[1].Int), At(a[2], a[3].Int), a[4].Int),
            ("CopyTo", 2) => (t, a) =>
                SpanIntrinsics.Copy(t.Memory, At(a[0], 0), At(a[1], a[2].Int), a[0].Instance.Length),
            ("Memmove", 3) when method.IsGenericMethod => (t, a) => SpanIntrinsics.Copy(t.Memory, a[1], a[0], a[2].Int),
            ("BlockCopy", 5) => BlockCopy,
            ("Sort", 1) => (t, a) => SpanIntrinsics.Sort(t.Memory, SpanIntrinsics.Over(a[0])),
            ("Sort", 4) when method.IsGenericMethod && !Intrinsics.ParameterType(method, 1).IsArray => (t, a) =>
                a[3].Kind == Kind.Zero ? SpanIntrinsics.Sort(t.Memory, Value.Struct(At(a[0], a[1].Int), a[2])) : null,
            ("Reverse", 1) => (t, a) => SpanIntrinsics.Reverse(t.Memory, SpanIntrinsics.Over(a[0])),
            ("Reverse", 3) => (t, a) => SpanIntrinsics.Reverse(t.Memory, Value.Struct(At(a[0], a[1].Int), a[2])),
            ("IndexOf", 4) => (t, a) =>
            {
                int index = SpanIntrinsics.IndexOf(t.Memory.Read(At(a[0], a[2].Int), a[3].Int), a[1]);
                return Value.Of(index < 0 ? index : a[2].Int + index);
            },
            _ => null,
        };

    /// <summary>A new array with the elements of a span or an array.</summary>
    public static Value From(Memory memory, Type type, Value sequence, int[]? lengths = null)
    {
        Value[] elements = memory.Elements(sequence);
        Instance array = memory.New(type, elements.Length, lengths);
        elements.CopyTo(array.Cells!, 0);
        return Value.Object(array);
    }

    private static Value At(Value array, int index) => Value.Cell(array.Instance, index);

    private static int LengthOf(Instance array, int axis) => array.Lengths?[axis] ?? array.Length;

    /// <summary>The arguments are an array of several dimensions and an index for each.</summary>
    private static Value ElementAt(ReadOnlySpan<Value> arguments)
    {
        Instance array = arguments[0].Instance;
        Node index = 0;
        for (int axis = 1; axis < arguments.Length; axis++)
            index = index * array.Lengths![axis - 1] + arguments[axis].Node;
        return Memory.ElementAt(Value.Cell(array, 0), array.Length, Value.Whole(index));
    }

    private static Value? BlockCopy(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Type element = arguments[0].Instance.Type.GetElementType()!;
        if (element != arguments[2].Instance.Type.GetElementType())
            throw new UntraceableException("it copies the bytes of one type to another");
        int size = System.Runtime.CompilerServices.RuntimeHelpers.SizeOf(element.TypeHandle);
        Value from = At(arguments[0], arguments[1].Int / size),
            to = At(arguments[2], arguments[3].Int / size);
        return SpanIntrinsics.Copy(tracer.Memory, from, to, arguments[4].Int / size);
    }
}
