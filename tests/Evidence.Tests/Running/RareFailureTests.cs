using Evidence.Estimators;

namespace Evidence.Tests.Running;

/// <summary>An exception or NaN counts as zero only where neither the prior nor the posterior has mass.</summary>
public sealed class RareFailureTests : Files.Scratch
{
    private static readonly Model Priors = Model.Named("grid").Parameter("x", 3, Prior.Normal(0, 1));

    /// <summary>Each value is observed as 1 with noise 0.5.</summary>
    private static readonly double Truth = 3 * LogDensity.Normal(1, 0, Sqrt(1.25));

    public static TheoryData<string> Forms => ["throws", "nan", "terms", "batch"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_failure_far_in_the_tail_counts_as_zero_with_a_note(string form)
    {
        var model = Failing(form, p => Abs(p[1]) > 5.5);
        EstimateOptions sampled = new() { Threads = 1, Method = Known.Sampling };
        var result = model.Estimate(sampled);
        Check.Reliable(Truth, result);
        Check.Reliable(Truth, model.Estimate(new() { Threads = 1 }));
        Assert.Matches(@"x\[2\] = .* [5-9]\.\d sd", Assert.Single(result.Findings).Message);
        Assert.Equal(["rare-failure"], result.Codes());

        var saving = sampled with { Threads = 3, Checkpoint = PathOf("run.checkpoint") };
        Assert.Equal(result.ToJson(), model.Estimate(saving).ToJson());
        Assert.Equal(result.ToJson(), model.Estimate(saving).ToJson());
    }

    [Fact]
    public void So_do_failures_that_are_scattered_thinly_where_the_posterior_is_not()
    {
        // A solver that fails in one call of 200, on 2.3 % of the prior.
        var result = Failing("nan", p => p[0] < -2 && Abs(1e6 * p[0]) % 1 < 0.005).Estimate(new() { Tolerance = 2e-3 });
        Check.Reliable(Truth, result);
        Assert.Equal(["rare-failure"], result.Codes());
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_failure_on_a_hundredth_of_the_prior_stops_the_run_and_says_how_remote_it_is(string form) =>
        Check.Refused(
            () => Failing(form, p => p[2] < -2.33).Estimate(),
            "farthest out in \"x[3]\"",
            "sd of a normal",
            "draws of the prior"
        );

    [Theory]
    [InlineData("throws", 6.0, "auto")]
    [InlineData("nan", 9.0, "auto")]
    [InlineData("nan", 9.0, "laplace")]
    public void So_does_a_remote_one_that_cuts_off_the_posterior(string form, double datum, string method) =>
        Check.Refused(
            () => Failing(form, p => p[0] > 5.5, datum).Estimate(new() { Method = Method.Named(method) }),
            "the posterior reaches there"
        );

    [Fact]
    public void A_failure_only_where_a_check_makes_components_equal_is_not_held_against_the_run()
    {
        var result = Model
            .Named("weights")
            .Parameter("w", Prior.Dirichlet([1, 1, 1]))
            .LogLikelihood(p => Abs(p[0] / p[1] - 1) < 1e-9 ? throw new DivideByZeroException() : Log(p[0]))
            .Estimate();
        Check.Reliable(-Log(3), result);
        Assert.Empty(result.Findings);
    }

    [Fact]
    public void An_exception_that_does_not_repeat_is_reported()
    {
        var calls = 0;
        Check.Refused(() => Failing("throws", _ => ++calls == 500).Estimate(new() { Threads = 1 }), "off the grid");
    }

    [Fact]
    public void The_error_has_the_whole_of_a_point_that_its_message_cuts_short()
    {
        double[] first = [];
        var model = Model
            .Named("long")
            .Parameter("x", 80, Prior.Normal(0, 1))
            .LogLikelihood(p =>
            {
                first = first.Length == 0 ? p.Vector("x").ToArray() : first;
                throw new ArithmeticException();
            });
        var error = Assert.Throws<EvidenceException>(() => model.Estimate(new() { Method = new Naive(), Threads = 1 }));
        Assert.Contains("and 77 more", error.Message);
        Assert.Equal(first, error.Point);
    }

    [Fact]
    public void A_value_that_has_rounded_to_its_bound_is_no_more_remote_than_the_rounding()
    {
        // P(x < 5e-324) = (5e-327)^0.001 / Γ(1.001) = 0.472.
        var vague = Model.Named("vague").Parameter("x", Prior.Gamma(0.001, 0.001));
        Assert.Equal(0.070, PriorPlace.Of(vague.Prior, [0])!.Distance, 0.01);
    }

    private static Model Failing(string form, Func<Point, bool> fails, double first = 1)
    {
        return form switch
        {
            "terms" => Priors.LogLikelihood(3, Term),
            "batch" => Priors.BatchLogLikelihood(all => [.. Enumerable.Range(0, all.Count).Select(i => Sum(all[i]))]),
            _ => Priors.LogLikelihood(Sum),
        };

        double Sum(Point p) => Term(p, 0) + Term(p, 1) + Term(p, 2);

        double Term(Point p, int i) =>
            !fails(p) ? LogDensity.Normal(i == 0 ? first : 1, p[i], 0.5)
            : form == "nan" ? double.NaN
            : throw new ArithmeticException("off the grid");
    }
}
