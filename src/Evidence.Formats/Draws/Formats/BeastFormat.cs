using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// The log of BEAST 1's marginal likelihood estimator. Its path likelihood gives the power as ID.theta, and as ID.delta
/// ln of the posterior over the prior, or over the working prior of generalised stepping stones.
/// </summary>
internal sealed class BeastFormat : PowerFormat
{
    public override string Name => "BEAST 1";

    public override string? MainFile(DrawsFile file, DrawsRequest request) =>
        IsSummary(file) ? file.Path : base.MainFile(file, request);

    /// <summary>The summary of x.mle.log, usually x.mle.result.log, has no draws but BEAST's own estimate.</summary>
    public override SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        DataFile[] logs = [.. files.Where(file => !IsSummary(new(file)))];
        if (logs.Length == 0)
            throw files[0]
                .Refusal(
                    "this is BEAST's summary, which holds no draws. Give the log that it was made from, "
                        + "whose name usually ends in mle.log."
                );
        IEnumerable<string> summaries = files
            .Except(logs)
            .Select(file => file.FullPath)
            .Append(Path.ChangeExtension(logs[0].FullPath, ".result.log"));
        IEnumerable<Estimate> printed = summaries
            .Distinct()
            .SelectMany(SideFiles.LinesOf)
            .Where(line => line.Contains("stepping stone sampling)"))
            .SelectMany(line => SideFiles.Printed(Numbers.Parse(line.Split('=')[^1]), null));
        return base.Read(logs, request) with { Printed = [.. printed] };
    }

    protected override PowerColumns? Columns(TableStart table, DrawsRequest request)
    {
        string[] names = table.Layout.Names;
        // A model may have parameters such as x.theta too, but only a path likelihood has a source.
        foreach (string source in names.Where(name => name.EndsWith(".source", StringComparison.OrdinalIgnoreCase)))
            if (Pair(source[..^".source".Length]) is { } columns)
                return columns;
        return Pair("pathLikelihood");

        PowerColumns? Pair(string id) =>
            Find(id + ".theta") is int power && Find(id + ".delta") is int delta
                ? new(power, delta, Find("state"), null)
                : null;

        int? Find(string name) => ColumnNames.Find(names, name);
    }

    private static bool IsSummary(DrawsFile file) =>
        !file.IsCompanion
        && file.Lines is [string header, ..]
        && header.Contains("PathParameter")
        && header.Contains("PathLikelihood");
}
