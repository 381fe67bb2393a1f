using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Evidence.Differentiation;

/// <summary>The runtime's services as one thread sees them: types, array literals, pools, locks and text.</summary>
internal static class RuntimeIntrinsics
{
    public static Intrinsic? Find(MethodBase method)
    {
        Type type = method.DeclaringType!;
        if (type.Namespace?.Split('.')[0] is not ("System" or "MathNet"))
            return null;
        return (type.Name, method.Name) switch
        {
            ("Object", ".ctor") or ("GC", "KeepAlive" or "SuppressFinalize") => Intrinsics.Nothing,
            ("Object", "GetType") => (_, a) => Value.Object(Tracer.TypeOf(a[0])),
            ("Object", "MemberwiseClone") => Clone,
            ("Type", "GetTypeFromHandle") => Intrinsics.First,
            ("Type", "op_Equality") => (_, a) => Value.Of(a[0].IsSameAs(a[1])),
            ("RuntimeHelpers", "InitializeArray") => InitializeArray,
            ("RuntimeHelpers", "CreateSpan") => (t, a) => CreateSpan(t.Memory, method.GetGenericArguments()[0], a[0]),
            ("RuntimeHelpers", "EnsureSufficientExecutionStack") => Intrinsics.Nothing,
            ("GC", "AllocateUninitializedArray" or "AllocateArray") => (t, a) => NewArray(t, method, a[0]),
            ("SharedArrayPool`1", "Rent") => (t, a) => NewArray(t, method, a[1]),
            ("SharedArrayPool`1", "Return") => Intrinsics.Nothing,
            ("Environment", "get_CurrentManagedThreadId") => Intrinsics.Constant(Value.Of(-1)),
            ("Environment", "get_ProcessorCount") => Intrinsics.Constant(Value.Of(1)),
            ("Control", "get_MaxDegreeOfParallelism") => Intrinsics.Constant(Value.Of(1)),
            ("LinearAlgebraControl", "get_Provider") => (t, _) =>
                t.Memory.Import(ManagedLinearAlgebraProvider.Instance, typeof(object)),
            ("Parallel", "For") when method.GetParameters() is [_, _, { ParameterType.Name: "Action`1" }] => For,
            ("SystemRandomSource", "get_Default") => Intrinsics.Nothing,
            ("Monitor" or "Lock" or "Scope" or "Console" or "Debug" or "Trace", _) => Ignored(method),
            ("Thread", "Sleep" or "SpinWait") => Intrinsics.Nothing,
            ("Interlocked" or "Volatile", _) => Atomic(method.Name),
            ("ThreadLocal`1", "get_Value") => OfThisThread(type),
            ("DefaultInterpolatedStringHandler", _) => Interpolation(method),
            _ => null,
        };
    }

    /// <summary>Locks and printing do not change the value, but reading the console does.</summary>
    private static Intrinsic? Ignored(MethodBase method) =>
        method.Name.StartsWith("Read", StringComparison.Ordinal) ? null : Intrinsics.Nothing;

    private static Value NewArray(Tracer tracer, MethodBase method, Value length) =>
        Value.Object(tracer.Memory.New(((MethodInfo)method).ReturnType, length.Int));

    private static Value? For(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        for (int i = arguments[0].Int; i < arguments[1].Int; i++)
            tracer.Invoke(arguments[2], Value.Of(i));
        return default(Value);
    }

    private static Value? Clone(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Instance source = arguments[0].Instance;
        int length = source.Type.IsArray ? source.Length : tracer.Memory.FieldsOf(source.Type).Length;
        return ArrayIntrinsics.From(
            tracer.Memory,
            source.Type,
            Value.Struct(Value.Cell(source, 0), Value.Of(length)),
            source.Lengths
        );
    }

    private static Value? InitializeArray(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Instance array = arguments[0].Instance;
        Value literal = Literal(tracer.Memory, array.Type.GetElementType()!, array.Length, arguments[1]);
        return SpanIntrinsics.Copy(tracer.Memory, Value.Cell(literal.Instance, 0), Value.Cell(array, 0), array.Length);
    }

    private static Value CreateSpan(Memory memory, Type element, Value field)
    {
        int bytes = RuntimeHelpers.SizeOf(((FieldInfo)field.Reference!).FieldType.TypeHandle);
        return SpanIntrinsics.Over(Literal(memory, element, bytes / RuntimeHelpers.SizeOf(element.TypeHandle), field));
    }

    /// <summary>The constants that the compiler stored behind a field.</summary>
    private static Value Literal(Memory memory, Type element, int length, Value field)
    {
        Array literal = Array.CreateInstance(element, length);
        RuntimeHelpers.InitializeArray(literal, ((FieldInfo)field.Reference!).FieldHandle);
        return memory.Import(literal, typeof(Array));
    }

    private static Intrinsic? Atomic(string name) =>
        name switch
        {
            "Read" => (t, a) => t.Memory.Read(a[0]),
            "Write" or "Exchange" => (t, a) => Exchange(t.Memory, a[0], a[1]),
            "Increment" => (t, a) => Add(t.Memory, a[0], Value.Of(1)),
            "Decrement" => (t, a) => Add(t.Memory, a[0], Value.Of(-1)),
            "Add" => (t, a) => Add(t.Memory, a[0], a[1]),
            "CompareExchange" => (t, a) =>
            {
                Value old = t.Memory.Read(a[0]);
                return Exchange(t.Memory, a[0], Arithmetic.Compare(ILOpCode.Ceq, old, a[2]).Int != 0 ? a[1] : old);
            },
            _ => null,
        };

    private static Value Exchange(Memory memory, Value reference, Value value)
    {
        Value old = memory.Read(reference);
        memory.Write(reference, value);
        return old;
    }

    private static Value Add(Memory memory, Value reference, Value amount)
    {
        memory.Write(reference, Arithmetic.Binary(ILOpCode.Add, memory.Read(reference), amount));
        return memory.Read(reference);
    }

    /// <summary>The value that a new thread would get, from the ThreadLocal's own factory.</summary>
    private static Intrinsic OfThisThread(Type type)
    {
        Dictionary<Instance, Value> made = [];
        return (tracer, arguments) =>
        {
            Instance owner = arguments[0].Instance;
            int field = Array.FindIndex(tracer.Memory.FieldsOf(type), field =>
                field.FieldType.IsSubclassOf(typeof(Delegate))
            );
            if (!made.TryGetValue(owner, out Value value))
                made[owner] = value = tracer.Invoke(tracer.Memory.Read(owner, field));
            return value;
        };
    }

    /// <summary>Interpolated strings, such as the name in p[$"x{i}"]. The handler holds the text so far.</summary>
    private static Intrinsic Interpolation(MethodBase method) =>
        (tracer, arguments) =>
        {
            if (method.IsConstructor)
                return Exchange(tracer.Memory, arguments[0], Value.Object(""));
            Value text = tracer.Memory.Read(arguments[0]);
            if (arguments.Length == 1)
                return text;
            Recipe part = Recipe.Of(tracer.Memory, arguments[1], Intrinsics.ParameterType(method, 0));
            string? format = arguments.Length > 2 ? arguments[^1].Reference as string : null;
            object? item = part.Arguments.Count == 0 ? part.Make([]) : "?";
            string? written = item is IFormattable number ? number.ToString(format, null) : item?.ToString();
            return Exchange(tracer.Memory, arguments[0], Value.Object((string)text.Reference! + written));
        };
}
