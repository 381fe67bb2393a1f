using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>The columns of a table of power posteriors. The log-likelihood is untempered.</summary>
internal sealed record PowerColumns(int Power, int Likelihood, int? Step, int? Chain);

/// <summary>A format whose files are tables with a power and a log-likelihood in each row.</summary>
internal abstract class PowerFormat : IDrawsFormat
{
    public abstract string Name { get; }

    public virtual bool IsGuess => false;

    public virtual string? MainFile(DrawsFile file, DrawsRequest request) =>
        file.Table is { Layout.HeaderLine: > 0 } table && Columns(table, request) is not null ? file.Path : null;

    /// <summary>The tools that are known by name are all phylogenetic.</summary>
    public virtual SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request) =>
        PowerFiles.Join([.. files.Select(file => ReadTable(file, request))]) with
        {
            IsLikelihoodPositive = !IsGuess,
        };

    /// <summary>Null if the table is not of this format.</summary>
    protected abstract PowerColumns? Columns(TableStart table, DrawsRequest request);

    private PowerTable ReadTable(DataFile file, DrawsRequest request)
    {
        using TableReader reader = DrawFiles.OpenTable(file);
        PowerColumns columns = Columns(TableStart.Of(reader), request)
            ?? throw file.Refusal("it changed while it was read.");
        string powerName = reader.Layout.Names[columns.Power],
            likelihoodName = reader.Layout.Names[columns.Likelihood];
        int[] numeric = [columns.Power, columns.Likelihood, .. new[] { columns.Step }.OfType<int>()];
        NumberRows rows = NumberRows.Read(reader, numeric, request.Cancellation, labelColumn: columns.Chain);

        List<(double Power, List<double> Values)> stones = [];
        Dictionary<(double Power, int Chain), (List<double> Values, double LastStep)> open = [];
        for (int row = 0; row < rows.Count; row++)
        {
            double power = rows[row][0];
            double step = columns.Step is null ? row : rows[row][2];
            PowerFiles.Require(file, rows.Lines[row], (powerName, power), (likelihoodName, rows[row][1]));
            (double, int) key = (power, columns.Chain is null ? 0 : rows.Labels[row]);
            // Runs that were joined together restart their count of steps.
            bool goesOn =
                open.TryGetValue(key, out (List<double> Values, double LastStep) stone) && step >= stone.LastStep;
            List<double> values = goesOn ? stone.Values : [];
            if (!goesOn)
                stones.Add((power, values));
            values.Add(rows[row][1]);
            open[key] = (values, step);
        }
        List<Finding> findings = [.. rows.Findings];
        string guess =
            $"It was guessed that {Excerpt.Quoted(powerName)} is the power, "
            + $"and {Excerpt.Quoted(likelihoodName)} the untempered log-likelihood.";
        if (IsGuess)
            findings.Add(Findings.ColumnsGuessed.Saying(guess));
        IEnumerable<Stone> read = stones.Select(stone => new Stone(stone.Power, [.. stone.Values]));
        return PowerTable.Of(file, read, request.Options.BurnIn ?? 0, findings);
    }
}
