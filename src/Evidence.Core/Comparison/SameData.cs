namespace Evidence.Comparison;

/// <summary>Whether results are of the same data, as far as they record them.</summary>
internal static class SameData
{
    public static Finding? Check(IReadOnlyList<EvidenceResult> results) =>
        (Counts(results) ?? Columns(results)) is string difference ? Findings.DifferentData.Saying(difference) : null;

    private static string? Counts(IEnumerable<EvidenceResult> results) =>
        results.Where(result => result.Observations is not null).DistinctBy(result => result.Observations).ToArray()
            is [{ } first, { } second, ..]
            ? $"\"{first.Model}\" has {first.Observations} observations, "
                + $"but \"{second.Model}\" has {second.Observations}."
            : null;

    /// <summary>
    /// A model may have read several columns of one name, from other files or in parts. Two agree if they have one of
    /// those in common, or the same sum.
    /// </summary>
    private static string? Columns(IEnumerable<EvidenceResult> results)
    {
        Dictionary<string, (string Model, ulong[] Checksums)> firsts = [];
        foreach (EvidenceResult result in results)
        foreach (IGrouping<string, DataColumn> columns in result.Data.GroupBy(column => column.Name))
        {
            ulong[] own = [.. columns.Select(column => column.Checksum)];
            own = [.. own, own.Aggregate((sum, each) => sum + each)];
            if (!firsts.TryAdd(columns.Key, (result.Model, own)) && !firsts[columns.Key].Checksums.Intersect(own).Any())
                return $"\"{firsts[columns.Key].Model}\" and \"{result.Model}\" read different values or rows from "
                    + $"the column {Format.Names([columns.Key])}.";
        }
        return null;
    }
}
