using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Differentiation;

/// <summary>The methods whose IL is not followed, since it is missing, unsafe, or a poor way to a derivative.</summary>
internal static class Intrinsics
{
    public static Intrinsic? Find(MethodBase method)
    {
        if (method.DeclaringType is not { } type)
            return null;
        if (type.IsArray || type == typeof(Array) || type == typeof(Buffer))
            return ArrayIntrinsics.Find(method);
        if (VectorIntrinsics.Serves(type))
            return VectorIntrinsics.Find(method);
        bool isOfSpans = type.Name is "Span`1" or "ReadOnlySpan`1" && type.Module == typeof(object).Module;
        if (isOfSpans || type == typeof(MemoryExtensions) || type == typeof(MemoryMarshal) || type == typeof(Unsafe))
            return SpanIntrinsics.Find(method);
        Intrinsic? onNodes =
            type == typeof(Math) || type == typeof(MathF) || type.IsPrimitive ? MathIntrinsics.Find(method)
            : type.Module == typeof(Simd).Module || type.Module == typeof(MathNet.Numerics.SpecialFunctions).Module
                ? SpecialIntrinsics.Find(method)
            : null;
        if (RuntimeIntrinsics.Find(method) is { } service)
            return service;
        if (onNodes is not null && MathIntrinsics.FoldsExactly(method))
            return onNodes;
        return WholeCalls.IsPure(method) ? FirstOf(WholeCalls.IfKnown((MethodInfo)method), onNodes) : onNodes;
    }

    public static Intrinsic Nothing { get; } = (_, _) => default(Value);

    public static Intrinsic First { get; } = (_, arguments) => arguments[0];

    public static Intrinsic Constant(Value value) => (_, _) => value;

    public static Type ParameterType(MethodBase method, int position) => method.GetParameters()[position].ParameterType;

    private static Intrinsic FirstOf(Intrinsic first, Intrinsic? second) =>
        second is null ? first : (tracer, arguments) => first(tracer, arguments) ?? second(tracer, arguments);
}
