using System.Reflection;
using static Evidence.Differentiation.Node;

namespace Evidence.Differentiation;

/// <summary>The functions of Math, and the static functions of double and int, on nodes.</summary>
internal static class MathIntrinsics
{
    public static Intrinsic? Find(MethodBase method)
    {
        if (method is not MethodInfo info)
            return null;
        if (!method.IsStatic)
            return method.Name == "CompareTo" && Intrinsics.ParameterType(method, 0).IsPrimitive ? CompareTo : null;
        bool isReal = info.ReturnType == typeof(double) || info.ReturnType == typeof(float);
        Func<Node, Value> wrap = isReal ? Value.Real : Value.Whole;
        return (method.Name, method.GetParameters().Length) switch
        {
            ("SinCos", 1) => (_, a) => Value.Struct(Value.Real(Sin(a[0].Node)), Value.Real(Cos(a[0].Node))),
            (_, 1) when OfOne(method.Name) is { } f => (_, a) => wrap(f(a[0].Node)),
            (_, 2) when OfTwo(method.Name) is { } f && Intrinsics.ParameterType(method, 1).IsPrimitive => (_, a) =>
                wrap(f(a[0].Node, a[1].Node)),
            (_, 3) when OfThree(method.Name) is { } f => (_, a) => wrap(f(a[0].Node, a[1].Node, a[2].Node)),
            _ => null,
        };
    }

    /// <summary>Whether the rule gives the method's own result for constants, so that it need not be called.</summary>
    public static bool FoldsExactly(MethodBase method) =>
        method.DeclaringType == typeof(Math)
        && ((MethodInfo)method).ReturnType == typeof(double)
        && method.Name is "Exp" or "Log" or "Sqrt" or "Pow" or "Abs" or "Sin" or "Cos" or "Max" or "Min" or "Floor";

    /// <summary>A value that depends on the inputs is taken to be finite: elsewhere there is no gradient.</summary>
    public static Func<Node, Node>? OfOne(string name) =>
        name switch
        {
            "Exp" => Exp,
            "Log" => Log,
            "Sqrt" or "SquareRoot" => Sqrt,
            "Abs" => Abs,
            "Sin" => Sin,
            "Cos" => Cos,
            "Tan" => x => Sin(x) / Cos(x),
            "Exp2" => x => Exp(Math.Log(2) * x),
            "Exp10" => x => Exp(Math.Log(10) * x),
            "ExpM1" => x => Special.ExpMinusOne.Of(x),
            "Log2" => x => Log(x) / Math.Log(2),
            "Log10" => x => Log(x) / Math.Log(10),
            "LogP1" => x => Node.LogOnePlus(x),
            "Cbrt" => x => Special.Cbrt.Of(x),
            "SinPi" => x => Sin(Math.PI * x),
            "CosPi" => x => Cos(Math.PI * x),
            "TanPi" => x => Sin(Math.PI * x) / Cos(Math.PI * x),
            "Sinh" => x => Special.Sinh.Of(x),
            "Cosh" => Special.Cosh,
            "Tanh" => x => 2 * Logistic(2 * x) - 1,
            "Asin" => x => Special.Asin.Of(x),
            "Acos" => x => Special.Acos.Of(x),
            "Atan" => x => Special.Atan.Of(x),
            "Asinh" => x => Special.Asinh.Of(x),
            "Acosh" => x => Special.Acosh.Of(x),
            "Atanh" => x => Special.Atanh.Of(x),
            "Floor" => Floor,
            "Ceiling" => x => -Floor(-x),
            "Round" => x => Floor(x + 0.5),
            "Truncate" => Special.Truncate,
            "Sign" => Special.Sign,
            "Negate" or "op_UnaryNegation" => x => -x,
            "ReciprocalEstimate" => x => 1 / x,
            "ReciprocalSqrtEstimate" => x => 1 / Sqrt(x),
            "BitIncrement" or "BitDecrement" or "op_UnaryPlus" => x => x,
            "IsNaN" or "IsInfinity" or "IsPositiveInfinity" or "IsNegativeInfinity" or "IsSubnormal" => _ => 0,
            "IsFinite" or "IsNormal" or "IsRealNumber" => _ => 1,
            "IsNegative" => x => Less(x, 0),
            "IsPositive" => x => LessOrEqual(0, x),
            "IsInteger" => x => Equal(x, Floor(x)),
            _ => null,
        };

    public static Func<Node, Node, Node>? OfTwo(string name) =>
        name switch
        {
            "Pow" => Pow,
            "Max" or "MaxNumber" or "MaxNative" => Max,
            "Min" or "MinNumber" or "MinNative" => Min,
            "MaxMagnitude" => (x, y) => Select(Less(Abs(x), Abs(y)), y, x),
            "MinMagnitude" => (x, y) => Select(Less(Abs(x), Abs(y)), x, y),
            "Log" => (x, radix) => Log(x) / Log(radix),
            "Atan2" => (y, x) => Special.Atan2.Of(y, x),
            "Hypot" => (x, y) => Sqrt(x * x + y * y),
            "RootN" => (x, n) => Special.Sign(x) * Pow(Abs(x), 1 / n),
            "ScaleB" => (x, n) => x * Pow(2, n),
            "CopySign" => (x, sign) => Abs(x) * (1 - 2 * Less(sign, 0)),
            "Round" => (x, digits) => Floor(x * Pow(10, digits) + 0.5) / Pow(10, digits),
            "IEEERemainder" or "Ieee754Remainder" => (x, y) => x - y * Floor(x / y + 0.5),
            _ => null,
        };

    public static Func<Node, Node, Node, Node>? OfThree(string name) =>
        name switch
        {
            "FusedMultiplyAdd" or "MultiplyAddEstimate" => (x, y, z) => x * y + z,
            "Clamp" or "ClampNative" => Clamp,
            "Lerp" => (from, to, amount) => from + (to - from) * amount,
            _ => null,
        };

    private static Value? CompareTo(Tracer tracer, ReadOnlySpan<Value> arguments) =>
        Value.Whole(Special.Sign(tracer.Memory.Read(arguments[0]).Node - arguments[1].Node));
}
