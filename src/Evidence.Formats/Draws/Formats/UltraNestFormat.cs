using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// UltraNest's folder. chains/run.txt has ln ℓ and the live count of each point, chains/weighted_post.txt has the same
/// points' values, and info/results.json its own result. It allows no zero likelihood, so Z is over the whole prior.
/// </summary>
internal sealed class UltraNestFormat : IDrawsFormat
{
    private const string Values = "weighted_post.txt";

    public string Name => "UltraNest";

    /// <summary>Runs are kept in run1, run2 and so on, unless they resume in one folder.</summary>
    public IEnumerable<string> FilesBelow(string folder) =>
        DrawFiles.Subfolders(folder, "run*").Prepend(folder).Select(RunFile).OfType<string>();

    public string? MainFile(DrawsFile file, DrawsRequest request)
    {
        string folder = Path.GetDirectoryName(file.Data.FullPath)!;
        if (file.Name == "run.txt" && DrawFiles.Beside(file.Path, Values) is not null)
            return file.Path;
        if (file.Name.Contains("weighted_post") && DrawFiles.Beside(file.Path, Values) is not null)
            return DrawFiles.Beside(file.Path, "run.txt");
        return file.Name == "results.json" ? RunFile(Path.Combine(folder, "..")) : null;
    }

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        DataFile file = DrawFiles.Single(files);
        using TableReader steps = DrawFiles.OpenTable(file);
        DrawHeader header = new(file, Name, steps.Layout.Names);
        NumberRows rows = NumberRows.Read(steps, [header.Column("logl"), header.Column("nlive")], request.Cancellation);
        string folder = Path.GetFullPath("../..", file.FullPath);
        string path = Path.Combine(folder, "info", "results.json");
        IFields? results = File.Exists(path) ? PythonJson.Read(DataFile.At(path)) : null;
        (string[] names, Points values) = ReadValues(
            DataFile.At(DrawFiles.Beside(file.Name, Values)!),
            results?.Texts("paramnames") ?? [],
            rows.Column(0),
            request.Cancellation
        );
        NestedPoints points = new(file, names, values, rows.Column(0), point =>
            $"row {rows.Lines[point]} of {file.Name}"
        );
        NestedRun run = NestedRuns.FromLiveCounts(points, rows.Column(1)) with { PriorKept = new(0, 0) };
        bool isUneven = results?.Number("insertion_order_MWW_test", "converged") == 0;
        Estimate[] printed = SideFiles.Printed(results?.Number("logz"), results?.Number("logzerr"));
        return NestedRuns.Described(run, "an UltraNest run", file, printed, rows.Findings) with
        {
            Name = Path.GetFileName(folder) is { Length: > 0 } name ? name : Name,
            Caveats = isUneven ? [Findings.OwnInsertionTest] : [],
        };
    }

    private static string? RunFile(string folder)
    {
        string path = Path.Combine(folder, "chains", "run.txt");
        return File.Exists(path) && DrawFiles.Beside(path, Values) is not null ? path : null;
    }

    /// <summary>The tool's own two columns come before any parameter of the same name.</summary>
    private static (string[] Names, Points Values) ReadValues(
        DataFile file,
        string[] listed,
        double[] logLikelihoods,
        CancellationToken cancellation
    )
    {
        // Names are written unquoted, so one with a space in it gives the header more words than there are columns.
        bool hasSpaces =
            new DrawsFile(file).Lines is [string top, string row, ..]
            && SideFiles.Words(top) is ["weight", "logl", ..] words
            && words.Length > SideFiles.Words(row).Length;
        TableOptions bare = new()
        {
            Separator = Row.Blanks,
            HeaderRow = 0,
            FirstRow = 2,
        };
        using TableReader reader = DrawFiles.OpenTable(file, hasSpaces ? bare : null);
        string[] names = reader.Layout.Names;
        int size = Math.Max(names.Length - 2, 0);
        if (hasSpaces)
            names = ["weight", "logl", .. listed.Length == size ? listed : NestedRuns.Unnamed(size)];
        int likelihood = ColumnNames.Matches(names, "logl") is [int first, ..]
            ? first
            : throw file.Refusal("there is no column \"logl\".");
        int[] own = [likelihood, .. ColumnNames.Matches(names, "weight").Take(1)];
        int[] columns = [.. Enumerable.Range(0, names.Length).Except(own)];
        NumberRows rows = NumberRows.Read(reader, [likelihood, .. columns], cancellation, names, required: 1);
        if (!rows.Column(0).SequenceEqual(logLikelihoods))
            throw file.Refusal("its points are not those of run.txt, so the files are damaged or of different runs.");
        return (Array.ConvertAll(columns, column => names[column]), rows.Pick(1, columns.Length));
    }
}
