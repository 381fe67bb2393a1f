using System.Runtime.CompilerServices;

namespace Evidence;

/// <summary>
/// The values of a model's parameters, on the user's scale. It is a view that is valid during the call that
/// received it; no member allocates. The default value has no parameters.
/// </summary>
public readonly struct Point
{
    private readonly Layout? layout;
    private readonly double[] values;
    private readonly int start;

    internal Point(Layout layout, double[] values, int start)
    {
        this.layout = layout;
        this.values = values;
        this.start = start;
    }

    /// <summary>The number of values, counting each element of a vector.</summary>
    public int Count => Layout.Length;

    internal ReadOnlySpan<double> Values => values.AsSpan(start, Count);

    private Layout Layout => layout ?? Layout.Empty;

    /// <summary>The value of a parameter that is one number.</summary>
    public double this[string name]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            ref readonly Slot slot = ref Layout.Find(name);
            return slot.Length == 1 ? values[start + slot.Offset] : throw NotOneNumber(slot);
        }
    }

    /// <summary>The value at this place, counted from 0 in order of declaration.</summary>
    public double this[int index]
    {
        [MethodImpl(Simd.Inline)]
        get => (uint)index < (uint)Count ? values[start + index] : throw NoSuchPlace(index, Count);
    }

    /// <summary>The values of a vector parameter.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Vector(string name)
    {
        ref readonly Slot slot = ref Layout.Find(name);
        return new(values, start + slot.Offset, slot.Length);
    }

    /// <summary>Each parameter's name and value.</summary>
    public override string ToString() => Layout.Describe(values.AsSpan(start));

    /// <summary>The same for a message, with long vectors and long lists of parameters cut short.</summary>
    internal string Abridged() => PointText.Of(Layout, values.AsSpan(start));

    internal PointBatch Alone() => new(Layout, new(1, Count, Values.ToArray()), 0, 1);

    /// <summary>The point as an exception keeps it.</summary>
    internal (double[] Values, Func<string> Text) Kept() => (values[start..(start + Count)], ToString);

    private static EvidenceException NotOneNumber(Slot slot) =>
        new($"The parameter \"{slot.Name}\" has {slot.Length} values: read it with p.Vector(\"{slot.Name}\").");

    private static EvidenceException NoSuchPlace(int index, int count) =>
        new($"There is no p[{index}]: the point has {count} values, counted from 0.");
}
