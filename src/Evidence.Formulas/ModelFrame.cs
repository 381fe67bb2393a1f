using System.Globalization;

namespace Evidence.Formulas;

/// <summary>Each row's level, counted from 0, and the levels' labels.</summary>
internal sealed record Factor(int[] Codes, string[] Levels);

/// <summary>The values of a set of formulas' variables, on the rows that are complete for them all.</summary>
internal sealed class ModelFrame
{
    /// <summary>So few levels may be a factor even where most have one row.</summary>
    private const int FewLevels = 5;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["log1p"] = LogSpace.LogOnePlus,
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["I"] = value => value,
        ["offset"] = value => value,
    };

    private readonly Table whole;
    private readonly Dictionary<Variable, (Factor? Factor, double[]? Numbers)> predictors = [];

    public ModelFrame(Table table, IEnumerable<ModelTerms> models)
    {
        string[] columns = [.. models.SelectMany(model => model.Names).Select(name => name.Text).Distinct()];
        if (columns.Length == 0)
            throw new EvidenceException("The formula names no column.");
        whole = table;
        Table = table.DropIncomplete(columns);
        Count = Table.Text(columns[0]).Length;
        if (Table.DroppedRows - table.DroppedRows is > 0 and int dropped)
            Notes.Add(
                Findings.RowsDropped.Saying(
                    $"{Format.Count(dropped)} of {Format.Count(Count + dropped)} rows were left out, "
                        + $"for missing values in {Format.Names(columns.Where(IsIncomplete))}."
                )
            );

        bool IsIncomplete(string column) => table.MissingCells(column).Length > 0;
    }

    public Table Table { get; }

    public int Count { get; }

    /// <summary>What every model's result should say of the data.</summary>
    public List<Finding> Notes { get; } = [];

    public static bool IsConstant(double[] values) => !values.AsSpan().ContainsAnyExcept(values[0]);

    /// <summary>Null for a numeric predictor.</summary>
    public Factor? FactorOf(Variable variable) => Predictor(variable).Factor;

    /// <summary>Null for a factor.</summary>
    public double[]? NumbersOf(Variable variable) => Predictor(variable).Numbers;

    /// <summary>The combinations of levels that occur. Numbers are labels here.</summary>
    public Factor GroupOf(Term group)
    {
        Factor all = Array
            .ConvertAll(group.Variables, variable => Labelled(variable.Syntax))
            .Aggregate(
                (left, right) =>
                    Sorted(
                        [.. left.Codes.Zip(right.Codes)],
                        cells => cells.Order(),
                        cell => $"{left.Levels[cell.First]}:{right.Levels[cell.Second]}"
                    )
            );
        return all.Levels.Length > 1 ? all : throw Constant(group.Variables[0].Syntax);
    }

    /// <summary>The levels are sorted, numbers by value, so that the order of the rows does not matter.</summary>
    public Factor Labelled(Syntax syntax)
    {
        if (syntax is Call { Function: "factor" or "as.factor", Arguments: [Syntax inner] })
            return Labelled(inner);
        if (syntax is not Name name)
            return Sorted(Evaluate(syntax), values => values.Order(), value => Format.Number(value, "R"));
        if (whole.MissingCells(name.Text).Contains("none", StringComparer.OrdinalIgnoreCase))
            throw name.Place.Refusal(
                $"Among the numbers of \"{name.Text}\", \"none\" may be a level or a missing value. "
                    + "Write it as 0 or NA."
            );
        (int[] codes, string[] labels) = Table.Groups(name.Text);
        return Sorted(
            Array.ConvertAll(codes, code => labels[code]),
            all =>
                all.OrderBy(label =>
                        double.TryParse(label, CultureInfo.InvariantCulture, out double value) ? value : double.MaxValue
                    )
                    .ThenBy(label => label, StringComparer.OrdinalIgnoreCase),
            label => label
        );
    }

    /// <summary>Arithmetic on columns, whose result must be finite in every row.</summary>
    public double[] Evaluate(Syntax syntax)
    {
        double[] values = syntax switch
        {
            Name name => Column(name),
            Number number => Arrays.Filled(Count, number.Value),
            Call { Function: "" or "+" } call => Evaluate(call.Arguments[0]),
            Call { Function: "-" } call => Array.ConvertAll(Evaluate(call.Arguments[0]), value => -value),
            Call { Function: "scale", Arguments: [Syntax inner] } => Scaled(inner),
            Call { Arguments: [Syntax inner] } call when Functions.ContainsKey(call.Function) =>
            [
                .. Evaluate(inner).Select(Functions[call.Function]),
            ],
            Binary { Operator: "+" or "-" or "*" or "/" or "^" } binary =>
            [
                .. Evaluate(binary.Left)
                    .Zip(Evaluate(binary.Right), (left, right) => Apply(binary.Operator, left, right)),
            ],
            _ => throw syntax.Place.Refusal(
                $"{syntax} cannot be used here. The functions are factor, scale, {string.Join(", ", Functions.Keys)}, "
                    + "each of one argument. For a polynomial, write x + I(x^2)."
            ),
        };
        return Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int row
            ? throw RefusalAt(syntax, row, $"{syntax} is not a finite number")
            : values;
    }

    /// <summary>A refusal that gives the row of the file, and the cells that the expression reads there.</summary>
    public EvidenceException RefusalAt(Syntax syntax, int row, string cause) =>
        syntax.Place.Refusal(
            $"{cause} in row {Table.LineOf(row)}"
                + string.Concat(
                    syntax
                        .Names.DistinctBy(name => name.Text)
                        .Select(
                            (name, i) =>
                                $"{(i == 0 ? ", where" : " and")} \"{name.Text}\" is {Table.Text(name.Text)[row]}"
                        )
                )
                + "."
        );

    private static EvidenceException Constant(Syntax syntax) =>
        syntax.Place.Refusal($"\"{syntax}\" is constant in the rows that are used, so it can have no effect.");

    private static double Apply(string operation, double left, double right) =>
        operation switch
        {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            _ => Math.Pow(left, right),
        };

    private static Factor Sorted<T>(T[] cells, Func<IEnumerable<T>, IEnumerable<T>> sort, Func<T, string> label)
        where T : notnull
    {
        T[] levels = [.. sort(cells.Distinct())];
        Dictionary<T, int> codes = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        return new(Array.ConvertAll(cells, cell => codes[cell]), [.. levels.Select(label)]);
    }

    private double[] Column(Name name)
    {
        try
        {
            return Table[name.Text];
        }
        catch (EvidenceException error)
        {
            throw name.Place.Refusal($"{error.Message} A predictor whose values are labels is written factor({name}).");
        }
    }

    private double[] Scaled(Syntax inner)
    {
        double[] values = Evaluate(inner);
        double mean = values.Average(),
            sd = Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (Count - 1));
        return IsConstant(values) ? throw Constant(inner) : Array.ConvertAll(values, value => (value - mean) / sd);
    }

    private (Factor? Factor, double[]? Numbers) Predictor(Variable variable)
    {
        if (predictors.TryGetValue(variable, out (Factor?, double[]?) known))
            return known;
        Syntax syntax = variable.Syntax;
        if (
            syntax is not Call { Function: "factor" or "as.factor" }
            && !(syntax is Name name && Table.IsText(name.Text))
        )
        {
            double[] values = Evaluate(syntax);
            return predictors[variable] = IsConstant(values) ? throw Constant(syntax) : (null, values);
        }
        Factor factor = Labelled(syntax);
        if (syntax is Name && factor.Levels.Length > Math.Max(FewLevels, Count / 2))
            throw syntax.Place.Refusal(
                $"\"{syntax}\" is text, such as \"{factor.Levels[0]}\", with {Format.Count(factor.Levels.Length)} "
                    + $"different values in {Format.Count(Count)} rows. If they are groups, write factor({syntax})."
            );
        return predictors[variable] = factor.Levels.Length < 2 ? throw Constant(syntax) : (factor, null);
    }
}
