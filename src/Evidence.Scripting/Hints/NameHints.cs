using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Evidence.Scripting;

/// <summary>What to write for a name that C# does not know.</summary>
internal static class NameHints
{
    /// <summary>Names from Python, R and MATLAB, in lower case, with what stands for them.</summary>
    private static readonly (string Names, string Hint)[] Foreign =
    [
        ("np numpy math", "Log, Exp, Sqrt, Pow, Abs and PI need no prefix, and start with a capital."),
        ("ln", "the natural logarithm is Log(x)."),
        ("log1p expm1", "write Log(1 + x) or Exp(x) - 1."),
        ("power", SyntaxHints.Power),
        ("len length numel size shape nrow", "an array's length is y.Length, and a table's is data.RowCount."),
        ("sum mean", "write y.Sum() or y.Average(), or y.Sum(v => v * v) for a sum of terms."),
        ("range seq seq_len seq_along arange linspace", "Enumerable.Range(0, n) gives 0 to n - 1."),
        ("c array", SyntaxHints.Lists),
        ("zeros numeric rep append", "new double[n] gives n zeros. A List<double> grows, with Add."),
        (
            "scipy stats norm logpdf dnorm normpdf dbinom binopdf dpois poisspdf dgamma dbeta dexp dt dunif dlnorm "
                + "dcauchy dweibull",
            "log densities are LogDensity.Normal(y, mean, sd), LogDensity.Poisson(count, mean) and so on."
        ),
        ("logsumexp logaddexp", "write LogDensity.LogSumExp(a, b)."),
        (
            "lgamma gammaln gamma erf factorial lfactorial choose lchoose expit plogis",
            "special functions are in MathNet.Numerics.SpecialFunctions, such as GammaLn, Erf and Logistic."
        ),
        ("true false", "write true and false in lower case."),
        ("none null", "write null in lower case."),
        ("inf", "write double.PositiveInfinity or double.NegativeInfinity."),
        ("nan na", "write double.NaN, and test for it with double.IsNaN(x)."),
        ("print cat disp fprintf", "write Console.WriteLine($\"x = {x}\");"),
        ("pd pandas read read_csv readtable readmatrix csvread loadtxt", "write var data = Table.Read(\"data.csv\");"),
    ];

    public static string? ForVariable(SimpleNameSyntax name)
    {
        string text = name.Identifier.Text;
        if (name.Parent is AssignmentExpressionSyntax assignment && assignment.Left == name)
            return assignment.Parent is ArgumentSyntax
                ? $"an argument is named with a colon, as in {text}: 1."
                : $"declare a new variable with var or its type: var {text} = ...;";
        if (IsParameter(name))
            return $"a parameter's value is p[\"{text}\"], inside p => ....";
        if (Array.Find(typeof(Math).GetMembers(), member => AreAlike(member.Name, text)) is { } math)
            return LetterCase(math.Name);
        return ForForeign(text);
    }

    public static string? ForMember(SimpleNameSyntax name, ITypeSymbol owner)
    {
        string text = name.Identifier.Text;
        ISymbol? alike = owner
            .GetMembers()
            .FirstOrDefault(member =>
                member.DeclaredAccessibility == Accessibility.Public
                && member.Name != text
                && AreAlike(member.Name, text)
            );
        return alike is not null ? LetterCase(alike.Name)
            : owner.Name == nameof(Point) ? $"a parameter's value is p[\"{text}\"]."
            : owner.Name == nameof(Table) && name.Parent?.Parent is not InvocationExpressionSyntax
                ? $"a column is data[\"{text}\"]."
            : owner.IsRefLikeType && char.IsUpper(text[0])
                ? "a span has no LINQ. Loop over it, or call .ToArray() first."
            : owner.Name is nameof(Prior) or nameof(LogDensity) ? Choices(owner)
            : ForForeign(text);
    }

    private static string Choices(ITypeSymbol owner)
    {
        IEnumerable<string> names = owner
            .GetMembers()
            .OfType<IMethodSymbol>()
            .Where(method => method is { IsStatic: true, MethodKind: MethodKind.Ordinary })
            .Where(method => method.DeclaredAccessibility == Accessibility.Public)
            .Select(member => member.Name);
        return $"{owner.Name} has {string.Join(", ", names.Distinct().Order(StringComparer.Ordinal))}.";
    }

    private static string? ForForeign(string name) =>
        Array.Find(Foreign, entry => entry.Names.Split(' ').Any(known => AreAlike(known, name))).Hint;

    private static bool IsParameter(SimpleNameSyntax name) =>
        name.Parent is not InvocationExpressionSyntax
        && name.SyntaxTree.ToString().Contains($".Parameter(\"{name.Identifier.Text}\"", StringComparison.Ordinal);

    private static string LetterCase(string name) => $"letter case matters: write {name}.";

    private static bool AreAlike(string first, string second) =>
        first.Replace("_", "").Equals(second.Replace("_", ""), StringComparison.OrdinalIgnoreCase);
}
