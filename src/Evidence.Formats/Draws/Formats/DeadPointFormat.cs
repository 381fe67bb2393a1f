using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// The files of PolyChord and MultiNest, which share a root. Their names are so alike that only the rows tell which
/// tool wrote them.
/// </summary>
internal sealed class DeadPointFormat : IDrawsFormat
{
    private static readonly string[] Dead = ["_dead-birth.txt", "dead-birth.txt", "ev.dat"];

    private static readonly string[] Parts =
    [
        "_phys_live-birth.txt",
        "phys_live-birth.txt",
        "_phys_live.txt",
        "phys_live.points",
        "_dead.txt",
        "_equal_weights.txt",
        "_prior.txt",
        "post_equal_weights.dat",
        "post_separate.dat",
        "stats.dat",
        "resume.dat",
        "summary.txt",
        "live.points",
        "IS.points",
        "IS.ptprob",
        "IS.iterinfo",
    ];

    private static readonly string[] Suffixes = [.. Dead, .. Parts, ".txt", ".stats", ".resume", ".paramnames", ""];

    public string Name => "PolyChord, MultiNest";

    /// <summary>
    /// The file of dead points of the run that this path, or root, belongs to; null if there is none.
    /// </summary>
    public static string? DeadFileOf(string path) =>
        Suffixes
            .Where(suffix => path.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
            .SelectMany(suffix => Dead.Select(dead => Path.GetFileName(path)[..^suffix.Length] + dead))
            .Select(name => DrawFiles.Beside(path, name))
            .FirstOrDefault(dead => dead is not null);

    /// <summary>Files that are of no use without the dead points.</summary>
    public static bool IsPartOfRun(string path) =>
        Parts.Any(suffix => path.EndsWith(suffix, StringComparison.OrdinalIgnoreCase));

    public string? MainFile(DrawsFile file, DrawsRequest request) => DeadFileOf(file.Path);

    /// <summary>One run may be there in two layouts.</summary>
    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        List<NestedRun> runs = [.. files.Select(file => Read(file, request.Cancellation))];
        if (runs.Exists(run => !run.Points.LogLikelihoods.SequenceEqual(runs[0].Points.LogLikelihoods)))
            throw DrawFiles.SeveralRuns(files);
        if (runs.Count == 1)
            return runs[0];
        string copies =
            $"{Excerpt.List([.. files.Select(file => file.Name)])} hold the same points, which were used once.";
        return runs[0] with { Findings = [.. runs[0].Findings, Findings.RepeatedChain.Saying(copies)] };
    }

    private static NestedRun Read(DataFile file, CancellationToken cancellation)
    {
        PointRows dead = PointRows.Read(file, cancellation);
        bool hasBirths = !file.Name.EndsWith("ev.dat", StringComparison.OrdinalIgnoreCase);
        // MultiNest's rows end in ln of a width and a mode's number, and PolyChord's in a birth contour.
        bool isMultiNest =
            dead.Names is null && dead.Rows.TrueForAll(row => row is [_, .., < 0, >= 1] && double.IsInteger(row[^1]));
        int trailing = (hasBirths ? 2 : 1) + (isMultiNest ? 2 : 0);
        if (dead.Rows.Count == 0 || dead.Rows[0].Length <= trailing || !(hasBirths || isMultiNest))
            throw file.Refusal("the columns are not those of PolyChord's or MultiNest's dead points.");
        int size = dead.Rows[0].Length - trailing;
        string root = file.Name[..^(hasBirths ? "dead-birth.txt" : "ev.dat").Length];
        NestedRun run = isMultiNest
            ? MultiNestFiles.Read(root, dead, size, hasBirths, cancellation)
            : PolyChordFiles.Read(root, dead, size, cancellation);
        return Path.GetFileName(root).TrimEnd('-', '_', '.') is { Length: > 0 } name ? run with { Name = name } : run;
    }
}
