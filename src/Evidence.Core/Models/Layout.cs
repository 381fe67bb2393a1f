using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>Where a parameter's values lie within a point.</summary>
internal readonly record struct Slot(string Name, int Offset, int Length, bool IsVector)
{
    /// <summary>The extents of a matrix or an array, whose first index runs fastest; null for anything else.</summary>
    public int[]? Shape { get; init; }

    /// <summary>The indices of an element, counted from 1.</summary>
    public string Indices(int place)
    {
        List<int> indices = [];
        foreach (int extent in Shape ?? [Length])
        {
            indices.Add(place % extent + 1);
            place /= extent;
        }
        return string.Join(',', indices);
    }
}

/// <summary>The names and places of a model's parameters, in order of declaration.</summary>
internal sealed class Layout
{
    public static readonly Layout Empty = new([], isPartial: false);

    private const int LongestScan = 24;

    private readonly Slot[] slots;
    private readonly Dictionary<string, int> indices = [];
    private readonly bool isPartial;

    private Layout(Slot[] slots, bool isPartial)
    {
        this.slots = slots;
        this.isPartial = isPartial;
        for (int i = 0; i < slots.Length; i++)
            indices[slots[i].Name] = i;
        Length = slots.Length == 0 ? 0 : slots[^1].Offset + slots[^1].Length;
    }

    /// <summary>The number of values in a point.</summary>
    public int Length { get; }

    public IReadOnlyList<Slot> Slots => slots;

    /// <summary>A point in a message, where the user knows it by other values than these.</summary>
    public Func<double[], string>? Shown { get; private init; }

    public Layout Showing(Func<double[], string> shown) => new(slots, isPartial) { Shown = shown };

    /// <summary>
    /// One name for each value: theta[1], theta[2] and so on for a vector, counted from 1 as in R and Stan.
    /// </summary>
    public string[] ValueNames() =>
        [
            .. slots.SelectMany(slot =>
                slot.IsVector
                    ? Enumerable.Range(0, slot.Length).Select(i => $"{slot.Name}[{slot.Indices(i)}]")
                    : [slot.Name]
            ),
        ];

    /// <summary>Whether one of the <see cref="ValueNames"/> is that of a parameter, or of an element of it.</summary>
    public static bool IsValueOf(string parameter, string value) =>
        value == parameter || value.StartsWith(parameter + "[", StringComparison.Ordinal);

    public Layout Add(string name, int length, bool isVector) =>
        string.IsNullOrWhiteSpace(name) ? throw new EvidenceException("A parameter needs a name.")
        : indices.ContainsKey(name) ? throw new EvidenceException($"The parameter \"{name}\" is declared twice.")
        : new([.. slots, new(name, Length, length, isVector)], isPartial: false);

    /// <summary>The same, with one more index on its last parameter.</summary>
    public Layout WithExtent(int extent) =>
        new([.. slots[..^1], slots[^1] with { Shape = [.. slots[^1].Shape ?? [], extent] }], isPartial);

    /// <summary>This layout as the next parameter's prior sees it.</summary>
    public Layout AsEarlier() => new(slots, isPartial: true);

    /// <summary>Equal string literals are one object, so comparing references finds nearly every name.</summary>
    [MethodImpl(Simd.Inline)]
    public ref readonly Slot Find(string name)
    {
        Slot[] all = slots;
        for (int i = 0; i < all.Length && i < LongestScan; i++)
            if (ReferenceEquals(all[i].Name, name))
                return ref all[i];
        return ref all[IndexOf(name)];
    }

    /// <summary>A point as "name = value" pairs, with every digit.</summary>
    public string Describe(ReadOnlySpan<double> values)
    {
        string[] numbers = [.. values[..Length].ToArray().Select(value => Format.Number(value, "R"))];
        return string.Join(
            ", ",
            slots.Select(slot =>
                slot.IsVector
                    ? $"{slot.Name} = [{string.Join(", ", numbers, slot.Offset, slot.Length)}]"
                    : $"{slot.Name} = {numbers[slot.Offset]}"
            )
        );
    }

    private int IndexOf(string name)
    {
        if (indices.TryGetValue(name, out int index))
            return index;
        string known = slots.Length == 0 ? "none" : Format.Names(indices.Keys);
        throw new EvidenceException(
            isPartial
                ? $"There is no parameter \"{name}\" yet. A prior can use only the parameters declared before it: "
                    + $"{known}."
                : $"There is no parameter \"{name}\". The model has: {known}."
        );
    }
}
