namespace Evidence.Formulas;

/// <summary>A value in a sparse row.</summary>
internal readonly record struct Entry(int Column, double Value);

/// <summary>
/// The columns of one term. They are an orthonormal basis for those effects of its cells that no earlier term has, so
/// equal priors on them treat all levels alike (Rouder et al., 2012). Its numbers multiply them, in standard units.
/// </summary>
internal sealed class TermCoding
{
    /// <summary>The fixed columns are factorised as a dense matrix, to find those that are collinear.</summary>
    public const int MostColumns = 2000;

    private readonly Factor[] factors;

    /// <summary>The columns' values in each cell. The last factor varies fastest.</summary>
    private readonly Entry[][] cells;
    private readonly int[] cellOfRow;
    private readonly double[] multipliers;

    private TermCoding(Term term, ModelFrame frame, Func<Term, bool> isSpanned, HashSet<Term> taken)
    {
        Term = term;
        Variable[] labelled = Array.FindAll(term.Variables, variable => frame.FactorOf(variable) is not null),
            numeric = [.. term.Variables.Except(labelled)];
        factors = Array.ConvertAll(labelled, variable => frame.FactorOf(variable)!);
        IsNumeric = numeric.Length > 0;
        if (factors.Aggregate(1.0, (count, factor) => count * factor.Levels.Length) > MostColumns)
            throw labelled[0]
                .Syntax.Place.Refusal(
                    $"The term {term.Label} has over {Format.Count(MostColumns)} cells. "
                        + $"For so many, write (1 | {term.Label})."
                );

        // The cells' space has a part for each subset of the factors: their contrasts, times constants for the rest.
        Variable[][] parts = [.. Subsets(labelled).Where(part => taken.Add(new([.. part, .. numeric])))];
        cellOfRow = new int[frame.Count];
        int[][] levels =
        [
            [],
        ];
        foreach (Factor factor in factors)
        {
            levels = [.. levels.SelectMany(cell => factor.Levels.Select((_, level) => (int[])[.. cell, level]))];
            for (int row = 0; row < frame.Count; row++)
                cellOfRow[row] = cellOfRow[row] * factor.Levels.Length + factor.Codes[row];
        }
        Labels = Array.ConvertAll(levels, cell =>
            string.Join(':', cell.Select((level, j) => factors[j].Levels[level]))
        );
        cells = Array.ConvertAll(levels, _ => Array.Empty<Entry>());
        foreach (Variable[] part in parts)
            Width += AddPart(levels, Array.ConvertAll(labelled, part.Contains));

        // Centring moves a product by the terms that lack some of its numbers, so the model must have those.
        IsCentred = Subsets(numeric).SkipLast(1).All(some => isSpanned(new([.. some, .. labelled])));
        multipliers = Arrays.Filled(frame.Count, 1);
        foreach (double[] values in numeric.Select(variable => frame.NumbersOf(variable)!))
        {
            double centre = IsCentred ? values.Average() : 0,
                spread = Math.Sqrt(values.Average(value => (value - centre) * (value - centre)));
            for (int row = 0; row < frame.Count; row++)
                multipliers[row] *= (values[row] - centre) / spread;
            Unit *= spread;
        }
    }

    public Term Term { get; }

    /// <summary>Whether its effects are slopes.</summary>
    public bool IsNumeric { get; }

    /// <summary>Whether its numbers are taken about their means.</summary>
    public bool IsCentred { get; }

    public int Width { get; }

    /// <summary>The standard unit of its numbers' product, in the data's units.</summary>
    public double Unit { get; } = 1;

    /// <summary>The levels of each cell. A term with no factors has one cell.</summary>
    public string[] Labels { get; }

    public IEnumerable<string> EmptyCells =>
        Arrays.Indices(cells.Length).Except(cellOfRow).Select(cell => Labels[cell]);

    /// <summary>
    /// Codes terms that act together, in the order given. Smaller terms have the first claim on a part, and names break
    /// ties, so that order does not matter.
    /// </summary>
    public static TermCoding[] Of(IReadOnlyList<Term> terms, ModelFrame frame)
    {
        HashSet<Term> taken = [];
        Dictionary<Term, TermCoding> codings = terms
            .OrderBy(term => term.Variables.Length)
            .ThenBy(
                term =>
                    string.Join(':', term.Variables.Select(variable => variable.Label).Order(StringComparer.Ordinal)),
                StringComparer.Ordinal
            )
            .ToDictionary(term => term, term => new TermCoding(term, frame, part => Spans(terms, part, frame), taken));
        return [.. terms.Select(term => codings[term])];
    }

    /// <summary>Whether one of the terms is this one, or this one split by further factors.</summary>
    public static bool Spans(IEnumerable<Term> terms, Term part, ModelFrame frame) =>
        terms.Any(term =>
            term.Contains(part) && term.Variables.Except(part.Variables).All(more => frame.FactorOf(more) is not null)
        );

    public IEnumerable<Entry> Row(int row, int firstColumn) =>
        cells[cellOfRow[row]].Select(entry => new Entry(firstColumn + entry.Column, entry.Value * multipliers[row]));

    /// <summary>The effect in each cell, in the data's units, for these coefficients of the columns.</summary>
    public double[] Effects(ReadOnlySpan<double> coefficients)
    {
        double[] effects = new double[cells.Length];
        for (int cell = 0; cell < cells.Length; cell++)
            foreach ((int column, double value) in cells[cell])
                effects[cell] += value * coefficients[column] / Unit;
        return effects;
    }

    /// <summary>From the empty set to the whole. They are made as they are asked for, since n things have 2ⁿ.</summary>
    private static IEnumerable<Variable[]> Subsets(Variable[] all) =>
        all.Aggregate(Enumerable.Repeat<Variable[]>([], 1), (sets, next) =>
            sets.Concat(sets.Select(set => (Variable[])[.. set, next]))
        );

    /// <summary>
    /// Haar's contrasts: each sets one half of a range of levels against the other. They are orthonormal, sum to zero,
    /// and give a level only log₂ of the count of levels in entries.
    /// </summary>
    private static IEnumerable<Entry> Contrasts(int level, int count)
    {
        for (int low = 0, high = count; high - low > 1; )
        {
            int middle = (low + high) / 2;
            double ratio = (double)(high - middle) / (middle - low);
            yield return new(
                middle - 1,
                (level < middle ? -Math.Sqrt(ratio) : 1 / Math.Sqrt(ratio)) / Math.Sqrt(high - low)
            );
            (low, high) = level < middle ? (low, middle) : (middle, high);
        }
    }

    /// <summary>Appends the Kronecker product of each factor's contrasts or constant, and gives its width.</summary>
    private int AddPart(int[][] levels, bool[] hasContrasts)
    {
        int[] widths = [.. factors.Select((factor, j) => hasContrasts[j] ? factor.Levels.Length - 1 : 1)];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            Entry[] product = [new(0, 1)];
            for (int j = 0; j < factors.Length; j++)
            {
                int count = factors[j].Levels.Length;
                Entry[] own = hasContrasts[j] ? [.. Contrasts(levels[cell][j], count)] : [new(0, 1 / Math.Sqrt(count))];
                product =
                [
                    .. from left in product
                    from right in own
                    select new Entry(left.Column * widths[j] + right.Column, left.Value * right.Value),
                ];
            }
            cells[cell] = [.. cells[cell], .. product.Select(entry => entry with { Column = Width + entry.Column })];
        }
        return widths.Aggregate(1, (product, width) => product * width);
    }
}
