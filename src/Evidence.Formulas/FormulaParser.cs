using System.Globalization;
using Pidgin;
using static Pidgin.Parser;
using static Pidgin.Parser<char>;

namespace Evidence.Formulas;

/// <summary>Reads "response ~ terms" with the precedence of R. What the operators mean is decided later.</summary>
internal sealed class FormulaParser
{
    /// <summary>Parsing and expanding recurse, so these keep them within the stack.</summary>
    private const int Longest = 4000,
        Deepest = 20;

    private readonly Parser<char, Place> here;
    private readonly Parser<char, Syntax> expression;

    private FormulaParser(string text)
    {
        here = CurrentOffset.Select(offset => new Place(text, offset));
        Parser<char, Syntax> inner = Rec(() => expression!);
        Parser<char, string> word = Map(
            (first, rest) => first + rest,
            Token(StartsName),
            Token(ContinuesName).ManyString()
        );
        Parser<char, Syntax> atom = OneOf(
                Map(Numeral, here, Try(Lookahead(Char('.').Optional().Then(Digit))).Then(Real)),
                Map(Named, here, word.Before(SkipWhitespaces), InParentheses(inner.Separated(Symbol(","))).Optional()),
                Map(Backticked, here, AnyCharExcept('`').AtLeastOnceString().Between(Char('`'))),
                Map(Grouped, here, InParentheses(inner))
            )
            .Before(SkipWhitespaces);
        Parser<char, Syntax> power = Map(
            (left, rest) => rest.HasValue ? rest.Value(left) : left,
            atom,
            Step(Signed(atom), "^").Optional()
        );
        expression = Chain(Chain(Chain(Chain(Signed(power), ":"), "*", "/"), "+", "-"), "||", "|");
    }

    public static bool StartsName(char letter) => char.IsLetter(letter) || letter is '.' or '_';

    public static bool ContinuesName(char letter) =>
        StartsName(letter)
        || char.IsDigit(letter)
        || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    public static (Syntax Response, Syntax Terms) Parse(string formula)
    {
        string text = formula.ReplaceLineEndings(" ").Replace('\t', ' ').Trim();
        if (text.Length > Longest)
            throw new EvidenceException(
                $"A formula may have {Format.Count(Longest)} characters, and this has {Format.Count(text.Length)}. "
                    + "A dot stands for all the other columns."
            );
        for (int i = 0, depth = 0; i < text.Length; i++)
            if ((depth = Math.Max(0, depth + (text[i] == '(' ? 1 : 0) - (text[i] == ')' ? 1 : 0))) > Deepest)
                throw new Place(text, i).Refusal($"Parentheses may be nested {Deepest} deep.");
        if (text.IndexOf('~') < 1)
            throw new Place(text, 0).Refusal("A formula is a response, a ~ and the terms, as in y ~ x.");

        Parser<char, Syntax> side = new FormulaParser(text).expression;
        return Map((response, terms) => (response, terms), side.Before(Symbol("~")), side.Before(End))
            .Parse(text)
            .Match(sides => sides, error => throw Unreadable(new(text, error.ErrorOffset)));
    }

    private static EvidenceException Unreadable(Place place) =>
        place.Refusal(
            place.Offset < place.Formula.Length
                ? $"The formula cannot be read from \"{place.Formula[place.Offset]}\" on. Terms are joined by +, *, : "
                    + "or /, and a name with spaces or signs goes in backticks, as in `dose (mg)`."
                : "The formula ends too soon: a term, a closing parenthesis or a backtick is missing."
        );

    private static Syntax Numeral(Place place, double value) => new Number(place, value);

    private static Syntax Backticked(Place place, string name) => new Name(place, name);

    private static Syntax Grouped(Place place, Syntax inner) => new Call(place, "", inner);

    private static Syntax Named(Place place, string word, Maybe<IEnumerable<Syntax>> arguments) =>
        arguments.HasValue ? new Call(place, word, [.. arguments.Value])
        : word == "." ? new Dot(place)
        : new Name(place, word);

    private static Parser<char, string> Symbol(string text) => Try(String(text)).Before(SkipWhitespaces);

    private static Parser<char, T> InParentheses<T>(Parser<char, T> inner) => inner.Between(Symbol("("), Symbol(")"));

    private Parser<char, Syntax> Signed(Parser<char, Syntax> operand) =>
        Map(
            (place, sign, inner) => sign.HasValue ? new Call(place, sign.Value, inner) : inner,
            here,
            Symbol("-").Or(Symbol("+")).Optional(),
            operand
        );

    /// <summary>An operator and its right operand, which await the left.</summary>
    private Parser<char, Func<Syntax, Syntax>> Step(Parser<char, Syntax> operand, params string[] operators) =>
        Map(
            (place, symbol, right) => (Func<Syntax, Syntax>)(left => new Binary(place, symbol, left, right)),
            here,
            OneOf(operators.Select(Symbol)),
            operand
        );

    private Parser<char, Syntax> Chain(Parser<char, Syntax> operand, params string[] operators) =>
        Map(
            (first, rest) => rest.Aggregate(first, (left, step) => step(left)),
            operand,
            Step(operand, operators).Many()
        );
}
