namespace Evidence.Formats;

/// <summary>The paths that a user gives, and those beside them.</summary>
internal static class DrawFiles
{
    /// <summary>
    /// A folder stands for its files, a pattern for its matches where the shell left it alone, and a root for the files
    /// of its run.
    /// </summary>
    public static IEnumerable<string> Expand(string given, IEnumerable<IDrawsFormat> formats)
    {
        if (string.IsNullOrWhiteSpace(given) || given.Contains('\0'))
            return [DataFile.At(given).Name];
        string full = FileScope.Resolve(given);
        string path = full == Path.GetFullPath(given) ? given : full;
        if (File.Exists(path))
            return [path];
        if (Directory.Exists(path))
            return [.. Siblings(Path.Combine(path, "*")), .. formats.SelectMany(format => format.FilesBelow(path))];
        string name = Path.GetFileName(path);
        string[] found = name.AsSpan().ContainsAny('*', '?') ? [.. Siblings(path, name)] : OfRoot(path);
        return found.Length > 0 ? found : [DataFile.At(given).Name];
    }

    public static EvidenceException SeveralRuns(IEnumerable<DataFile> files) =>
        new(
            $"These are the files of more than one run: {Excerpt.List(files.Select(file => file.Name))}. "
                + "Give one run at a time, "
                + OptionName.Either(
                    "and compare the results.",
                    "save each result with --json, and use `evidence compare` on those."
                )
        );

    /// <summary>For a format whose run is one file.</summary>
    public static DataFile Single(IReadOnlyList<DataFile> files) =>
        files is [DataFile only] ? only : throw SeveralRuns(files);

    public static TableReader OpenTable(DataFile file, TableOptions? options = null) =>
        TableReader.Open(file, options ?? new(), NumberRows.LargestFile);

    public static string WithoutGzip(string path) =>
        path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    public static string Stem(DataFile file) => Path.GetFileNameWithoutExtension(WithoutGzip(file.Name));

    /// <summary>The path without its extension and the chain's number: run.1.txt and run_1.txt both give run.</summary>
    public static string Root(string path)
    {
        string stem = Path.ChangeExtension(WithoutGzip(path), null);
        string bare = stem.TrimEnd("0123456789".ToCharArray());
        return bare.Length < stem.Length && bare is [_, .., '.' or '_'] ? bare[..^1] : stem;
    }

    /// <summary>
    /// The file of this name in a path's folder, whatever the letter case of its extension; null if there is none.
    /// </summary>
    public static string? Beside(string path, string name)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        string extension = Path.GetExtension(name);
        return ((string[])[name, name[..^extension.Length] + extension.ToUpperInvariant()])
            .Select(each => Path.Combine(folder, each))
            .FirstOrDefault(File.Exists);
    }

    public static bool IsSame(string first, string second) => Path.GetFullPath(first) == Path.GetFullPath(second);

    public static IEnumerable<string> Siblings(string path, string pattern = "*")
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        string full = folder.Length == 0 ? "." : folder;
        return !Directory.Exists(full)
            ? []
            : Directory
                .EnumerateFiles(full, pattern, new EnumerationOptions())
                .Select(file => Path.Combine(folder, Path.GetFileName(file)))
                .Order(StringComparer.Ordinal);
    }

    public static IEnumerable<string> Subfolders(string folder, string pattern) =>
        Directory.EnumerateDirectories(folder, pattern, new EnumerationOptions()).Order(StringComparer.Ordinal);

    private static string[] OfRoot(string root) =>
        DeadPointFormat.DeadFileOf(root) is { } dead && !Path.HasExtension(root)
            ? [dead]
            : [.. Siblings(root, "*.txt").Where(file => IsSame(Root(file), root))];
}
