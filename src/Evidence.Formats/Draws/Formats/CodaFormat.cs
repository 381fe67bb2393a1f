using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// CODA, as JAGS and BUGS write it: an index of each variable's lines, and a file of iterations and values for each
/// chain.
/// </summary>
internal sealed class CodaFormat : IDrawsFormat
{
    /// <summary>A larger file with "index" in its name is something else, and is not read whole to find out.</summary>
    private const int LargestIndex = 1 << 24;

    public string Name => "CODA";

    /// <summary>A chain stands for itself, and an index for all its chains unless some are named.</summary>
    public string? MainFile(DrawsFile file, DrawsRequest request) =>
        !file.IsCompanion && (IsIndex(file.Path) || IndexBeside(file.Path) is not null) ? file.Path : null;

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        string[] paths = [.. files.Select(file => file.Name)];
        string[] indices =
        [
            .. paths.Select(path => IsIndex(path) ? path : IndexBeside(path)!).DistinctBy(Path.GetFullPath),
        ];
        if (indices is not [string index])
            throw DrawFiles.SeveralRuns(indices.Select(DataFile.At));
        List<string> chains = [.. paths.Where(path => !IsIndex(path))];
        if (chains.Count == 0)
            chains.AddRange(
                DrawFiles.Siblings(index).Where(path => IndexBeside(path) is { } own && DrawFiles.IsSame(own, index))
            );
        return Read(DataFile.At(index), chains, request);
    }

    /// <summary>Three columns with no header: a name, and its first and last line.</summary>
    private static bool IsIndex(string path)
    {
        string name = Path.GetFileName(path);
        if (
            !name.Contains("index", StringComparison.OrdinalIgnoreCase)
            && !name.EndsWith(".ind", StringComparison.OrdinalIgnoreCase)
        )
            return false;
        return new FileInfo(path).Length < LargestIndex
            && LineReader.ReadAll(DataFile.At(path)).Find(line => line.Trim().Length > 0) is { } first
            && Entry(first) is not null;
    }

    /// <summary>The index beside a chain's file, if there is one.</summary>
    private static string? IndexBeside(string path)
    {
        string name = Path.GetFileName(path);
        int at = name.LastIndexOf("chain", StringComparison.OrdinalIgnoreCase);
        if (at < 0 && !name.EndsWith(".out", StringComparison.OrdinalIgnoreCase))
            return null;
        string index = at >= 0 ? name[..at] + "index.txt" : Path.ChangeExtension(name, ".ind");
        return DrawFiles.Beside(path, index) is { } found && IsIndex(found) ? found : null;
    }

    private PosteriorRun Read(DataFile index, List<string> chainPaths, DrawsRequest request)
    {
        const string Form = "a line of a CODA index must have a name, a first line and a last line.";
        List<Variable> entries = [];
        foreach ((int row, string line) in LineReader.ReadAll(index).Index())
            if (line.Trim().Length > 0)
                entries.Add(Entry(line) ?? throw index.Refusal(row + 1, Form));
        if (chainPaths.Count == 0)
            throw index.Refusal("there are no chain files beside this index. Give them too.");
        DrawHeader header = new(index, Name, [.. entries.Select(entry => entry.Name)]) { CanNameDensity = false };
        header = (request with { Options = new() }).Apply(header);
        Variable[] chosen = Array.ConvertAll(header.Parameters, column => entries[column]);
        IEnumerable<DrawHeader> chains = chainPaths.Select(path => header with { File = DataFile.At(path) });
        return ChainFiles.Join([.. chains.Select(chain => Chain(chain, chosen, request.Cancellation))], Name);
    }

    private static Variable? Entry(string line) =>
        SideFiles.Words(line) is [_, .., string first, string last] cells
        && int.TryParse(first, out int from)
        && int.TryParse(last, out int to)
        && from >= 1
        && to >= from
            ? new(string.Concat(cells[..^2]).Trim('"'), from, to)
            : null;

    /// <summary>
    /// Variables may have been monitored from different iterations; those that they all have are kept.
    /// </summary>
    private static ChainTable Chain(DrawHeader header, Variable[] variables, CancellationToken cancellation)
    {
        using TableReader reader = DrawFiles.OpenTable(header.File);
        if (reader.Layout.Names.Length != 2)
            throw header.File.Refusal(
                $"a CODA chain has two columns, an iteration and a value, but this has {reader.Layout.Names.Length}."
            );
        NumberRows lines = NumberRows.Read(reader, [0, 1], cancellation),
            rows = new(variables.Length);
        if (Array.Find(variables, variable => variable.First > lines.Count) is { Name: { } absent })
            throw header.File.Refusal(
                $"it ends after {Format.Count(lines.Count)} rows, before the values of \"{absent}\"."
            );
        rows.Findings.AddRange(lines.Findings);
        if (variables.Any(variable => variable.Last > lines.Count))
            rows.Findings.Add(
                Findings.StoppedEarly.Saying(
                    $"{header.File.Name} is shorter than its index says, so only its complete draws were used."
                )
            );

        int[] places = Array.ConvertAll(variables, variable => variable.First - 1);
        while (
            variables.Length > 0
            && Enumerable.Range(0, places.Length).All(i => places[i] < Math.Min(variables[i].Last, lines.Count))
        )
        {
            double latest = places.Max(place => lines[place][0]);
            bool isComplete = places.All(place => lines[place][0] == latest);
            Span<double> cells = isComplete ? rows.Add(lines.Lines[places[0]]) : [];
            for (int i = 0; i < places.Length; i++)
            {
                if (isComplete)
                    cells[i] = lines[places[i]][1];
                if (isComplete || lines[places[i]][0] < latest)
                    places[i]++;
            }
        }
        return ChainTable.Of(header, rows, [Arrays.Indices(rows.Count)]);
    }

    /// <summary>The lines of a chain's file that hold one variable, counted from 1.</summary>
    private sealed record Variable(string Name, int First, int Last);
}
