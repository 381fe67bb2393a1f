using System.Globalization;
using Evidence.Formats;

namespace Evidence;

public sealed partial class Table
{
    private const NumberStyles Decimal = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

    /// <summary>
    /// Each row's group, counted from 0, and the groups' labels in order of first appearance. Stray spaces and
    /// Unicode's ways of writing one letter do not matter.
    /// </summary>
    /// <exception cref="EvidenceException">
    /// There is no such column, a label is missing, or two labels may be one, as "Bay" and "BAY" or "1" and "1.0" may.
    /// </exception>
    public (int[] Indices, string[] Labels) Groups(string column) => Groups(column, []);

    /// <summary>
    /// Each row's place among the given levels, counted from 0, and those levels. A label that is no level as it is
    /// written belongs to the one that it matches but for letter case or the way that a number is written.
    /// </summary>
    /// <param name="column">The column's name.</param>
    /// <param name="levels">The groups in order. They need not all occur. If there are none, they are found.</param>
    /// <exception cref="EvidenceException">There is no such column, or a label is not one of the levels.</exception>
    public (int[] Indices, string[] Labels) Groups(string column, params string[] levels)
    {
        int index = IndexOf(column);
        Predicate<Row> isMissing = IsMissingIn(index);
        List<string> labels = [];
        Dictionary<string, int> exact = [];
        Dictionary<string, List<int>> alike = [];
        foreach (string level in levels)
        {
            if (exact.ContainsKey(UnicodeText.Canonical(level)))
                throw file.Refusal($"Groups was given the level {Excerpt.Quoted(level)} twice.");
            Add(level);
        }
        string[] cells = TextAt(index);
        int[] indices = [.. cells.Select((cell, i) => PlaceOf(cell, rows[i]))];
        return (ColumnRecord.HandOut(indices, ColumnRecord.Of(layout.Names[index], cells)), [.. labels]);

        int PlaceOf(string cell, Row row)
        {
            if (exact.TryGetValue(UnicodeText.Canonical(cell), out int place))
                return place;
            if (isMissing(row))
                throw Refusal(
                    "the label is missing. Fill it in, or leave the row out with DropIncomplete." + UnitsHint(row)
                );
            return (levels.Length > 0, alike.GetValueOrDefault(Loosely(cell))) switch
            {
                (false, null) => Add(cell),
                (true, [int only]) => only,
                (false, [int other, ..]) => throw Refusal(
                    $"the labels {Excerpt.List([labels[other], cell])} may be one group or two. "
                        + $"Give the levels, as in Groups(\"{column}\", {Excerpt.List([labels[other]])}, ...), "
                        + "with both if they are two."
                ),
                _ => throw Refusal($"{Excerpt.List([cell])} is not one of the levels {Excerpt.List(levels)}."),
            };

            EvidenceException Refusal(string cause) => this.Refusal(row, index, cause);
        }

        int Add(string label)
        {
            exact[UnicodeText.Canonical(label)] = labels.Count;
            if (!alike.TryAdd(Loosely(label), [labels.Count]))
                alike[Loosely(label)].Add(labels.Count);
            labels.Add(label);
            return labels.Count - 1;
        }
    }

    /// <summary>A label without its letter case, or the zeros that pad a number.</summary>
    private static string Loosely(string label) =>
        decimal.TryParse(label, Decimal, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : UnicodeText.Canonical(label).ToUpperInvariant();
}
