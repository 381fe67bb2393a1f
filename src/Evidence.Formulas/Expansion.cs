namespace Evidence.Formulas;

/// <summary>
/// The algebra of Wilkinson and Rogers, with lme4's bars. One expansion serves a set of formulas, so that a term has
/// one name in them all.
/// </summary>
internal sealed class Expansion(Table table)
{
    /// <summary>Each factor of a product doubles its terms, and each term has a scale to sample.</summary>
    private const int MostTerms = 1000;

    private readonly Dictionary<string, Variable> variables = [];

    /// <summary>Groups are ordered among themselves, so that g:a is still g:a after a term in a.</summary>
    private Expansion? groups;

    /// <summary>The columns that a dot does not stand for, in the formula at hand.</summary>
    private HashSet<string> taken = [];

    public ModelTerms Of(string formula)
    {
        (Syntax response, Syntax right) = FormulaParser.Parse(formula);
        (response, right) = (Resolved(response), Resolved(right));
        taken = [.. response.Names.Concat(SetAside(right)).Select(name => name.Text)];
        List<Term> plain = [];
        List<RandomTerms> random = [];
        List<Variable> offsets = [];
        foreach (Term term in Side(right))
        {
            if (term.Variables is [{ Syntax: Call { Function: "offset", Arguments.Length: 1 } } offset])
                offsets.Add(offset);
            else if (term.Variables is [{ Syntax: Binary bar }])
                random.AddRange(Bar(bar));
            else
                plain.Add(Plain(term));
        }
        string[] labels =
        [
            .. random.SelectMany(bar => bar.Terms.Select(term => $"({term.Label} | {bar.Group.Label})")),
        ];
        if (labels.CountBy(label => label).FirstOrDefault(count => count.Value > 1).Key is string twice)
            throw right.Place.Refusal(
                $"The formula has {twice} twice. A bar has an intercept unless it starts with 0, as in (0 + x | g)."
            );
        ModelTerms terms = new(right.Place.Formula, response, [.. plain], [.. random], [.. offsets]);
        return terms.Predictors.FirstOrDefault(variable => variable.Label == response.ToString()) is { } same
            ? throw same.Syntax.Place.Refusal($"The response {same.Label} cannot be one of its own predictors.")
            : terms;
    }

    private static IEnumerable<Name> SetAside(Syntax syntax) =>
        syntax switch
        {
            Binary { Operator: "|" or "||" } bar => bar.Right.Names,
            Binary binary => SetAside(binary.Left).Concat(SetAside(binary.Right)),
            Call { Function: "offset" or "factor" or "as.factor" } => syntax.Names,
            Call call => call.Arguments.SelectMany(SetAside),
            _ => [],
        };

    private static Term Plain(Term term) =>
        Array.Find(term.Variables, variable => variable.Syntax is Binary or Call { Function: "offset" }) is { } odd
            ? throw odd.Syntax.Place.Refusal("A bar, or an offset of one quantity, can only be added to the formula.")
            : term;

    private static Term[] Limited(IEnumerable<Term> terms, Syntax at) =>
        terms.Distinct().Take(MostTerms + 1).ToArray() is { Length: <= MostTerms } all
            ? all
            : throw at.Place.Refusal(
                $"This makes over {Format.Count(MostTerms)} terms. (a + b + c)^2 keeps only the two-way interactions."
            );

    private static IEnumerable<Term> Products(Term[] left, Term[] right) =>
        left.SelectMany(first => right.Select(second => new Term([.. first.Variables, .. second.Variables])));

    /// <summary>With each name as the table writes it.</summary>
    private Syntax Resolved(Syntax syntax)
    {
        try
        {
            if (syntax is Name name)
                return name with { Text = table.NameOf(name.Text) };
        }
        catch (EvidenceException error)
        {
            throw syntax.Place.Refusal(error.Message);
        }
        return syntax switch
        {
            Call call => call with { Arguments = Array.ConvertAll(call.Arguments, Resolved) },
            Binary binary => binary with { Left = Resolved(binary.Left), Right = Resolved(binary.Right) },
            _ => syntax,
        };
    }

