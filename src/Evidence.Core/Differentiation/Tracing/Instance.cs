namespace Evidence.Differentiation;

/// <summary>
/// The tracer's own copy of an object's fields, an array's elements or a call's variables. Code under trace reads and
/// writes only these.
/// </summary>
internal sealed class Instance(Type type, long birth)
{
    public Type Type { get; } = type;

    /// <summary>
    /// The number of the last path suspended before it was made; 0 for what existed before the trace.
    /// </summary>
    public long Birth { get; } = birth;

    /// <summary>The real object that it stands for, if there is one.</summary>
    public object? Original { get; init; }

    /// <summary>Null until the original is first read.</summary>
    public Value[]? Cells { get; set; }

    /// <summary>For an array of several dimensions, the length of each.</summary>
    public int[]? Lengths { get; init; }

    public bool IsWritten { get; set; }

    public int Length => Cells?.Length ?? ((Array)Original!).Length;
}
