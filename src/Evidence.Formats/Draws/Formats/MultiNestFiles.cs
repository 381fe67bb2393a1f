using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// A MultiNest run. A dead point's row has the values, ln ℓ, in newer files ln ℓ at birth, then ln of its width in
/// prior volume and its mode. A live point's row lacks the width.
/// </summary>
internal static class MultiNestFiles
{
    private static readonly Index Mode = ^1;
    private static readonly Index LogWidth = ^2;

    public static NestedRun Read(string root, PointRows dead, int size, bool hasBirths, CancellationToken cancellation)
    {
        string livePath = root + (hasBirths ? "phys_live-birth.txt" : "phys_live.points");
        PointRows rows = dead.WithLive(livePath, size, dead.Rows[0].Length - 1, cancellation);
        int live = rows.Rows.Count - dead.Rows.Count;
        bool hasModes = rows.Rows.Exists(row => row[Mode] != 1);
        NestedPoints points = rows.ToPoints(root, size);
        NestedRun run = hasBirths
            ? NestedRuns.FromBirths(points, rows.Column(size + 1))
            : WithoutBirths(points, dead, live, hasModes);
        if (hasModes && run.Values.Count != points.Values.Count)
            throw dead.File.Refusal("some points have zero likelihood, which MultiNest never keeps.");
        string[][] resume = [.. SideFiles.LinesOf(root + "resume.dat").Select(SideFiles.Words)];
        run = run with
        {
            LastLive = live,
            ByMode = hasModes ? ByMode(rows.Rows, dead.Rows.Count, size, run.Points) : null,
            Caveats = HasConstantEfficiency(resume) ? [.. run.Caveats, Findings.ConstantEfficiency] : run.Caveats,
        };
        List<Finding> findings = [.. rows.Findings];
        if (IsStillRunning(resume))
            findings.Add(Findings.StillRunning.Saying("MultiNest's resume file says that the run has not finished."));
        return NestedRuns.Described(run, "a MultiNest run", dead.File, PointRows.Printed(root + "stats.dat"), findings);
    }

    /// <summary>The number of live points n is constant, and each width is e^(−1/n) of the one before.</summary>
    private static NestedRun WithoutBirths(NestedPoints points, PointRows dead, int live, bool hasModes)
    {
        double count =
            live > 0 ? live
            : dead.Rows.Count > 1 ? Math.Round(1 / (dead.Rows[0][LogWidth] - dead.Rows[1][LogWidth]))
            : 0;
        if (!(count is >= 1 and < 1e9))
            throw dead.File.Refusal("the number of live points cannot be told. Keep phys_live.points beside it.");
        if (!hasModes && !points.LogLikelihoods.Order().SequenceEqual(points.LogLikelihoods))
            throw dead.File.Refusal(
                "the likelihoods do not rise from the dead points to the live ones, "
                    + "so the files are damaged or of different runs."
            );
        return NestedRuns.FromConstantCount(points, (int)count, live);
    }

    /// <summary>
    /// Once MultiNest has parted modes, each has its own volume, and a live point stands for its mode's last width.
    /// </summary>
    private static ModeWeights ByMode(List<double[]> rows, int deadCount, int size, DeadPoints points)
    {
        Dictionary<double, double> lastWidths = [];
        foreach (double[] row in rows.Take(deadCount))
            lastWidths[row[Mode]] = row[LogWidth];
        double[] logWidths = NestedRuns.PlateauCorrections(points);
        for (int i = 0; i < rows.Count; i++)
            logWidths[i] +=
                i < deadCount
                    ? rows[i][LogWidth]
                    : lastWidths.GetValueOrDefault(rows[i][Mode], rows[deadCount - 1][LogWidth]);
        double[] logRemaining =
        [
            .. Enumerable
                .Range(deadCount, rows.Count - deadCount)
                .GroupBy(i => rows[i][Mode])
                .Select(mode => mode.Max(i => rows[i][size] + logWidths[i]) + Math.Log(mode.Count())),
        ];
        return new(
            new([.. rows.Select((row, i) => row[size] + logWidths[i])]),
            logRemaining.Length > 0 ? LogSpace.Sum(logRemaining) : null
        );
    }

    /// <summary>
    /// Each mode's line of the resume file starts with two flags, the first of which is T when it is done.
    /// </summary>
    private static bool IsStillRunning(string[][] resume) =>
        Array.Exists(resume, line => line is ["F", "T" or "F", _, _]);

    /// <summary>A line of its volume and evidence follows, and then one of its efficiency if that is held.</summary>
    private static bool HasConstantEfficiency(string[][] resume) =>
        resume.Zip(resume.Skip(2)).Any(lines => lines is (["T" or "F", "T" or "F", _, _], [_]));
}
