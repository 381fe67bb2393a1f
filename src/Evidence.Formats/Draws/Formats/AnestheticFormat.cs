using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// anesthetic's CSV, as pandas writes a frame with levels: a row of names, perhaps a row of labels, and a row that
/// names the second level of the index "weights". It holds a nested run if it has births or live counts, and else
/// chains.
/// </summary>
internal sealed class AnestheticFormat : ChainFormat
{
    private const int WeightColumn = 1;

    public override string Name => "anesthetic";

    public override SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        using TableReader reader = Open(files[0]);
        string[] names = reader.Layout.Names;
        if (!names.Contains("logL") || !names.Any(name => name is "logL_birth" or "nlive"))
            return base.Read(files, request);
        if (files.Count > 1)
            throw DrawFiles.SeveralRuns(files);
        int[] values = Variables(TableStart.Of(reader), "logL", "logL_birth", "nlive", "insertion");
        return NestedTableFormat.Read(reader, values, "an anesthetic run", request.Cancellation);
    }

    protected override bool Recognises(DrawsFile file) => !file.IsCompanion && HeaderRows(file.Lines) is not null;

    protected override TableReader Open(DataFile file)
    {
        string[] lines = new DrawsFile(file).Lines;
        TableOptions options = new()
        {
            Separator = lines[0][0],
            HeaderRow = 1,
            FirstRow = HeaderRows(lines) + 1,
            RowNames = false,
        };
        return DrawFiles.OpenTable(file, options);
    }

    /// <summary>logL is the log posterior in chains that came from GetDist, so no density is taken by name.</summary>
    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        string[] names = [.. table.Layout.Names];
        names[WeightColumn] = "weights";
        return new(table.File, Name, names)
        {
            Weight = WeightColumn,
            Chain = ColumnNames.First(names, name => name == "chain"),
            Parameters = Variables(table, "logL", "logP", "chain"),
        };
    }

    private static int[] Variables(TableStart table, params string[] reserved) =>
        Arrays.Where(table.Layout.Names.Length, column =>
            column > WeightColumn && !reserved.Contains(table.Layout.Names[column]) && table.HasNumbers(column)
        );

    /// <summary>Null if the file does not start as one of these.</summary>
    private static int? HeaderRows(string[] lines)
    {
        if (lines is not [[char separator and (',' or ';' or '\t'), char second, ..], ..] || second != separator)
            return null;
        string mark = $"{separator}weights{separator}";
        int row = Array.FindIndex(lines, line => line.StartsWith(mark, StringComparison.Ordinal));
        return row is 1 or 2 ? row + 1 : null;
    }
}
