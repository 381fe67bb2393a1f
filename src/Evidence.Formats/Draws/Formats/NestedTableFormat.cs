using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>A table of a nested run's points, with the columns logL and logL_birth.</summary>
internal sealed class NestedTableFormat : IDrawsFormat
{
    public const string Birth = "logL_birth";

    public string Name => "nested points";

    public bool IsGuess => true;

    /// <summary>The table's points, whose values are in the given columns.</summary>
    public static NestedRun Read(TableReader reader, int[] values, string kind, CancellationToken cancellation)
    {
        DrawHeader header = new(reader.File, kind, reader.Layout.Names);
        int likelihood = header.Find("logL")
            ?? new ColumnGuesses(TableStart.Of(reader), []).Likelihood
            ?? header.Column("logL");
        int? birth = header.Find(Birth);
        // pandas leaves the birth of a draw of the whole prior empty, and so a derived value that it lacks.
        int[] columns = [likelihood, birth ?? header.Column("nlive"), .. values];
        NumberRows rows = NumberRows.Read(reader, columns, cancellation, required: birth is null ? 2 : 1);
        NestedPoints points = new(
            reader.File,
            Array.ConvertAll(values, column => header.Names[column]),
            rows.Pick(2, values.Length),
            rows.Column(0),
            point => $"row {rows.Lines[point]} of {reader.File.Name}"
        );
        double[] second = rows.Column(1);
        if (birth is int empty && second.Length > 0 && Array.TrueForAll(second, double.IsNaN))
            throw reader.File.Refusal(
                $"{Excerpt.Quoted(header.Names[empty])} is empty, so the live points cannot be counted."
            );
        NestedRun run = birth is null
            ? NestedRuns.FromLiveCounts(points, second)
            : NestedRuns.FromBirths(points, [.. second.Select(at => double.IsNaN(at) ? double.NegativeInfinity : at)]);
        return NestedRuns.Described(run, kind, reader.File, [], rows.Findings);
    }

    public string? MainFile(DrawsFile file, DrawsRequest request) => file.HasColumns(Birth) ? file.Path : null;

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        using TableReader reader = DrawFiles.OpenTable(DrawFiles.Single(files));
        return Read(reader, Values(TableStart.Of(reader)), "a nested-sampling run", request.Cancellation);
    }

    /// <summary>The columns that are neither a nested run's own nor a row's number.</summary>
    public static int[] Values(TableStart table)
    {
        ColumnGuesses guesses = new(table, []);
        int? likelihood = ColumnNames.Find(table.Layout.Names, "logL") ?? guesses.Likelihood;
        int?[] own = [likelihood, guesses.Find("logl_birth"), guesses.Find("nlive"), guesses.Find("weights logwt")];
        return Arrays.Where(table.Layout.Names.Length, column =>
            !own.Contains(column) && table.HasNumbers(column) && !guesses.IsCounter(column)
        );
    }
}
