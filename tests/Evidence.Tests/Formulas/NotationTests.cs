using Evidence.Formulas;

namespace Evidence.Tests.Formulas;

public class NotationTests : FormulaScratch
{
    private Table Data => TableOf("y 1.5 2.5 4", "a u v u", "b p p q", "g 1 2 2", "x 3 1 2", "dose(mg) 0 5 7");

    [Theory]
    [InlineData("a*b", "a + b + a:b")]
    [InlineData("b:a + a", "a + b:a")]
    [InlineData("a/b/x", "a + a:b + a:b:x")]
    [InlineData("(a + b)/x", "a + b + a:b:x")]
    [InlineData("(a + b + x)^2 - x:a", "a + b + x + a:b + b:x")]
    [InlineData("a:(b + x) + A", "a + a:b + a:x")]
    [InlineData("a * b:x", "a + b:x + a:b:x")]
    [InlineData("x - 1", "0 + x")]
    [InlineData("-1 + x", "0 + x")]
    [InlineData("0 + x + 1", "x")]
    [InlineData("a + (b - a)", "a + b")]
    [InlineData("1", "1")]
    [InlineData(". - b", "a + g + x + `dose(mg)`")]
    [InlineData(". + (1|g) + offset(log(x))", "a + b + `dose(mg)` + offset(log(x)) + (1 | g)")]
    [InlineData("(x|g)", "1 + (1 + x | g)")]
    [InlineData("(x + a || g)", "1 + (1 | g) + (0 + x | g) + (0 + a | g)")]
    [InlineData("(1|a/b) - (1|a/b) + (x-1|g/a)", "1 + (0 + x | g) + (0 + x | g:a)")]
    [InlineData("I( -x^2 /1e1 )+\n  factor( `g` )", "I(-x^2/10) + factor(g)")]
    public void Operators_expand_as_in_R(string typed, string expanded)
    {
        var terms = new Expansion(Data).Of("y ~ " + typed);
        Assert.Equal("y ~ " + expanded, terms.With(terms.Fixed).Name);
    }

    [Theory]
    [InlineData("y ~ a + * b", 8, "cannot be read")]
    [InlineData("y ~ a b", 6, "backticks")]
    [InlineData("y ~ (a + b", 10, "ends too soon")]
    [InlineData("y ~ `a", 6, "ends too soon")]
    [InlineData("y = a", 0, "y ~ x")]
    [InlineData("y ~ a + colour", 8, "no column \"colour\"")]
    [InlineData("y ~ a + 1 | g", 10, "parentheses")]
    [InlineData("y ~ x^2", 5, "I(x^2)")]
    [InlineData("y ~ 2 * x", 4, "no term")]
    [InlineData("y ~ a:(1 | g)", 9, "only be added")]
    [InlineData("y ~ poly(x, 2)", 4, "x + I(x^2)")]
    [InlineData("y ~ (1 | g) + (x | g)", 12, "(1 | g) twice")]
    [InlineData("y ~ x + y", 8, "own predictors")]
    [InlineData("y ~ log(`dose(mg)`)", 4, "row 2, where \"dose(mg)\" is 0")]
    public void An_error_points_at_its_place(string formula, int place, string cause) =>
        Check.Refused(() => Formula.Model(Data, formula), cause, $"\n    {formula}\n    {new string(' ', place)}^");

    [Fact]
    public void Huge_formulas_are_refused()
    {
        var powers = Enumerable.Range(1, 40).Select(power => $"I(x^{power})").ToArray();
        Check.Refused(() => Formula.Model(Data, "y ~ " + string.Join('*', powers)), "1,000 terms");
        Check.Refused(() => Formula.Submodels(Data, "y ~ " + string.Join('+', powers)), "1,024 submodels");
        Check.Refused(() => Formula.Model(Data, "y ~ " + new string('(', 3000)), "20 deep");
        Check.Refused(() => Formula.Model(Data, "y ~ x" + string.Concat(Enumerable.Repeat("+x", 5000))), "4,000");
        Assert.NotNull(Formula.Model(Data, "y ~ x" + string.Concat(Enumerable.Repeat("+x", 1990))));
    }

    [Fact]
    public void A_product_of_many_numbers_is_one_slope()
    {
        var numbers = Enumerable.Range(1, 40).Select(shift => $"I(x + {shift})");
        var model = Formula.Model(Data, "y ~ " + string.Join(':', numbers));
        Assert.Equal(Formula.Model(Data, "y ~ x").Prior.Dimension, model.Prior.Dimension);
    }

    [Fact]
    public void Submodels_respect_marginality_and_keep_the_random_terms()
    {
        string[] expected = ["1", "arm", "time", "arm + time", "arm + time + arm:time"];
        Assert.Equal(
            expected.Select(terms => $"y ~ {terms} + (1 | id)"),
            Formula.Submodels(Sampled("within"), "y ~ arm * time + (1 | id)").Select(model => model.Name)
        );

        // The antichains of three things, less the one with no intercept: Dedekind's 20, less 1.
        Assert.Equal(19, Formula.Submodels(Sampled("within"), "y ~ arm * time * task").Count);
        Assert.Equal(["y ~ 0", "y ~ 1"], Formula.Submodels(Data, "y ~ 1").Select(model => model.Name));
    }
}
