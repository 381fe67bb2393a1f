namespace Evidence.Formats;

/// <summary>
/// GetDist's chains: a weight, minus the log posterior, and then the parameters that a .paramnames file names. The
/// second column may instead be −2 ln ℓ, or lack the prior's volume, so its constants are never vouched for.
/// </summary>
internal sealed class GetDistFormat : ChainFormat
{
    private const string Weight = "weight";
    private const string Posterior = "minuslogpost";

    public override string Name => "GetDist";

    /// <summary>The usual order, for names whose derived ones end in a star.</summary>
    public static DrawHeader ByPlace(DataFile file, string[] names) =>
        new(file, "GetDist", [Weight, Posterior, .. names.Select(name => name.TrimEnd('*'))])
        {
            Weight = 0,
            DensityTerms = [new(1, -1)],
            Density = new(Posterior) { AreParametersKnown = true },
            Parameters = [.. Enumerable.Range(2, names.Length).Where(column => !names[column - 2].EndsWith('*'))],
        };

    /// <summary>Numbers parted by any mix of spaces and tabs, with no header. A derived one may be NaN.</summary>
    public static bool IsBare(DrawsFile file) =>
        !file.IsCompanion
        && !file.HasColumns(Weight)
        && Array.Find(file.Lines, line => !line.TrimStart().StartsWith('#')) is { } first
        && SideFiles.Words(first) is { Length: > 2 } words
        && Numbers.IsNumber(words[0])
        && Array.TrueForAll(words, word => Numbers.IsNumber(word) || Numbers.IsMissing(word));

    public static TableReader OpenBare(DataFile file) =>
        DrawFiles.OpenTable(file, new() { Separator = Row.Blanks, HeaderRow = 0 });

    public static void RequireWidth(TableStart table, string[] names, string source)
    {
        if (table.Layout.Names.Length != names.Length + 2)
            throw table.File.Refusal(
                $"it has {table.Layout.Names.Length} columns, but a weight, "
                    + $"a density and the {names.Length} names in {source} make {names.Length + 2}."
            );
    }

    protected override bool Recognises(DrawsFile file) =>
        (file.HasColumns(Weight, Posterior) && !file.HasColumns("minuslogprior"))
        || (NamesFor(file.Data).Length > 0 && (file.Table?.Layout.HeaderLine == 0 || IsBare(file)));

    protected override TableReader Open(DataFile file) => IsBare(new(file)) ? OpenBare(file) : base.Open(file);

    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        string[] listed = NamesFor(table.File);
        if (table.Layout.HeaderLine == 0)
        {
            RequireWidth(table, listed, "its .paramnames file");
            return ByPlace(table.File, listed);
        }

        // A header outranks the usual order.
        string[] names = Array.ConvertAll(table.Layout.Names, name => name.TrimEnd('*'));
        DrawHeader header = new(table.File, Name, names);
        ColumnGuesses added = new(table, request.Declared);
        int? chain = added.Chain is int column && table.IsWhole(column) ? column : null;
        return header with
        {
            Chain = chain,
            Weight = header.Column(Weight),
            DensityTerms = [new(header.Column(Posterior), -1)],
            Density = new(Posterior) { AreParametersKnown = listed.Length > 0 },
            Parameters = Arrays.Where(names.Length, each =>
                each != chain && !IsDerived(each) && table.HasNumbers(each) && !added.IsCounter(each)
            ),
        };

        bool IsDerived(int each) => table.Layout.Names[each].EndsWith('*') || listed.Contains(names[each] + "*");
    }

    private static string[] NamesFor(DataFile file) =>
        SideFiles.ParameterNames(
            Path.ChangeExtension(DrawFiles.WithoutGzip(file.FullPath), null),
            DrawFiles.Root(file.FullPath)
        );
}
