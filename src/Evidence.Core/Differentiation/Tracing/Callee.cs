using System.Reflection;

namespace Evidence.Differentiation;

/// <summary>
/// What a method does, written for traced values. The arguments begin with the receiver, if there is one. Null means
/// that the method's own IL should be followed after all.
/// </summary>
internal delegate Value? Intrinsic(Tracer tracer, ReadOnlySpan<Value> arguments);

/// <summary>What a tracer has learnt about one method.</summary>
internal sealed class Callee
{
    private MethodCode? code;

    public Callee(MethodBase method, Intrinsic? intrinsic)
    {
        Method = method;
        Intrinsic = intrinsic;
        ArgumentCount = method.GetParameters().Length + (method.IsStatic ? 0 : 1);
        HasResult = method is MethodInfo info && info.ReturnType != typeof(void);
        IsDelegateCall = method.Name == "Invoke" && method.DeclaringType!.IsSubclassOf(typeof(Delegate));
        IsOverridable = method.IsVirtual && !method.IsFinal && !IsDelegateCall;
    }

    public MethodBase Method { get; }

    public Intrinsic? Intrinsic { get; set; }

    public int ArgumentCount { get; }

    public bool HasResult { get; }

    public bool IsDelegateCall { get; }

    public bool IsOverridable { get; }

    /// <summary>The method that runs for each type of receiver met so far.</summary>
    public Dictionary<Type, Callee> Overrides => field ??= [];

    public MethodCode Code => code ??= new(Method, Body(), ArgumentCount);

    private MethodBody Body() => Method.GetMethodBody() ?? throw new UntraceableException("it calls native code");
}
