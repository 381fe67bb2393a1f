using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>Joins the stones of several files into one ladder of powers.</summary>
internal static class PowerFiles
{
    /// <summary>Only the prior, at power 0, can have draws of zero likelihood.</summary>
    public static void Require(
        DataFile file,
        int line,
        (string Name, double Value) power,
        (string Name, double Value) logLikelihood
    )
    {
        if (!(power.Value is >= 0 and <= 1))
            throw file.Refusal(line, power.Name, "a power must lie between 0 and 1.");
        if (double.IsInfinity(logLikelihood.Value) && (logLikelihood.Value > 0 || power.Value > 0))
            throw file.Refusal(line, logLikelihood.Name, "the log-likelihood is infinite.");
    }

    /// <summary>
    /// Files with different powers are the stones of one run. Files with the same powers may be of different models,
    /// and are refused.
    /// </summary>
    public static PowerRun Join(List<PowerTable> tables)
    {
        // RevBayes writes a file for each stone, and one with them all.
        List<PowerTable> distinct = tables.FindAll(table =>
            !tables.Exists(whole => whole.Stones.Length > table.Stones.Length && table.Stones.All(whole.Has))
        );
        IGrouping<double, (PowerTable Table, Stone Stone)>[] ladder =
        [
            .. distinct
                .SelectMany(table => table.Stones.Select(stone => (Table: table, Stone: stone)))
                .GroupBy(each => each.Stone.Power)
                .OrderBy(atPower => atPower.Key),
        ];
        if (ladder.Any(atPower => atPower.DistinctBy(each => each.Table.File).Skip(1).Any()))
            throw DrawFiles.SeveralRuns(distinct.Select(table => table.File));
        if (ladder.Length < 2)
            throw tables[0].File.Refusal("a ladder needs at least two powers.");

        Series[] runs = Array.ConvertAll(ladder, atPower =>
            Series.OfChains([.. atPower.Select(each => each.Stone.LogLikelihoods)])
        );
        Finding read = Findings.FilesRead.Saying(
            $"Read {Format.Count(runs.Sum(run => run.Count))} log-likelihoods at {ladder.Length} powers, "
                + $"from {Format.Number(ladder[0].Key, "G3")} to {Format.Number(ladder[^1].Key, "G3")}."
        );
        return new(
            DrawFiles.Stem(distinct[0].File),
            [read, .. tables.SelectMany(table => table.Findings).Distinct()],
            Array.ConvertAll(ladder, atPower => atPower.Key),
            runs
        );
    }
}

/// <summary>A chain of log-likelihoods at one power.</summary>
internal sealed record Stone(double Power, double[] LogLikelihoods);

/// <summary>The stones in one file.</summary>
internal sealed record PowerTable(DataFile File, Stone[] Stones, List<Finding> Findings)
{
    public static PowerTable Of(DataFile file, IEnumerable<Stone> stones, double burnIn, List<Finding> findings)
    {
        double[] Kept(double[] chain) => chain[BurnIn.Rows(burnIn, chain.Length)..];
        Stone[] kept = [.. stones.Select(stone => new Stone(stone.Power, Kept(stone.LogLikelihoods)))];
        if (kept.Length == 0)
            throw file.Refusal("there are no draws below the header.");
        return kept.Any(stone => stone.LogLikelihoods.Length == 0)
            ? throw file.Refusal("the burn-in leaves a power with no draws.")
            : new(file, kept, findings);
    }

    public bool Has(Stone stone) =>
        Array.Exists(Stones, own => own.Power == stone.Power && own.LogLikelihoods.SequenceEqual(stone.LogLikelihoods));
}
