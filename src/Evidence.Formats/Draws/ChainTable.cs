namespace Evidence.Formats;

/// <summary>The draws in one file, sorted into chains, without warm-up and rows of no weight.</summary>
/// <remarks>
/// The rows hold the header's numeric columns, and each chain lists its rows. Each row has a log weight and a log
/// density, which is zero if none is stored or wanted.
/// </remarks>
internal sealed record ChainTable(
    DrawHeader Header,
    NumberRows Rows,
    List<int[]> Chains,
    double[] LogWeights,
    double[] LogDensities,
    List<Finding> Findings
)
{
    /// <summary>Steps that start again more often than once in this many rows do not mark chains.</summary>
    private const int ShortestMeanChain = 10;

    /// <summary>The names of the columns that were chosen.</summary>
    public string[] Names { get; } = Array.ConvertAll(Header.Parameters, column => Header.Names[column]);

    /// <summary>The warm-up rows that were left out.</summary>
    public int WarmUp { get; private init; }

    /// <summary>The draws with the header's alarm column set.</summary>
    public int Alarms { get; private init; }

    /// <summary>A chain's warm-up is counted from the lines of its rows, and the next chain's first line.</summary>
    public static ChainTable Read(
        TableReader reader,
        DrawHeader header,
        Func<int[], int, int> warmUp,
        CancellationToken cancellation
    )
    {
        int[] columns = header.NumericColumns();
        NumberRows rows = NumberRows.Read(reader, columns, cancellation, header.Names, header.Chain);
        double[]? steps = header.Step is int step ? rows.Column(Array.IndexOf(columns, step)) : null;
        List<int[]> chains = Split(reader, rows, steps);
        int dropped = 0;
        for (int chain = 0; chain < chains.Count; chain++)
        {
            int next = chain + 1 < chains.Count ? rows.Lines[chains[chain + 1][0]] : int.MaxValue;
            int count = warmUp(Array.ConvertAll(chains[chain], row => rows.Lines[row]), next);
            chains[chain] = chains[chain][count..];
            dropped += count;
        }
        return Of(header, rows, chains) with { WarmUp = dropped };
    }

    /// <summary>From the header's <see cref="DrawHeader.NumericColumns"/>, however they were read.</summary>
    public static ChainTable Of(DrawHeader header, NumberRows rows, List<int[]> chains)
    {
        int[] columns = header.NumericColumns();
        double[] logWeights = header.Weight is int weight
            ? ReadWeights(header, rows, Array.IndexOf(columns, weight))
            : new double[rows.Count];
        chains = chains.ConvertAll(chain => Array.FindAll(chain, row => !double.IsNegativeInfinity(logWeights[row])));
        chains.RemoveAll(chain => chain.Length == 0);
        int[] draws = [.. chains.SelectMany(chain => chain)];
        RequireFinite(header, rows, draws);

        double[] logDensities = Arrays.Filled(rows.Count, header.DensityOffset);
        Add(logDensities, header.DensityTerms);
        Add(logWeights, header.Reweighting);
        int? alarm = header.Alarm is int flag ? Array.IndexOf(columns, flag) : null;
        return new(header, rows, chains, logWeights, logDensities, [.. header.Findings, .. rows.Findings])
        {
            Alarms = alarm is int place ? draws.Count(row => rows[row][place] != 0) : 0,
        };

        void Add(double[] sums, ColumnTerm[] terms)
        {
            foreach (ColumnTerm term in terms)
                Simd.AddScaled(sums, term.Factor, rows.Column(Array.IndexOf(columns, term.Column)));
        }
    }

    private static void RequireFinite(DrawHeader header, NumberRows rows, int[] draws)
    {
        int count = header.Parameters.Length + header.DensityTerms.Length + header.Reweighting.Length;
        foreach (int row in draws)
        {
            ReadOnlySpan<double> cells = rows[row];
            for (int cell = 0; cell < count; cell++)
                if (!double.IsFinite(cells[cell]))
                    throw header.File.Refusal(
                        rows.Lines[row],
                        header.Names[header.NumericColumns()[cell]],
                        $"the value is {(double.IsNaN(cells[cell]) ? "missing" : "infinite")}, "
                            + "which no draw of a posterior can be. Correct or delete the row."
                    );
        }
    }

    private static double[] ReadWeights(DrawHeader header, NumberRows rows, int index)
    {
        double[] weights = rows.Column(index);
        double[] logWeights = header.IsWeightLogarithm ? weights : Array.ConvertAll(weights, Math.Log);
        int bad = Array.FindIndex(logWeights, logWeight => !(logWeight < double.PositiveInfinity));
        if (bad >= 0)
            throw header.File.Refusal(
                rows.Lines[bad],
                header.Names[header.Weight!.Value],
                $"a weight cannot be negative or infinite. If this column is a parameter, give {OptionName.Model}."
            );
        return logWeights;
    }

    /// <summary>
    /// A chain ends where its label changes, its header is repeated, or its count of steps starts again.
    /// </summary>
    private static List<int[]> Split(TableReader reader, NumberRows rows, double[]? steps)
    {
        string? commented = reader.Comments.Find(comment => comment.Number == reader.Layout.HeaderLine)?.Text;
        HashSet<int> restarts =
        [
            .. rows.Restarts,
            .. reader
                .Comments.Where(comment => comment.Text == commented)
                .Select(comment => ~rows.Lines.BinarySearch(comment.Number)),
        ];
        // Steps that mostly fall or stand still belong to rows that were sorted, or to walkers written in turn.
        if (rows.Labels.Count == 0 && steps is not null)
        {
            int[] falls = Arrays.Where(rows.Count, row => row > 0 && steps[row] <= steps[row - 1]);
            if (falls.Length < rows.Count / ShortestMeanChain)
                restarts.UnionWith(falls);
        }

        List<List<int>> chains = [];
        Dictionary<int, List<int>> open = [];
        for (int row = 0; row < rows.Count; row++)
        {
            if (restarts.Contains(row))
                open.Clear();
            int label = rows.Labels.Count > 0 ? rows.Labels[row] : 0;
            if (!open.TryGetValue(label, out List<int>? chain))
                chains.Add(open[label] = chain = []);
            chain.Add(row);
        }
        return chains.ConvertAll<int[]>(chain =>
            steps is not null && rows.Labels.Count > 0 ? [.. chain.OrderBy(row => steps[row])] : [.. chain]
        );
    }
}
