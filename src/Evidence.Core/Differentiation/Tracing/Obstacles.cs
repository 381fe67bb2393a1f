using System.Reflection;

namespace Evidence.Differentiation;

/// <summary>Says why a trace stopped, and where.</summary>
internal static class Obstacles
{
    /// <summary>The calls are those in progress, outermost first.</summary>
    public static string Describe(Exception error, List<MethodBase> calls)
    {
        string reason = error switch
        {
            UntraceableException or EvidenceException => error.Message.TrimEnd('.'),
            TracedThrow => "it throws an exception",
            _ => "it uses code that cannot be followed",
        };
        int own = calls.FindLastIndex(method => !IsLibrary(method));
        string? within = own < 0 ? null : NameOf(calls[own]),
            called = own + 1 < calls.Count ? NameOf(calls[own + 1]) : null;
        return reason
            + (called is null ? "" : $", in a call of {called}")
            + (within is null ? "" : $", within {within}");
    }

    private static bool IsLibrary(MethodBase method) =>
        method.Module == typeof(Obstacles).Module
        || method.Module.Name.Split('.')[0] is "System" or "MathNet" or "FSharp";

    /// <summary>The name as it was written; null for a lambda.</summary>
    private static string? NameOf(MethodBase method)
    {
        // The compiler names a local function <Outer>g__Name|0_0, and a lambda <Outer>b__0_0.
        string name = method.Name;
        if (name.Contains(">g__", StringComparison.Ordinal))
            return name.Split(">g__")[^1].Split('|')[0];
        string owner = method.DeclaringType?.Name.Split('`')[0] ?? "";
        return name.Contains('<') || owner.Contains('@') || owner.Contains('<') ? null
            : method.IsConstructor ? $"new {owner}"
            : owner.Length == 0 || owner.Contains('#') ? name
            : $"{owner}.{name.Replace("get_", "")}";
    }
}
