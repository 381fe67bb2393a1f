namespace Evidence.Formulas;

/// <summary>A place in the text of a formula.</summary>
internal readonly record struct Place(string Formula, int Offset)
{
    /// <summary>The cause, then the formula with a caret under this place.</summary>
    public EvidenceException Refusal(string cause) => new($"{cause}\n    {Formula}\n    {new string(' ', Offset)}^");
}

/// <summary>An expression of R. Its text has even spacing, so that two ways of typing it give one name.</summary>
internal abstract record Syntax(Place Place)
{
    /// <summary>Every name in it.</summary>
    public IEnumerable<Name> Names =>
        this switch
        {
            Name name => [name],
            Call call => call.Arguments.SelectMany(argument => argument.Names),
            Binary binary => binary.Left.Names.Concat(binary.Right.Names),
            _ => [],
        };

    public sealed override string ToString() =>
        this switch
        {
            Name name => Quoted(name.Text),
            Number number => Format.Number(number.Value, "R"),
            Call { Function: "-" or "+" } sign => sign.Function + sign.Arguments[0],
            Call call => $"{call.Function}({string.Join(", ", call.Arguments.AsEnumerable())})",
            Binary { Operator: ":" or "^" or "/" } tight => $"{tight.Left}{tight.Operator}{tight.Right}",
            Binary binary => $"{binary.Left} {binary.Operator} {binary.Right}",
            _ => ".",
        };

    private static string Quoted(string name) =>
        FormulaParser.StartsName(name[0]) && name.All(FormulaParser.ContinuesName) ? name : $"`{name}`";
}

internal sealed record Name(Place Place, string Text) : Syntax(Place);

internal sealed record Number(Place Place, double Value) : Syntax(Place);

/// <summary>The dot that stands for the other columns.</summary>
internal sealed record Dot(Place Place) : Syntax(Place);

/// <summary>A function or a sign. Parentheses are the function with no name.</summary>
internal sealed record Call(Place Place, string Function, params Syntax[] Arguments) : Syntax(Place);

internal sealed record Binary(Place Place, string Operator, Syntax Left, Syntax Right) : Syntax(Place);
