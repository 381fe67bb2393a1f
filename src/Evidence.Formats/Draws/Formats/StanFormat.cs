using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// Stan's CSV, with or without its comments. Stan reserves only names that end in "__", and R's posterior package those
/// that start with a dot. Any other column is the program's own, whatever it is called.
/// </summary>
internal sealed class StanFormat : ChainFormat
{
    public override string Name => "Stan";

    protected override bool Recognises(DrawsFile file) =>
        file.Table is { Layout.HeaderLine: > 0 } table
        && (StanComments.AreIn(table.Comments) || Place(file.Columns, "lp__", "log_q__") is not null);

    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        string[] names = table.Layout.Names;
        int? density = Place(names, "lp__");
        // A table that has been through R or pandas may have gained columns that number its chains and rows.
        bool isOriginal = StanComments.AreIn(table.Comments);
        ColumnGuesses added = new(table, request.Declared);
        int? numbered = !isOriginal && added.Chain is int column && IsLabel(table, column) ? column : null;
        int? chain = Place(names, "chain__", ".chain") ?? numbered;
        int[] variables = Arrays.Where(names.Length, each =>
            !IsReserved(names[each])
            && each != chain
            && (isOriginal || (table.HasNumbers(each) && !added.IsCounter(each)))
        );
        DrawHeader header = new(table.File, Name, names)
        {
            Model = StanComments.Model(table.Comments),
            Chain = chain,
            Step = isOriginal ? null : added.Step,
            Weight = Place(names, ".log_weight"),
            IsWeightLogarithm = true,
            Alarm = Place(names, "divergent__"),
            DensityTerms = density is int lp ? [new(lp, 1)] : [],
            Density = density is null ? null : new StoredDensity("lp__") { Jacobian = Jacobian.Included },
            Parameters = Array.FindAll(variables, each => !ColumnGuesses.IsGeneratedQuantity(names[each])),
            Approximation = StanComments.Approximation(table.Comments)
                ?? (Place(names, "log_q__", "log_g__", "lp_approx__") is null ? null : "approximate"),
        };
        return request.UsesDensity && isOriginal && density == 0 ? WithMetric(header, variables) : header;
    }

    protected override int WarmUp(List<TextLine> comments, int[] lines, int nextChainLine) =>
        StanComments.AreIn(comments) ? StanComments.WarmUp(comments, lines, nextChainLine) : 0;

    protected override Finding[] Remarks(ChainTable table, List<TextLine> comments, DrawsRequest request)
    {
        int draws = table.Chains.Sum(chain => chain.Length);
        int planned = StanComments.PlannedDraws(comments);
        string shortfall = $"has {Format.Count(draws)} of the {Format.Count(planned)} draws that were asked for.";
        return draws < planned ? [Findings.StoppedEarly.Saying($"{table.Header.File.Name} {shortfall}")] : [];
    }

    /// <summary>Parameters come before all other variables, and the metric has an entry for each.</summary>
    private static DrawHeader WithMetric(DrawHeader header, int[] variables)
    {
        (double[] entries, bool isDiagonal) = StanComments.Metric(header.File);
        if (entries.Length == 0 || entries.Length > variables.Length)
            return header;
        int[] parameters = variables[..entries.Length];
        // A metric that was never adapted has one value throughout, which is 1 unless the user gave another.
        bool isAdapted = isDiagonal && (entries.Length == 1 ? entries[0] != 1 : entries.Distinct().Skip(1).Any());
        Dictionary<string, double> variances = [];
        for (int i = 0; i < parameters.Length; i++)
            variances[header.Names[parameters[i]]] = entries[i];
        return header with
        {
            Parameters = parameters,
            Density = header.Density! with { AreParametersKnown = true, Metrics = isAdapted ? [variances] : [] },
        };
    }

    private static bool IsLabel(TableStart table, int column) => table.IsWhole(column) || !table.HasNumbers(column);

    private static bool IsReserved(string name) => name is [] or ['.', ..] or [.., '_', '_'];

    private static int? Place(string[] names, params string[] wanted) =>
        ColumnNames.First(names, name => wanted.Contains(name, StringComparer.OrdinalIgnoreCase));
}
