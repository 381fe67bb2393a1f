using Evidence.Estimators;

namespace Evidence.Tests;

/// <summary>What every method of the review must do through the façade, at its default options.</summary>
public class EveryMethodTests
{
    private static readonly string[] Approximations = ["laplace", "laplace-metropolis", "bic", "kde", "interpolation"];

    /// <summary>
    /// Tempered draws miss or underweigh part of these posteriors, and the mean of ln ℓ over a stand-in prior is huge.
    /// </summary>
    private static readonly (string Method, string Model)[] Unsuited =
    [
        ("tempered-importance", "two modes"),
        ("tempered-importance", "improper"),
        ("path", "improper"),
        ("power-posterior", "improper"),
    ];

    public static TheoryData<string> Names =>
        [.. Method.All.Select(method => method.Name).Where(name => name != "auto")];

    public static TheoryData<string> WithErrors =>
        [.. Method.All.Select(method => method.Name).Except(["auto", "harmonic-mean", .. Approximations])];

    internal static EvidenceResult Run(Model model, Method method, long limit = 60_000, int threads = 1) =>
        model.Estimate(
            new()
            {
                Method = method,
                Tolerance = 0.05,
                MaxEvaluations = limit,
                Threads = threads,
            }
        );

    [Theory]
    [MemberData(nameof(WithErrors))]
    public void Finds_the_evidence_of_a_regular_model_and_its_posterior(string name)
    {
        var (model, truth) = Known.NormalMeans(2, sd: 2);
        var result = Run(model, Method.Named(name));
        Check.Reliable(truth, result);
        Assert.InRange(result.StandardError!.Value, 0, 0.05);
        // The posterior is Normal(0.5, √2), and every method's draws are worth at least 200 independent ones.
        Check.WithinErrors(0.5, result.Posterior!.Summary[0].Mean, Sqrt(2.0 / 200));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Has_the_right_value_on_BOD_whatever_its_verdict(string name)
    {
        var method = name == "bic" ? new Bic { Observations = BodQuadrature.Observations } : Method.Named(name);
        var result = Run(Known.Bod, method, limit: 200_000);
        if (name == "harmonic-mean" || Approximations.Contains(name))
        {
            var (low, high) = BodQuadrature.RangeOf(name);
            Assert.InRange(Assert.NotNull(result.LogEvidence), low, high);
            Assert.NotEqual(Verdict.Reliable, result.Verdict);
        }
        else
        {
            Check.WithinErrors(Known.BodLogEvidence, Assert.NotNull(result.Estimate));
            Assert.InRange(result.StandardError!.Value, 0, 0.05);
        }
    }

    [Theory]
    [MemberData(nameof(WithErrors))]
    public void Is_right_and_says_so_on_the_awkward_models_that_it_suits(string name)
    {
        List<EvidenceResult> alarms = [];
        foreach (
            var (model, truth) in new[]
            {
                MethodModels.ZeroRegion,
                MethodModels.Plateaus,
                MethodModels.TwoModes,
                MethodModels.Discrete,
                MethodModels.Improper,
            }
        )
        {
            var result = Run(model, Method.Named(name), 40_000);
            Assert.NotEqual(Verdict.Failed, result.Verdict);
            var isSuited = !Unsuited.Contains((name, model.Name));
            if (isSuited || result.Verdict == Verdict.Reliable)
                Check.WithinErrors(truth, result.Estimate!.Value);
            if (isSuited && result.Verdict != Verdict.Reliable)
                alarms.Add(result);
        }

        // A check raises a false alarm in about one run of a hundred, so one of five may be chance.
        Assert.True(alarms.Count <= 1, string.Join('\n', alarms));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Keeps_within_any_limit_and_is_not_reliable_when_starved(string name)
    {
        foreach (var limit in new[] { 1, 30, 700, 5000 })
        {
            var result = Run(Known.NormalMeans(2, sd: 0.05).Model, Method.Named(name), limit);
            Assert.InRange(result.Evaluations, 0, limit);
            if (limit <= 30)
                Assert.NotEqual(Verdict.Reliable, result.Verdict);
            if (result.Verdict == Verdict.Reliable)
                Check.WithinErrors(Known.NormalMeans(2, sd: 0.05).LogEvidence, result.Estimate!.Value);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Fails_when_the_likelihood_is_zero_everywhere(string name)
    {
        var result = Run(
            Model
                .Named("nothing")
                .Parameter("x", Prior.Normal(0, 1))
                .LogLikelihood(1, (_, _) => double.NegativeInfinity),
            Method.Named(name),
            3000
        );
        Assert.Contains(result.Findings, finding =>
            finding is { Code: "no-positive-likelihood", Verdict: Verdict.Failed }
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Is_not_reliable_before_its_last_step_and_repeats_any_step(string name)
    {
        var calls = 0;
        var model = Model
            .Named("counted")
            .Parameter("x", Prior.Normal(0, 1))
            .LogLikelihood(1, (p, _) =>
            {
                calls++;
                return -p[0] * p[0];
            });
        Job job = new(new(1), new(model), 0.1, 20_000);
        for (var state = Method.Named(name).Start(job); !state.IsDone; )
        {
            var outcome = state.Finish(job);
            Assert.True(outcome.Estimate is null || Finding.Worst(outcome.Findings) != Verdict.Reliable);
            Assert.Equal(state.Step(job).Current, (state = state.Step(job)).Current);
            job = job with { Spent = calls / 2 };
        }
    }

    [Theory]
    [InlineData("bridge")]
    [InlineData("stepping-stone")]
    [InlineData("smc")]
    [InlineData("nested")]
    public void Gives_the_same_bits_on_any_number_of_threads(string name) =>
        Assert.Equal(
            Run(Known.Bod, Method.Named(name), 30_000).Estimate,
            Run(Known.Bod, Method.Named(name), 30_000, threads: 3).Estimate
        );

    [Theory]
    [InlineData("annealed")]
    [InlineData("smc")]
    [InlineData("nested")]
    [InlineData("path")]
    [InlineData("power-posterior")]
    public void Returns_a_constant_likelihood_exactly_with_a_curve(string name)
    {
        var result = Run(
            Model.Named("constant").Parameter("x", Prior.Normal(0, 1)).LogLikelihood(_ => -1000),
            Method.Named(name)
        );
        Assert.Equal(Verdict.Reliable, result.Verdict);
        Check.Close(-1000, result.LogEvidence!.Value, 1e-13);
        Assert.NotEmpty(Assert.Single(result.Curves).Horizontal);
    }
}
