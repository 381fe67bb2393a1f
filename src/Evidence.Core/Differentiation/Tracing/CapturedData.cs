using System.Reflection;

namespace Evidence.Differentiation;

/// <summary>How much data a function holds, as a guide to its cost that needs neither a clock nor a trace.</summary>
internal static class CapturedData
{
    /// <summary>From a closure through a script's variables and a list to an array.</summary>
    private const int Deepest = 4;

    /// <summary>Roughly how many numbers it can reach. The first element of an array stands for the rest.</summary>
    public static long Size(Delegate function) =>
        Size(function.Target, Deepest, new(ReferenceEqualityComparer.Instance));

    private static long Size(object? value, int depth, HashSet<object> seen)
    {
        if (value is null or string or MemberInfo or Pointer || depth < 0 || !seen.Add(value))
            return 0;
        if (value is Delegate function)
            return Size(function.Target, depth - 1, seen);
        if (value is object?[] { Length: > 0 } items)
            return items.LongLength * Size(items[0], depth - 1, seen);
        if (value is Array array)
            return array.LongLength;
        long total = 0;
        foreach (FieldInfo field in value.GetType().GetFields(Memory.OwnFields))
            total += field.FieldType.IsPrimitive ? 1 : Size(field.GetValue(value), depth - 1, seen);
        return total;
    }
}
