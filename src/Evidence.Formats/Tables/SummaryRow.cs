namespace Evidence.Formats;

/// <summary>A row of totals or means below a table would pass for one more observation.</summary>
internal static class SummaryRow
{
    /// <summary>The last rows that are looked at: a total, a mean and a spread.</summary>
    private const int MostSummaries = 3;

    /// <summary>A total is written to about as many digits as its terms.</summary>
    private const double Rounding = 1e-6;

    private static readonly string[] Labels =
        "total,totals,grand total,subtotal,sum,mean,average,summe,gesamt,totale,合计,合計,итого".Split(',');

    public static void Refuse(DataFile file, List<Row> rows)
    {
        for (int i = Math.Max(rows.Count - MostSummaries, 1); i < rows.Count; i++)
        {
            if (Numbers.IsNumber(rows[i][0]) || !(HasLabel(rows, i) || (rows[i][0].IsEmpty && IsSum(rows, i))))
                continue;
            throw file.Refusal(
                rows[i].Line,
                $"this looks like a summary of the rows above. Set LastRow = {rows[i - 1].Line} to leave it out, "
                    + $"or LastRow = {rows[^1].Line} to keep it."
            );
        }
    }

    /// <summary>A word such as "Total", which is no category of the rows above.</summary>
    public static bool HasLabel(List<Row> rows, int index)
    {
        int column = 0;
        while (column < rows[index].Count && rows[index][column].IsEmpty)
            column++;
        string label = rows[index][column].ToString();
        return Labels.Contains(label.TrimEnd(':').ToLowerInvariant())
            && rows.FindIndex(row => row[column].SequenceEqual(label)) == index;
    }

    private static bool IsSum(List<Row> rows, int index)
    {
        bool isSum = false;
        for (int column = 1; column < rows[index].Count && index > 2; column++)
        {
            if (!Numbers.TryParse(rows[index][column], Marks.Both, out double last))
                continue;
            double total = rows.Take(index)
                .Sum(row => Numbers.TryParse(row[column], Marks.Both, out double value) ? value : 0);
            if (!(Math.Abs(total - last) <= Rounding * Math.Abs(last)))
                return false;
            isSum |= last != 0;
        }
        return isSum;
    }
}
