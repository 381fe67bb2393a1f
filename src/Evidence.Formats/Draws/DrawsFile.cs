namespace Evidence.Formats;

/// <summary>A file whose kind is yet to be told. Its start is read when a format first asks, and only once.</summary>
internal sealed class DrawsFile
{
    /// <summary>The start is this many characters, but at least the lines of the deepest header and a row.</summary>
    private const int StartLength = 1 << 16,
        FewestLines = 4;

    /// <summary>Extensions of the files that samplers and their users keep beside the draws.</summary>
    private static readonly HashSet<string> Companions = new(
        (
            ".paramnames .ranges .yaml .yml .json .xml .r .rmd .rds .rda .rdata .stan .hpp .exe .o .bug .bugs .jags "
            + ".rev .py .ipynb .csx .sh .md .html .png .pdf .svg .covmat .progress .checkpoint .locked .dill_pickle "
            + ".pkl .pickle .properties .ini .inputparams .likestats .margestats .converge .corr .stats .resume "
            + ".prior_info .trees .tre .nex .py_mcsamples .minimum .bestfit .param .logZ"
        ).Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Lazy<TableStart?> table;
    private readonly Lazy<string[]> lines;

    public DrawsFile(DataFile data)
    {
        Data = data;
        table = new(() => IsCompanion ? null : Tried(ReadTable));
        lines = new(() => Tried(ReadLines) ?? []);
    }

    public DataFile Data { get; }

    public string Path => Data.Name;

    /// <summary>The name without its folder, or ".gz".</summary>
    public string Name => System.IO.Path.GetFileName(DrawFiles.WithoutGzip(Path));

    /// <summary>By its name, it is no table of draws.</summary>
    public bool IsCompanion =>
        Companions.Contains(System.IO.Path.GetExtension(Name))
        || System.IO.Path.GetFileNameWithoutExtension(Name).ToUpperInvariant() is "README" or "LICENSE";

    /// <summary>Null if it cannot be read as a table.</summary>
    public TableStart? Table => table.Value;

    /// <summary>The names in its header; none if it has no header.</summary>
    public string[] Columns => Table is { Layout.HeaderLine: > 0 } start ? start.Layout.Names : [];

    /// <summary>Its first lines that are not blank; none if it is not text.</summary>
    public string[] Lines => lines.Value;

    public bool HasExtension(string extension) => Name.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public bool HasColumns(params string[] names) =>
        Array.TrueForAll(names, name => ColumnNames.Matches(Columns, name).Length > 0);

    /// <summary>Tests an HDF5 file of any name; false for any other file, or one that is damaged.</summary>
    public bool IsHdf5With(Func<Hdf5File, bool> test) =>
        IsHdf5()
        && Tried(() =>
        {
            using Hdf5File source = new(Data);
            return test(source) ? this : null;
        })
            is not null;

    public bool IsHdf5()
    {
        if (IsCompanion)
            return false;
        using Stream stream = Data.Open(NumberRows.LargestFile, out byte[] first);
        return first is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];
    }

    /// <summary>A fault is reported later, by the format that takes the file.</summary>
    private static T? Tried<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (EvidenceException)
        {
            return null;
        }
    }

    private TableStart ReadTable()
    {
        using TableReader reader = DrawFiles.OpenTable(Data);
        return TableStart.Of(reader);
    }

    private string[] ReadLines()
    {
        using LineReader reader = LineReader.Open(Data, NumberRows.LargestFile);
        List<string> read = [];
        int length = 0;
        while ((length < StartLength || read.Count < FewestLines) && reader.Read() is { } line)
        {
            length += line.Length;
            if (!string.IsNullOrWhiteSpace(line))
                read.Add(line);
        }
        return [.. read];
    }
}
