using System.Reflection;
using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>
/// The tracer's rules for what users call in this library. The rest of it is followed like any other code.
/// </summary>
internal static class ModelIntrinsics
{
    public static Intrinsic? Find(MethodBase method)
    {
        if (method is not MethodInfo { DeclaringType: { } type } info)
            return null;
        if (type == typeof(NormalsFamily) && info.Name == nameof(NormalsFamily.Create))
            return (t, a) => PriorMaps.Wrap(NormalsFamily.MapOf(t.Memory.Numbers(a[0]), a[1].Node));
        if (type == typeof(Prior) && info.Name == nameof(Prior.Edge))
            return (t, a) => Value.Real(PriorMaps.Edge(t, WholeCalls.ByValue(t, a)[0], a[1].Node));
        if (type == typeof(CovarianceMatrix))
            return CovarianceIntrinsics.Find(info);
        if (type == typeof(LogDensity) && info.Name == nameof(LogDensity.LogOnePlusSquare))
            return (_, a) => a[0].IsSymbolic ? Value.Real(Node.LogOnePlus(a[0].Node * a[0].Node)) : null;
        if (!info.IsPublic)
            return null;
        return type == typeof(Point) ? OfPoint(info)
            : type == typeof(Prior) && info.ReturnType == typeof(Prior) ? PriorMaps.Factory(info)
            : type == typeof(LogDensity) ? OfDensity(info)
            : type.FullName == "Evidence.Table" ? OfTable(info)
            : null;
    }

    /// <summary>A <see cref="Point"/>, field by field: its layout, its values and their start.</summary>
    public static Value PointOf(Memory memory, Layout layout, Node[] values) =>
        Value.Struct(memory.Import(layout, typeof(Layout)), memory.NewArray(values), default);

    private static Intrinsic? OfPoint(MethodInfo method) =>
        method.Name switch
        {
            "get_Item" => ValueOf,
            nameof(Point.Vector) => VectorOf,
            _ => null,
        };

    [MethodImpl(Simd.Hot)]
    private static Value? ValueOf(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Value point = tracer.Memory.Read(arguments[0]),
            first = Value.Cell(point.Field(1).Instance, 0);
        if (arguments[1].IsNumber)
            return tracer.Memory.Read(Memory.ElementAt(first, first.Instance.Length, arguments[1]));
        Slot slot = SlotOf(point, arguments[1]);
        return slot.Length == 1 ? tracer.Memory.Read(first.Offset(slot.Offset)) : throw new TracedThrow();
    }

    private static Value? VectorOf(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Value point = tracer.Memory.Read(arguments[0]);
        Slot slot = SlotOf(point, arguments[1]);
        return Value.Struct(Value.Cell(point.Field(1).Instance, slot.Offset), Value.Of(slot.Length));
    }

    private static Slot SlotOf(Value point, Value name) =>
        ((Layout)point.Field(0).Instance.Original!).Find(name.Reference as string ?? throw name.Unusable());

    private static Intrinsic? OfDensity(MethodInfo method) =>
        method.Name switch
        {
            nameof(LogDensity.LogSumExp) => (t, a) => Value.Real(Node.LogSumExp(t.Memory.Numbers(a[0]))),
            nameof(LogDensity.BernoulliLogit) => BernoulliLogit,
            nameof(LogDensity.NormalMixture) when Intrinsics.ParameterType(method, 0) != typeof(double) =>
                NormalMixture,
            nameof(LogDensity.MultivariateNormal) when Intrinsics.ParameterType(method, 2).IsArray => (t, a) =>
                Value.Real(
                    NormalVectorNodes.LogDensity(t.Memory.Numbers(a[0]), t.Memory.Numbers(a[1]), t.Memory.Numbers(a[2]))
                ),
            _ => null,
        };

    /// <summary>−ln(1 + exp(∓ log odds)), for one outcome or a span of them.</summary>
    [MethodImpl(Simd.Hot)]
    private static Value? BernoulliLogit(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        bool isOne = arguments[0].IsNumber;
        Node[] outcomes = isOne ? [arguments[0].Node] : tracer.Memory.Numbers(arguments[0]),
            logOdds = isOne ? [arguments[1].Node] : tracer.Memory.Numbers(arguments[1]);
        Node total = 0;
        for (int i = 0; i < outcomes.Length; i++)
            total -= Node.Softplus((1 - 2 * outcomes[i]) * logOdds[i]);
        return Value.Real(total);
    }

    private static Value? NormalMixture(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Node[] means = tracer.Memory.Numbers(arguments[2]),
            sds = tracer.Memory.Numbers(arguments[3]),
            logHeights =
            [.. tracer.Memory.Numbers(arguments[1]).Zip(sds, (share, sd) => Node.Log(share) - Node.Log(sd))];
        Node total = 0;
        foreach (Node value in tracer.Memory.Numbers(arguments[0]))
            total += Node.LogSumExp([
                .. logHeights.Select((height, k) => height + Special.NormalLogDensity((value - means[k]) / sds[k])),
            ]);
        return Value.Real(total);
    }

    /// <summary>A table parses a column each time that it is asked, so the answers are kept.</summary>
    private static Intrinsic OfTable(MethodInfo method)
    {
        Intrinsic call = WholeCalls.IfKnown(method);
        Dictionary<(object?, object?, long), Value?> answers = [];
        return (tracer, arguments) =>
        {
            if (method.IsStatic)
                throw new UntraceableException("it reads a file");
            (object?, object?, long) question = (arguments[0].Reference, arguments[^1].Reference, arguments[^1].Bits);
            if (!answers.TryGetValue(question, out Value? answer) || answer?.Reference is Instance { IsWritten: true })
                answers[question] = answer = call(tracer, arguments);
            return answer;
        };
    }
}
