using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// MrBayes's .ss file: a legend in brackets, and then a row for each stepping stone with the power that was sampled and
/// each run's ln ratio. It keeps no draws.
/// </summary>
internal sealed class MrBayesFormat : IDrawsFormat
{
    /// <summary>Powers are printed to four decimals, and the exponent is fitted to one of them.</summary>
    private const double PowerRounding = 3e-4;

    public string Name => "MrBayes";

    public string? MainFile(DrawsFile file, DrawsRequest request) =>
        file.HasExtension(".ss") || (!file.IsCompanion && HeaderIn(file.Lines) >= 0) ? file.Path : null;

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        DataFile file = DrawFiles.Single(files);
        int line = HeaderIn([.. LineReader.ReadAll(file)]) + 1;
        if (line == 0)
            throw file.Refusal("there is no header with the columns Step, Power and run1.");
        using TableReader reader = DrawFiles.OpenTable(file, new() { Comment = "[", HeaderRow = line });
        DrawHeader header = new(file, Name, reader.Layout.Names);
        int[] runs = Arrays.Where(header.Names.Length, column =>
            header.Names[column].StartsWith("run", StringComparison.OrdinalIgnoreCase)
        );
        NumberRows rows = NumberRows.Read(reader, [header.Column("Power"), .. runs], request.Cancellation);
        int[] order = Arrays.Order(rows.Column(0));
        double[] powers = Arrays.Pick(rows.Column(0), order);
        if (!IsWholeLadder(powers))
            throw file.Refusal(
                $"its {Format.Count(powers.Length)} steps do not reach from power 0 to 1, "
                    + "so the run has not finished or rows are lost. Resume it."
            );
        double[][] logRatios = [.. runs.Select((_, run) => Arrays.Pick(rows.Column(run + 1), order))];
        if (runs.Length == 0 || !logRatios.All(run => double.IsFinite(run.Sum())))
            throw file.Refusal("a run's contribution is missing or infinite.");
        string totals = string.Join(", ", logRatios.Select(run => Format.Number(run.Sum(), "F3")));
        Finding read = Findings.FilesRead.Saying(
            $"Read {powers.Length} stepping stones of MrBayes from {file.Name}. By run, they sum to {totals}."
        );
        return new StoneRatios(DrawFiles.Stem(file), [read, .. rows.Findings], powers, logRatios);
    }

    private static int HeaderIn(string[] lines) => Array.FindIndex(lines, line =>
        {
            string[] cells = line.ToUpperInvariant().Split([' ', '\t', ',', ';', '"']);
            return cells.Contains("STEP") && cells.Contains("POWER") && cells.Contains("RUN1");
        });

    /// <summary>
    /// The K powers of a whole run are (k/K)^(1/α) for k from 0, so a lost step shows in all the others.
    /// </summary>
    private static bool IsWholeLadder(double[] powers)
    {
        int count = powers.Length;
        if (count < 3)
            return count > 0 && powers[0] == 0;
        int fitted = count * 2 / 3;
        double exponent = Math.Log(powers[fitted]) / Math.Log((double)fitted / count);
        return Enumerable
            .Range(0, count)
            .All(k => Math.Abs(Math.Pow((double)k / count, exponent) - powers[k]) < PowerRounding);
    }
}
