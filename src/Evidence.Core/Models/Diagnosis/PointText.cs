namespace Evidence.Models;

/// <summary>A point in a message: every digit of each value that is shown, and no more than fits a few lines.</summary>
internal static class PointText
{
    /// <summary>A point of up to this many values is shown whole, so that its call can be repeated.</summary>
    public const int MostWhole = 50;

    private const int MostParameters = 10,
        MostElements = 3;

    public static string Of(Layout layout, ReadOnlySpan<double> values)
    {
        if (layout.Shown is { } shown)
            return shown(values[..layout.Length].ToArray());
        if (layout.Length <= MostWhole)
            return layout.Describe(values);
        List<string> parts = [];
        foreach (Slot slot in layout.Slots.Take(MostParameters))
            parts.Add($"{slot.Name} = {Of(values.Slice(slot.Offset, slot.Length), slot.IsVector, "R")}");
        if (layout.Slots.Count > MostParameters)
            parts.Add($"and {Format.Count(layout.Slots.Count - MostParameters)} more parameters");
        return string.Join(", ", parts);
    }

    /// <summary>One number, or the start of a vector.</summary>
    public static string Of(ReadOnlySpan<double> values, bool isVector, string format)
    {
        double[] shown = values[..Math.Min(values.Length, MostElements)].ToArray();
        string numbers = string.Join(", ", shown.Select(value => Format.Number(value, format)));
        return !isVector ? numbers
            : shown.Length == values.Length ? $"[{numbers}]"
            : $"[{numbers}, and {Format.Count(values.Length - shown.Length)} more]";
    }
}