    private IEnumerable<RandomTerms> Bar(Binary bar)
    {
        Term[] terms = Array.ConvertAll(Side(bar.Left), Plain);
        if (terms.Length == 0)
            throw bar.Place.Refusal("Nothing before this bar varies by group.");
        return Array
            .ConvertAll((groups ??= new(table)).Operand(bar.Right), Plain)
            .SelectMany(group =>
                bar.Operator == "|"
                    ? [new RandomTerms(terms, group)]
                    : terms.Select(term => new RandomTerms([term], group))
            );
    }

    /// <summary>A whole right side, which has an intercept unless it says otherwise.</summary>
    private Term[] Side(Syntax syntax) =>
        [.. Sum([Term.Intercept], syntax, isAdded: true).OrderBy(term => term.Variables.Length)];

    /// <summary>The terms so far, with these added or taken away. To add 0 is to take away 1.</summary>
    private Term[] Sum(Term[] before, Syntax syntax, bool isAdded) =>
        syntax switch
        {
            Binary { Operator: "+" or "-" } sum => Sum(
                Sum(before, sum.Left, isAdded),
                sum.Right,
                isAdded == (sum.Operator == "+")
            ),
            Call { Function: "+" or "-" } sign => Sum(before, sign.Arguments[0], isAdded == (sign.Function == "+")),
            Number { Value: 0 or 1 } number => isAdded == (number.Value == 1)
                ? [.. before.Union([Term.Intercept])]
                : [.. before.Except([Term.Intercept])],
            _ => Limited(isAdded ? before.Concat(Terms(syntax)) : before.Except(Terms(syntax)), syntax),
        };

    private Term[] Operand(Syntax syntax) => Limited(Terms(syntax), syntax);

    private IEnumerable<Term> Terms(Syntax syntax)
    {
        switch (syntax)
        {
            case Call { Function: "", Arguments: [Binary { Operator: "|" or "||" } bar] }:
                return [TermOf(bar)];
            case Call { Function: "" } parentheses:
                return Operand(parentheses.Arguments[0]);
            case Binary { Operator: "|" or "||" }:
                throw syntax.Place.Refusal("A random term goes in parentheses, as in y ~ x + (1 | g).");
            case Binary { Operator: "+" or "-" } sum:
                Term[] sofar = Operand(sum.Left);
                return sum.Operator == "+" ? sofar.Concat(Operand(sum.Right)) : sofar.Except(Operand(sum.Right));
            case Binary { Operator: "^", Right: Number { Value: >= 1 } power } raised
                when double.IsInteger(power.Value):
                if (raised.Left is Name)
                    throw syntax.Place.Refusal($"Here ^ crosses terms, and is no power. Write I({raised}).");
                Term[] main = Operand(raised.Left),
                    all = main;
                for (int degree = 2; degree <= Math.Min(power.Value, main.Length); degree++)
                    all = Limited(all.Concat(Products(all, main)), syntax);
                return all;
            case Binary { Operator: ":" or "*" or "/" } product:
                Term[] left = Operand(product.Left),
                    right = Operand(product.Right);
                return product.Operator switch
                {
                    ":" => Products(left, right),
                    "*" => left.Concat(right).Concat(Products(left, right)),
                    _ => left.Concat(Products([new(left.SelectMany(term => term.Variables))], right)),
                };
            case Dot:
                return table
                    .Columns.Where(column => column != "" && !taken.Contains(column))
                    .Select(column => TermOf(new Name(syntax.Place, column)));
            case Name or Call { Function: not ("+" or "-") }:
                return [TermOf(syntax)];
            default:
                throw syntax.Place.Refusal(
                    "This is no term. 0 and 1 can only be added to the others, and arithmetic goes inside I()."
                );
        }
    }

    private Term TermOf(Syntax syntax)
    {
        Variable variable = new(syntax, variables.Count);
        variables.TryAdd(variable.Label, variable);
        return new([variables[variable.Label]]);
    }
}
