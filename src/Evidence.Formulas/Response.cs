using Evidence.Formats;

namespace Evidence.Formulas;

/// <summary>The left side of a formula, checked against its family.</summary>
internal sealed class Response
{
    private const int MostNamed = 5;

    private readonly Syntax syntax;
    private readonly ModelFrame frame;

    public Response(Syntax syntax, ModelFrame frame, FormulaOptions options)
    {
        (this.syntax, this.frame, Levels) = (syntax, frame, [.. options.Levels]);
        Call? counts = syntax is Call { Function: "cbind", Arguments.Length: 2 } call ? call : null;
        Family = options.Family
            ?? (
                counts is not null ? ResponseFamily.Binomial
                : Levels.Length > 0 ? ResponseFamily.Ordinal
                : ResponseFamily.Normal
            );
        if (Family == ResponseFamily.Binomial && counts is null)
            Family = ResponseFamily.Bernoulli;
        if (Levels.Length > 0 && Family is not (ResponseFamily.Bernoulli or ResponseFamily.Ordinal))
            throw Refusal($"{OptionName.Levels} is for an ordinal or Bernoulli response.");
        if (counts is not null && Family != ResponseFamily.Binomial)
            throw Refusal("cbind(successes, failures) is for the binomial family.");

        Values = Family switch
        {
            ResponseFamily.Normal => Measured(isStated: options.Family is not null),
            ResponseFamily.Binomial => Counted(counts!.Arguments[0]),
            ResponseFamily.Poisson or ResponseFamily.NegativeBinomial => Counted(syntax),
            _ => Ranked(),
        };
        if (counts is not null)
            Trials = [.. Values.Zip(Counted(counts.Arguments[1]), (successes, failures) => successes + failures)];
        else if (ModelFrame.IsConstant(Values))
            throw Refusal($"The response \"{syntax}\" is constant in the rows that are used.");

        // With this, a comparison can tell models that were built apart from different rows or responses.
        ColumnRecord.HandOut(Values, ColumnRecord.Of("(response)", Values));
    }

    public string Label => syntax.ToString();

    public ResponseFamily Family { get; }

    /// <summary>Measurements, counts, or places among the levels.</summary>
    public double[] Values { get; }

    public double[] Trials { get; } = [];

    /// <summary>Of a Bernoulli or ordinal response, from the lowest.</summary>
    public string[] Levels { get; private set; }

    public bool IsLogit => Family is ResponseFamily.Bernoulli or ResponseFamily.Binomial or ResponseFamily.Ordinal;

    /// <summary>In counts, such an effect stands for overdispersion.</summary>
    public bool AllowsEffectPerRow => Family is ResponseFamily.Binomial or ResponseFamily.Poisson;

    public EvidenceException Refusal(string cause) => syntax.Place.Refusal(cause);

    private double[] Measured(bool isStated)
    {
        string others = $"Give {OptionName.Bernoulli} for two outcomes, or {OptionName.Levels} for ordered ones";
        if (syntax is Name name && frame.Table.IsText(name.Text))
            throw Refusal($"The response \"{name.Text}\" is text, so it cannot be normal. {others}.");
        double[] values = frame.Evaluate(syntax);
        return isStated || values.AsSpan().ContainsAnyExcept(0, 1)
            ? values
            : throw Refusal(
                $"The response \"{syntax}\" is only 0 or 1. Give {OptionName.Bernoulli}, or state the family as normal."
            );
    }

    private double[] Counted(Syntax counts)
    {
        double[] values = frame.Evaluate(counts);
        return Array.FindIndex(values, value => value < 0 || !double.IsInteger(value)) is >= 0 and int row
            ? throw frame.RefusalAt(
                counts,
                row,
                $"This family needs counts, but \"{counts}\" is no whole number from 0"
            )
            : values;
    }

    private double[] Ranked()
    {
        bool isBinary = Family == ResponseFamily.Bernoulli;
        Name? name =
            syntax as Name
            ?? (syntax as Call)?.Arguments.FirstOrDefault(_ => syntax is Call { Function: "factor" or "ordered" })
                as Name;
        if (Levels.Length > 0)
        {
            if (name is null || Levels.Length < 2 || (isBinary && Levels.Length > 2))
                throw Refusal(
                    $"{OptionName.Levels} takes two or more levels of one column, and two if it is Bernoulli."
                );
            return Array.ConvertAll(frame.Table.Groups(name.Text, Levels).Indices, level => (double)level);
        }
        if (isBinary && !(name is not null && (syntax is Call || frame.Table.IsText(name.Text))))
        {
            Levels = ["0", "1"];
            double[] values = frame.Evaluate(syntax);
            return values.AsSpan().IndexOfAnyExcept(0, 1) is >= 0 and int row
                ? throw frame.RefusalAt(
                    syntax,
                    row,
                    $"Give cbind(successes, failures) for counts, or {OptionName.Levels} for other codes: "
                        + $"the response \"{syntax}\" is neither 0 nor 1"
                )
                : values;
        }
        (int[] codes, Levels) = frame.Labelled(name ?? syntax);
        return isBinary && Levels.Length <= 2
            ? Array.ConvertAll(codes, code => (double)code)
            : throw Refusal(
                $"The response \"{syntax}\" has the values {Format.Names(Levels, MostNamed)}"
                    + (isBinary ? ", but a Bernoulli one has two. If they are ordered" : ". As it is ordinal")
                    + $", list them from the lowest in {OptionName.Levels}."
            );
    }
}
