using System.Globalization;

namespace Evidence.Formats;

/// <summary>
/// Reads a column of dates. Whether the day or the month comes first must be borne out by the column itself.
/// </summary>
internal static class DateColumn
{
    private static readonly string[] Times =
    [
        "",
        " H:mmK",
        " H:mm:ss.FFFFFFFK",
        "'T'H:mmK",
        "'T'H:mm:ss.FFFFFFFK",
        " h:mm tt",
        " h:mm:ss tt",
    ];

    private static readonly string[] Plain = WithTimes(
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "d.M.yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d-MMM-yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy"
    );

    private static readonly string[] DayFirst = WithTimes("d/M/yyyy", "d-M-yyyy"),
        MonthFirst = WithTimes("M/d/yyyy", "M-d-yyyy");

    public static DateTime[] Read(
        List<Row> rows,
        List<Row> evidence,
        int index,
        string? format,
        Func<Row, string, EvidenceException> refusal
    )
    {
        bool canBeDayFirst = Allows(DayFirst, MonthFirst),
            canBeMonthFirst = Allows(MonthFirst, DayFirst);
        return [.. rows.Select(DateIn)];

        bool Allows(string[] order, string[] other) =>
            evidence.TrueForAll(row => Parse(row[index], order) is not null || Parse(row[index], other) is null);

        DateTime DateIn(Row row)
        {
            string shown = Excerpt.Quoted(row[index]);
            if (Numbers.IsMissing(row[index]))
                throw refusal(row, "the date is missing. Fill it in, or read the column with Text.");
            if (format is not null)
                return Parse(row[index], [format])
                    ?? throw refusal(row, $"{shown} does not fit the DateFormat \"{format}\".");
            if (Parse(row[index], Plain) is { } plain)
                return plain;
            DateTime? byDay = Parse(row[index], DayFirst),
                byMonth = Parse(row[index], MonthFirst);
            if (byDay is null && byMonth is null)
                throw refusal(row, $"{shown} is not a date in a known form. Set DateFormat, such as \"d/M/yy\".");
            if (canBeDayFirst != canBeMonthFirst || byDay == byMonth)
                return (canBeDayFirst ? byDay : byMonth)!.Value;
            throw refusal(
                row,
                $"the column does not show whether {shown} has the day or the month first. "
                    + "Set DateFormat = \"d/M/yyyy\" or \"M/d/yyyy\"."
            );
        }
    }

    private static string[] WithTimes(params string[] dates) =>
        [.. dates.SelectMany(date => Times.Select(time => date + time))];

    private static DateTime? Parse(ReadOnlySpan<char> cell, string[] formats)
    {
        try
        {
            const DateTimeStyles InUtc = DateTimeStyles.AdjustToUniversal;
            bool isDate = DateTime.TryParseExact(cell, formats, CultureInfo.InvariantCulture, InUtc, out DateTime date);
            return isDate ? date : null;
        }
        catch (FormatException error)
        {
            throw new EvidenceException($"DateFormat \"{formats[0]}\" is not a valid format.", error);
        }
    }
}
