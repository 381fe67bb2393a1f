using System.Globalization;
using Evidence.Estimators;

namespace Evidence.Tests.Files;

public class SavedDrawsTests : Scratch
{
    [Theory]
    [InlineData("auto")]
    [InlineData("nested")]
    [InlineData("smc")]
    [InlineData("bridge")]
    public void Saved_draws_give_the_evidence_back_with_or_without_the_model(string method)
    {
        var result = Bivariate.Model.Estimate(
            new()
            {
                Method = Method.Named(method),
                Tolerance = 0.05,
                Threads = 1,
            }
        );
        result.SaveDraws(PathOf("draws.csv"));
        var table = Table.Read(PathOf("draws.csv"));
        Assert.Equal(result.Posterior!.Weights, table["weight"]);
        Assert.Equal(result.Posterior["b"], table["b"]);
        Check.Reliable(Bivariate.LogEvidence, From(PathOf("draws.csv")));
        Check.Reliable(Bivariate.LogEvidence, From(PathOf("draws.csv"), Bivariate.Model));
    }

    [Fact]
    public void The_error_allows_for_quasi_random_rows_that_err_together()
    {
        var (model, truth) = Known.NormalMeans(20);
        for (var seed = 1; seed <= 3; seed++)
        {
            model.Estimate(new() { Seed = seed, Threads = 1 }).SaveDraws(PathOf("draws.csv"));
            Check.WithinErrors(truth, From(PathOf("draws.csv")).Estimate!.Value);
        }
    }

    [Fact]
    public void Names_cannot_become_formulas_and_still_read_back()
    {
        string[] names = ["=1+1", "@a,\"b\";-c", "weight"];
        var model = names
            .Aggregate(Model.Named("m"), (so, name) => so.Parameter(name, Prior.Normal(0, 1)))
            .Parameter("share", Prior.Dirichlet(2, 3, 4))
            .LogLikelihood(p => -p[0] * p[0] / 2);
        model.Estimate(new() { Threads = 1 }).SaveDraws(PathOf("draws.csv"));
        Assert.StartsWith(
            "weight,\"'=1+1\",\"'@a,\"\"b\"\";'-c\",\"'weight\",share[1]",
            File.ReadLines(PathOf("draws.csv")).First()
        );
        Check.Reliable(-0.5 * Log(2), From(PathOf("draws.csv"), model));
        var alone = From(PathOf("draws.csv"));
        Check.Reliable(-0.5 * Log(2), alone);
        Assert.Equal(names, alone.Posterior!.Names.Take(3));
    }

    [Fact]
    public void Equal_draws_have_the_weighted_ones_moments_and_still_give_the_evidence()
    {
        var result = Bivariate
            .Model.Derived("twice", p => 2 * p["b"])
            .Estimate(
                new()
                {
                    Method = new Nested(),
                    Tolerance = 0.1,
                    Threads = 1,
                }
            );
        result.SaveDraws(PathOf("equal.csv"), SaveFormat.Equal);
        var (table, weighted) = (Table.Read(PathOf("equal.csv")), result.Posterior!.Derived[0]);
        Assert.Single(table["weight"].Distinct());
        Assert.Equal(table["b"].Select(value => 2 * value), table["twice"]);
        foreach (var part in new[] { table["twice"], table["twice"][..100] })
            Check.WithinErrors(weighted.Mean, part.Average(), weighted.StandardDeviation * Sqrt(2.0 / part.Length));
        Check.Reliable(Bivariate.LogEvidence, From(PathOf("equal.csv"), Bivariate.Model));
    }

    [Fact]
    public void GetDist_gets_safe_names_its_ranges_and_the_posterior_density()
    {
        var model = Model
            .Named("m")
            .Parameter("a b*", Prior.Gamma(2, 1))
            .Parameter("a_b", Prior.Periodic(-1, 1))
            .Parameter("w", Prior.Dirichlet(1, 1))
            .Parameter("x", Prior.Uniform(2, 5))
            .LogLikelihood(p => -p[0]);
        Reports.Made.Weighted(model, 50).SaveDraws(PathOf("run.txt"), SaveFormat.GetDist);
        Assert.Equal(
            ["a_b", "a_b_", "w_1", "x", "w_2*"],
            File.ReadLines(PathOf("run.paramnames")).Select(line => line.Split('\t')[0])
        );
        Assert.Equal("a_b 0 N\na_b_ -1 1 periodic\nw_1 0 1\nx 2 5\nw_2 0 1\n", File.ReadAllText(PathOf("run.ranges")));
        var row = File.ReadLines(PathOf("run.txt"))
            .First()
            .Split(' ')
            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
            .ToArray();
        Check.Close(2 * row[2] - Log(row[2]) + Log(6), row[1]);
    }

    [Fact]
    public void Doubt_about_the_run_is_saved_with_it()
    {
        (
            Bivariate.Model.Estimate(new() { Threads = 1 }) with
            {
                Findings = [new Finding("any", "Doubt.", Verdict.Suspect)],
            }
        ).SaveDraws(PathOf("draws.csv"));
        Has(From(PathOf("draws.csv")), "saved-run-unreliable", Verdict.Suspect);
    }

    [Fact]
    public void The_kept_sample_of_format_1_is_still_read_and_a_later_format_is_refused()
    {
        var sample = Path.Combine(AppContext.BaseDirectory, "Files", "Samples", "draws-1.csv");
        Check.Reliable(Known.NormalMeans(1).LogEvidence, From(sample));
        Check.Refused(
            () => From(Write("later.csv", File.ReadAllText(sample).ReplaceLineEndings("\n").Replace(",1\n", ",3\n"))),
            "format 3"
        );
        Check.Refused(
            () => From(Write("blank.csv", File.ReadAllText(sample).ReplaceLineEndings("\n").Replace(",1\n", ",\n"))),
            "no number under \"evidence_format\""
        );
    }
}
