using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Models;

/// <summary>
/// A variable that one of a model's functions reads, as it was when the model was given that function. A closure holds
/// the variable and not its value, so models that were made in a loop would otherwise all run with its last value.
/// </summary>
internal sealed class Capture
{
    /// <summary>The bytes of a longer array do not fit a span.</summary>
    private const int LongestArray = int.MaxValue / sizeof(double);

    private readonly object? owner;
    private readonly FieldInfo variable;
    private readonly int? contents;
    private readonly bool isWorkspace;

    public Capture(object? owner, FieldInfo variable, object value, bool mayChangeElements)
    {
        (this.owner, this.variable, Value) = (owner, variable, value);

        // Code that writes to arrays may be filling this one as a buffer or a cache, unless it held data already.
        isWorkspace = mayChangeElements && !HoldsData(value);
        contents = isWorkspace && value is not Array ? null : ContentsOf(value);
    }

    public object Value { get; }

    /// <summary>Its name in the source, which compilers decorate as in &lt;k&gt;5__2 and k@12.</summary>
    public string Name => variable.Name.TrimStart('<').Split('>', '@')[0];

    public bool HasChanged =>
        ValueOf(owner, variable) is var now
        && !(isWorkspace && ReferenceEquals(now, Value))
        && (contents is null ? !Value.Equals(now) : ContentsOf(now) != contents);

    /// <summary>Such as ", from 1 to 4", where the value is a single one.</summary>
    public string Change =>
        Value is IConvertible ? FormattableString.Invariant($", from {Value} to {ValueOf(owner, variable)}") : "";

    public static object? ValueOf(object? owner, FieldInfo variable)
    {
        try
        {
            return variable.GetValue(owner);
        }
        catch (Exception error) when (error is TargetInvocationException or TypeInitializationException)
        {
            return null; // The class of a static field failed to start, and will say so when the function runs.
        }
    }

    /// <summary>A hash of the elements of an array, a list or a dictionary; null for anything else.</summary>
    private static int? ContentsOf(object? value)
    {
        if (value is ValueType or not (IList or IDictionary))
            return null;
        HashCode hash = new();
        if (BytesOf(value) is { IsEmpty: false } bytes)
            hash.AddBytes(bytes);
        else
            foreach (object? item in value is IDictionary pairs ? pairs.Values : (IEnumerable)value)
                hash.Add(
                    item is Array inner ? ContentsOf(inner)
                    : item is ValueType or string ? item.GetHashCode()
                    : RuntimeHelpers.GetHashCode(item)
                );
        return hash.ToHashCode();
    }

    private static bool HoldsData(object value) =>
        value is double[] numbers ? numbers.AsSpan().ContainsAnyExcept(0, double.NaN)
        : value is Array[] rows ? Array.Exists(rows, row => row is not null && HoldsData(row))
        : BytesOf(value).ContainsAnyExcept((byte)0);

    private static ReadOnlySpan<byte> BytesOf(object value) =>
        value is Array { Length: <= LongestArray } array && array.GetType().GetElementType()!.IsPrimitive
            ? MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(array), Buffer.ByteLength(array))
            : [];
}
