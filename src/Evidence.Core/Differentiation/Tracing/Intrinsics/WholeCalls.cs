using System.Reflection;

namespace Evidence.Differentiation;

/// <summary>
/// Methods that are really called: at once if they are pure and all is known, or else later by the tape.
/// </summary>
internal static class WholeCalls
{
    private static readonly Type[] PureKinds =
    [
        typeof(MemberInfo),
        typeof(IEqualityComparer<string>),
        typeof(IComparer<string>),
    ];

    /// <summary>Whether a library's method is known to change nothing, and to need only plain arguments.</summary>
    public static bool IsPure(MethodBase method)
    {
        if (method is not MethodInfo { DeclaringType: { } type } info || info.ReturnType == typeof(void))
            return false;
        if (info.ReturnType.IsByRef || info.ReturnType.IsByRefLike || info.ReturnType.IsPointer)
            return false;
        foreach (ParameterInfo parameter in method.GetParameters())
            if (parameter.ParameterType is { IsByRef: true } or { IsByRefLike: true } or { IsPointer: true })
                return false;
        return type.Name switch
        {
            "SpecialFunctions" or "Combinatorics" => type.Namespace == "MathNet.Numerics"
                && info.ReturnType == typeof(double),
            // F#'s interpolated strings.
            "PrintfModule" => method.Name == "PrintFormatToStringThen" && info.ReturnType == typeof(string),
            _ when type.Module != typeof(object).Module => false,
            "String"
            or "Math"
            or "MathF"
            or "Convert"
            or "Enum"
            or "HashHelpers"
            or "BitConverter"
            or "BitOperations" => true,
            "DateTime" or "TimeSpan" => method.Name is not ("get_Now" or "get_UtcNow" or "get_Today"),
            "RuntimeHelpers" => method.Name is "IsReferenceOrContainsReferences" or "IsBitwiseEquatable",
            _ => type.IsPrimitive || Array.Exists(PureKinds, type.IsAssignableTo),
        };
    }

    /// <summary>Calls the method during the trace, unless an argument depends on the inputs.</summary>
    public static Intrinsic IfKnown(MethodInfo method) =>
        (tracer, arguments) =>
        {
            foreach (Value argument in arguments)
                if (argument.IsSymbolic)
                    return null;
            Recipe call = Recipe.OfCall(tracer.Memory, method, ByValue(tracer, arguments));
            if (call.Arguments.Count > 0)
                return null;
            tracer.Budget.Spend(Budget.StepsPerRealCall);
            try
            {
                return tracer.Memory.Import(call.Make([]), method.ReturnType);
            }
            catch (Exception error) when (error is ArgumentException or ArithmeticException or FormatException)
            {
                throw new TracedThrow();
            }
        };

    /// <summary>
    /// Whether a call takes only numbers, on an object that the trace has not changed, and gives a number.
    /// </summary>
    public static bool IsFunctionOfNumbers(MethodBase method, ReadOnlySpan<Value> arguments)
    {
        if (method is not MethodInfo info || info.ReturnType != typeof(double))
            return false;
        if (!method.IsStatic && arguments[0].Reference is not Instance { Original: not null, IsWritten: false })
            return false;
        return Array.TrueForAll(method.GetParameters(), parameter => parameter.ParameterType.IsPrimitive);
    }

    /// <summary>A vertex that calls the method, and is differentiated by differences.</summary>
    public static Intrinsic ByDifferences(MethodInfo method) =>
        (tracer, arguments) =>
        {
            // The real objects do not hold what the trace has stored in its copies, and a user's code might read that.
            bool mayBeStale = tracer.Memory.HasEscaped && !IsPure(method);
            if (mayBeStale || !IsFunctionOfNumbers(method, arguments))
                return null;
            Recipe call = Recipe.OfCall(tracer.Memory, method, [.. arguments]);
            Func<ReadOnlySpan<double>, double> function = numbers => (double)call.Make(numbers)!;
            Node result = IsPure(method)
                ? new ScalarFunction(function).Of([.. call.Arguments])
                : new UsersFunction(function).Of([tracer.IsReached, .. call.Arguments]);
            tracer.CallsUsersCode |= !IsPure(method) && !result.IsConstant;
            return Value.Real(result);
        };

    /// <summary>The arguments, with a struct receiver in place of the reference to it.</summary>
    public static Value[] ByValue(Tracer tracer, ReadOnlySpan<Value> arguments)
    {
        Value[] values = [.. arguments];
        if (values is [{ IsReference: true }, ..])
            values[0] = tracer.Memory.Read(values[0]);
        return values;
    }
}
