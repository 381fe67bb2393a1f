using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>Joins the chains of several files into the draws of one posterior.</summary>
internal static class ChainFiles
{
    /// <summary>Shorter chains may agree by chance, as when they have not left a common start.</summary>
    private const int ShortestCompared = 20;

    public static PosteriorRun Join(List<ChainTable> tables, string name)
    {
        List<Finding> findings = [.. tables.SelectMany(table => table.Findings).Distinct()];
        ChainTable first = tables[0];
        int width = first.Names.Length;
        if (tables.Find(table => !AreOfOneModel(first, table)) is { } other)
        {
            throw new EvidenceException(
                $"These files are not of one model: {first.Header.File.Name} has {Excerpt.List(first.Names)}, "
                    + $"but {other.Header.File.Name} has {Excerpt.List(other.Names)}. "
                    + "Give one model's files at a time."
            );
        }

        List<(ChainTable Table, int[] Rows)> chains = Distinct(tables, findings);
        long count = chains.Sum(chain => (long)chain.Rows.Length);
        if (count == 0)
            throw first.Header.File.Refusal(
                first.WarmUp > 0 ? "there are no draws after the warm-up." : "there are no draws."
            );
        if (count * width > Array.MaxLength)
            throw new EvidenceException(
                $"The files hold more than the limit of {Format.Count(Array.MaxLength)} numbers. Thin the draws."
            );
        Points values = new((int)count, width, GC.AllocateUninitializedArray<double>((int)count * width));
        SuppliedDraws draws = new(
            rows => values.Pick(rows),
            new int[count],
            new int[count],
            new double[count],
            new double[count],
            tables.TrueForAll(table => table.Header.IsSequence)
        );
        for (int chain = 0, at = 0; chain < chains.Count; chain++)
        {
            ChainTable table = chains[chain].Table;
            foreach (int row in chains[chain].Rows)
            {
                table.Rows[row][..width].CopyTo(values.Row(at));
                draws.Rows[at] = at;
                draws.Chains[at] = chain;
                draws.LogWeights[at] = table.LogWeights[row];
                draws.LogDensities[at] = table.LogDensities[row];
                at++;
            }
        }

        string? approximation = tables.Find(table => table.Header.Approximation is not null)?.Header.Approximation;
        findings.Insert(0, Summary(tables, draws.Count, chains.Count));
        findings.AddRange(Alarms(tables, draws.Count));
        if (approximation is not null)
            findings.Add(
                Findings.NotPosteriorDraws.Saying(
                    $"These are {Excerpt.Of(approximation)} draws, not draws of the posterior."
                )
            );
        return new(first.Header.Model ?? name, findings, first.Names, values, draws)
        {
            Density = first.Header.Density is not { } density
                ? null
                : density with
                {
                    KeepsConstants = tables.TrueForAll(table => table.Header.Density!.KeepsConstants),
                    AreParametersKnown = tables.TrueForAll(table => table.Header.Density!.AreParametersKnown),
                    Metrics = [.. tables.SelectMany(table => table.Header.Density!.Metrics)],
                },
            IsWarmedUp = tables.TrueForAll(table => table.Header.IsWarmedUp),
            Approximation = approximation,
            Caveats = [.. tables.SelectMany(table => table.Header.Caveats).Distinct()],
        };
    }

    public static Finding UnnamedColumns(string[] names, string before = "") =>
        Findings.ColumnsByPlace.Saying(
            $"The columns have no names, and were taken as {before}{Excerpt.List(names)}, in that order."
        );

    /// <summary>A model's columns are matched by name in each file. A stored density's must be in one order.</summary>
    private static bool AreOfOneModel(ChainTable first, ChainTable second) =>
        first.Names.Length == second.Names.Length
        && first.Header.Density?.Jacobian == second.Header.Density?.Jacobian
        && (
            first.Header.Density is null
            || first.Names.Select(ColumnNames.Key).SequenceEqual(second.Names.Select(ColumnNames.Key))
        );

    /// <summary>
    /// A chain that is given twice, or was run twice with one seed, would halve the variance for nothing.
    /// </summary>
    private static List<(ChainTable Table, int[] Rows)> Distinct(List<ChainTable> tables, List<Finding> findings)
    {
        List<(ChainTable, int[])> chains = [];
        HashSet<(double, double, double)> seen = [];
        foreach (ChainTable table in tables)
        {
            string copy = $"A chain in {table.Header.File.Name} is a copy of another, and was left out.";
            foreach (int[] rows in table.Chains.OrderByDescending(rows => rows.Length))
            {
                int count = rows.Length;
                if (count < ShortestCompared || seen.Add((Sum(rows[count / 4]), Sum(rows[count / 2]), Sum(rows[^1]))))
                    chains.Add((table, rows));
                else
                    findings.Add(Findings.RepeatedChain.Saying(copy));
            }

            double Sum(int row) => Simd.Sum(table.Rows[row][..table.Names.Length]);
        }
        return chains;
    }

    private static Finding Summary(List<ChainTable> tables, int draws, int chains)
    {
        DrawHeader header = tables[0].Header;
        int warmUp = tables.Sum(table => table.WarmUp);
        string[] models = [.. tables.Select(table => table.Header.Model).OfType<string>().Distinct()];
        return Findings.FilesRead.Saying(
            $"Read {Format.Count(draws)} {(header.Weight is null ? "" : "weighted ")}draws of "
                + Excerpt.List(tables[0].Names)
                + (header.IsSequence ? $" in {chains} chain{(chains == 1 ? "" : "s")}" : "")
                + $" from {tables.Count} {header.Format} file{(tables.Count == 1 ? "" : "s")}"
                + (header.Density is null ? "" : $", with the log density from {Excerpt.Quoted(header.Density.Name)}")
                + (warmUp == 0 ? "." : $", after {Format.Count(warmUp)} warm-up rows.")
                + (
                    models.Length > 1
                        ? $" They were pooled, though the files name different programs: {Excerpt.List(models)}."
                        : ""
                )
        );
    }

    private static Finding[] Alarms(List<ChainTable> tables, int draws)
    {
        int count = tables.Sum(table => table.Alarms);
        if (count == 0)
            return [];
        if (tables[0].Header.Format == SavedDraws.Name)
            return [Findings.SavedRunUnreliable];
        string message =
            $"{Format.Count(count)} of the transitions diverged, so the draws may miss a region of high curvature.";
        Verdict verdict = count > Thresholds.Divergent * draws ? Verdict.Suspect : Verdict.Reliable;
        return [Findings.Divergences.Saying(message, verdict)];
    }
}
