namespace Evidence.Formats;

/// <summary>The small files of names, settings and results that a sampler keeps beside its draws.</summary>
internal static class SideFiles
{
    /// <summary>None if the sampler left the file out.</summary>
    public static List<string> LinesOf(string? path) => File.Exists(path) ? LineReader.ReadAll(DataFile.At(path)) : [];

    public static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A sampler's own estimate of ln Z; none unless it is finite.</summary>
    public static Estimate[] Printed(double? value, double? error) =>
        value is double known && double.IsFinite(known)
            ? [new(known, error is >= 0 and < double.PositiveInfinity ? error : null)]
            : [];

    /// <summary>The names in the first root's .paramnames file that exists. Derived ones end in a star.</summary>
    public static string[] ParameterNames(params IEnumerable<string> roots)
    {
        List<string> lines = LinesOf(roots.Select(root => root + ".paramnames").FirstOrDefault(File.Exists));
        return [.. lines.SelectMany(line => Words(line).Take(1)).Where(name => name[0] != '#')];
    }
}
