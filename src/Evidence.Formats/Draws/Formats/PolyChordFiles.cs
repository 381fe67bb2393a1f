using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// A PolyChord run: rows of the values, ln ℓ and ln ℓ at birth. PolyChord discards draws of the prior at or below its
/// logzero, so its own Z is for a prior renormalised to the rest.
/// </summary>
internal static class PolyChordFiles
{
    public static NestedRun Read(string root, PointRows dead, int size, CancellationToken cancellation)
    {
        // The last live points are in the dead file too, once the run has finished.
        PointRows rows = dead.WithLive(root + "phys_live-birth.txt", size, size + 2, cancellation);
        root = root.EndsWith('_') ? root[..^1] : root;
        NestedRun run = NestedRuns.FromBirths(rows.ToPoints(root, size), rows.Column(size + 1));
        int first = run.LogBirths!.Count(double.IsNegativeInfinity);
        if (KeptFraction(root + ".prior_info", first) is { } kept)
        {
            List<Finding> caveats = [.. run.Caveats.Where(caveat => !Findings.HighLogZero.Matches(caveat))];
            if (kept.LogValue < 0)
                caveats.Add(Findings.PriorRestored(kept.LogValue));
            run = run with { PriorKept = kept, Caveats = caveats };
        }
        List<Estimate> printed = PointRows.Printed(root + ".stats");
        return NestedRuns.Described(run, "a PolyChord run", dead.File, printed, rows.Findings);
    }

    /// <summary>
    /// ln(kept/ndiscarded), where ndiscarded counts every draw of the prior, kept or not. The draws went on until
    /// nprior were kept, so the error is the negative binomial's. Under MPI those still in flight are kept too, and
    /// show among the first points. A run that starts afresh adds its lines to the file.
    /// </summary>
    private static Estimate? KeptFraction(string path, int firstPoints)
    {
        List<string> lines = SideFiles.LinesOf(path);
        if (Last("nprior") is not double kept || Last("ndiscarded") is not double tried)
            return null;
        if (!(kept >= 1 && tried >= kept && double.IsFinite(tried)))
            throw DataFile.At(path).Refusal("nprior must be at least 1, and ndiscarded at least nprior.");
        kept = Math.Clamp(firstPoints, kept, tried);
        return new(Math.Log(kept / tried), Math.Sqrt((1 - kept / tried) / kept));

        double? Last(string name) =>
            lines
                .Select(line =>
                    line.Split('=') is [string key, string value] && key.Trim() == name ? Numbers.Parse(value) : null
                )
                .LastOrDefault(value => value is not null);
    }
}
