namespace Evidence.Formats;

/// <summary>
/// The rows of PolyChord's or MultiNest's files of points, which start with the values and then ln ℓ.
/// </summary>
/// <remarks>The dead points come first, and then any live ones. There are names only if a header gave them.</remarks>
internal sealed record PointRows(
    DataFile File,
    string[]? Names,
    List<double[]> Rows,
    List<(DataFile File, int Line)> Places,
    List<Finding> Findings
)
{
    /// <summary>
    /// A header that names ln ℓ and the birth outranks the usual order, into which the columns are put.
    /// </summary>
    public static PointRows Read(DataFile file, CancellationToken cancellation)
    {
        using TableReader reader = DrawFiles.OpenTable(file);
        TableStart table = TableStart.Of(reader);
        ColumnGuesses guesses = new(table, []);
        int[] columns = Arrays.Indices(reader.Layout.Names.Length);
        string[]? names = null;
        if (
            guesses.Likelihood is int likelihood
            && guesses.Find("logl_birth birth lnl_birth loglike_birth") is int birth
        )
        {
            // In the usual order, what follows the birth is MultiNest's own.
            bool isUsual =
                birth == likelihood + 1 && likelihood > 0 && birth == columns.Length - 3 && table.IsWhole(birth + 2);
            if (!isUsual)
            {
                int[] values = [.. NestedTableFormat.Values(table).Where(column => column != birth)];
                names = Array.ConvertAll(values, column => reader.Layout.Names[column]);
                columns = [.. values, likelihood, birth];
            }
        }
        NumberRows rows = NumberRows.Read(reader, columns, cancellation);
        return new(
            file,
            names,
            [.. Enumerable.Range(0, rows.Count).Select(row => rows[row].ToArray())],
            rows.Lines.ConvertAll(line => (file, line)),
            rows.Findings
        );
    }

    /// <summary>Adds, in rising order, the points of a live file that are not here already.</summary>
    public PointRows WithLive(string path, int size, int width, CancellationToken cancellation)
    {
        if (DrawFiles.Beside(path, Path.GetFileName(path)) is not { } found || new FileInfo(found).Length == 0)
            return this;
        PointRows live = Read(DataFile.At(found), cancellation);
        bool isInOtherOrder = Names is not null && live.Names is not null && !Names.SequenceEqual(live.Names);
        if (isInOtherOrder || live.Rows.Exists(row => row.Length != width))
            throw live.File.Refusal($"its columns do not match those of {File.Name}.");
        HashSet<(double, double)> seen = [.. Rows.Select(Digest)];
        int[] fresh = Arrays.Where(live.Rows.Count, row => !seen.Contains(Digest(live.Rows[row])));
        fresh = [.. fresh.OrderBy(row => live.Rows[row][size])];
        return this with
        {
            Rows = [.. Rows, .. fresh.Select(row => live.Rows[row])],
            Places = [.. Places, .. fresh.Select(row => live.Places[row])],
            Findings = [.. Findings, .. live.Findings],
        };

        // The least value stands for the point in whatever order the columns are.
        (double, double) Digest(double[] row) => (row.Take(size).Min(), row[size]);
    }

    public double[] Column(int index) => [.. Rows.Select(row => row[index])];

    public NestedPoints ToPoints(string root, int size)
    {
        string[] listed = Names
            ?? [.. SideFiles.ParameterNames(root, root.TrimEnd('_', '-')).Select(name => name.TrimEnd('*'))];
        return new(
            File,
            listed.Length == size ? listed : NestedRuns.Unnamed(size),
            new(Rows.Count, size, [.. Rows.SelectMany(row => row.Take(size))]),
            Column(size),
            point => $"row {Places[point].Line} of {Places[point].File.Name}"
        );
    }

    /// <summary>
    /// The global estimates in a file of statistics: the first "= value +/- error", and MultiNest's second by
    /// importance sampling. The others are of single modes.
    /// </summary>
    public static List<Estimate> Printed(string path)
    {
        List<Estimate> printed = [];
        foreach (string line in SideFiles.LinesOf(path))
            if (
                (printed.Count == 0 || line.Contains("Global Log-Evidence"))
                && line.Split('=', ':') is [_, string figures]
                && SideFiles.Words(figures) is [string value, "+/-", string error]
            )
                printed.AddRange(SideFiles.Printed(Numbers.Parse(value), Numbers.Parse(error)));
        return printed;
    }
}
