using System.Globalization;

namespace Evidence.Formats;

/// <summary>
/// Matches columns to parameters by name. theta[1], theta.1, theta.1., theta(1) and theta_1 are all elements of theta.
/// </summary>
internal static class ParameterColumns
{
    /// <summary>The name without its indices, and those indices.</summary>
    public static (string Stem, int[] Indices) Parse(string name, bool allowsUnderscores = false)
    {
        List<int> indices = [];
        ReadOnlySpan<char> rest = name.AsSpan().TrimEnd("]). "),
            stem = name;
        while (
            rest.LastIndexOfAnyExceptInRange('0', '9') is > 0 and int at
            && (rest[at] is '.' or '[' or '(' or ',' or ' ' || (allowsUnderscores && rest[at] == '_'))
            && int.TryParse(rest[(at + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        )
        {
            indices.Insert(0, index);
            stem = rest = rest[..at].TrimEnd(allowsUnderscores ? ".[](, _" : ".[](, ");
        }
        return (stem.ToString(), [.. indices]);
    }

    /// <summary>
    /// The column of this name, or else its elements: first index fastest, as Stan, R and JAGS order them.
    /// </summary>
    public static int[] Named(string[] names, string wanted) =>
        ColumnNames.Find(names, wanted) is int only ? [only] : Elements(names, wanted);

    /// <summary>A column for each value of the model's free parameters, in its order.</summary>
    public static int[] Of(Model model, DataFile file, string[] names)
    {
        List<int> columns = [];
        List<string> missing = [];
        Layout layout = model.Prior.Layout;
        foreach (Slot slot in model.Prior.FreeSlots)
        {
            int[] found = OfSlot(slot, layout, names);
            if (found.Length == slot.Length)
                columns.AddRange(found);
            else if (found.Length == 0)
                missing.Add(slot.Name);
            else
                throw file.Refusal(
                    $"\"{slot.Name}\" has {slot.Length} values in the model, but {found.Length} in the draws: "
                        + $"{Excerpt.List(found.Select(column => names[column]))}."
                );
        }
        return missing.Count == 0
            ? [.. columns]
            : throw file.Refusal(
                $"the model's parameter{(missing.Count == 1 ? "" : "s")} {Excerpt.List(missing)} "
                    + $"{(missing.Count == 1 ? "is" : "are")} missing from the "
                    + $"draws, which have {Excerpt.List(names)}. "
                    + "Name each parameter as its column is named, and have the sampler save them all."
            );
    }

    /// <summary>
    /// Whether unnamed columns, in the model's order, could include its fixed parameters: each constant must then have
    /// a column that never changes.
    /// </summary>
    public static bool MayHoldFixed(Model model, Func<int, double[]> column) =>
        model
            .Prior.Parameters.Where(parameter => parameter is { IsFixed: true, Dependent: null })
            .SelectMany(parameter => Enumerable.Range(parameter.Slot.Offset, parameter.Slot.Length))
            .All(place => column(place).Distinct().Count() <= 1);

    /// <summary>The names of the values of the model's free parameters.</summary>
    public static string[] FreeNames(Model model)
    {
        string[] names = model.Prior.Layout.ValueNames();
        return Array.ConvertAll(model.Prior.FreePlaces(), place => names[place]);
    }

    public static int[] Elements(string[] names, string wanted)
    {
        foreach (bool allowsUnderscores in (bool[])[false, true])
        {
            (string Stem, int[] Indices)[] parts = Array.ConvertAll(names, name => Parse(name, allowsUnderscores));
            int[] indexed = Arrays.Where(names.Length, column => parts[column].Indices.Length > 0);
            int[] found = Array.FindAll(indexed, column => parts[column].Stem == wanted);
            if (found.Length == 0)
                found = Array.FindAll(indexed, column => ColumnNames.AreAlike(parts[column].Stem, wanted));
            if (found.Length > 0)
                return [.. found.OrderBy(column => FirstFastest(parts[column].Indices), StringComparer.Ordinal)];
        }
        return [];
    }

    /// <summary>A key that sorts elements with their first index fastest.</summary>
    private static string FirstFastest(int[] indices) =>
        string.Concat(indices.Reverse().Select(index => index.ToString("D10", null)));

    private static int[] OfSlot(Slot slot, Layout layout, string[] names)
    {
        int[] elements = slot.IsVector ? Elements(names, slot.Name) : [];
        int[] alike = elements.Length > 0 ? elements : Named(names, slot.Name);
        // Letter case tells parameters apart if it has to.
        int[] own = Array.FindAll(alike, column => !IsAnothers(names[column]));
        return own.Length == 0 && slot.IsVector ? Glued(names, slot) : own;

        bool IsAnothers(string name) => name != slot.Name && layout.Slots.Any(other => other.Name == name);
    }

    /// <summary>x0, x1 and so on, or x1, x2 and so on.</summary>
    private static int[] Glued(string[] names, Slot slot)
    {
        int first = ColumnNames.Matches(names, slot.Name + "0").Length > 0 ? 0 : 1;
        return [.. Enumerable.Range(first, slot.Length).SelectMany(i => ColumnNames.Matches(names, $"{slot.Name}{i}"))];
    }
}
