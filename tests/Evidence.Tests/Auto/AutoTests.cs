using Evidence.Estimators;
using FsCheck;
using FsCheck.Xunit;

namespace Evidence.Tests;

public class AutoTests
{
    private static readonly EstimateOptions Serial = new() { Threads = 1 };

    public static TheoryData<string> QuickModels =>
        [
            "change-point",
            "narrow-modes-6",
            "boundary-8",
            "signs-3",
            "permutations-4",
            "cauchy-6",
            "student-10",
            "two-widths-12",
            "extreme-scales",
            "huge-data",
            "vague-gamma",
            "far-tail",
            "long-tail",
            "multinomial",
            "groups-30",
            "funnel-6",
            "tilted-funnel-8",
            "bananas-8",
            "ridge-5",
            "ring",
            "small-support",
        ];

    [Theory]
    [MemberData(nameof(QuickModels))]
    [Trait("Category", "Slow")]
    public void Hard_models_are_reliable_and_within_four_errors(string name)
    {
        var (model, truth) = HardModels.All[name]();
        var result = model.Estimate(Serial);
        Check.Reliable(truth, result);
        Assert.InRange(result.StandardError!.Value, 0, 0.02);
    }

    /// <summary>In the last case, no draw of Laplace's normal over the spike lands on it.</summary>
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1, 1)]
    [InlineData(1, 2)]
    [InlineData(1, 3)]
    [InlineData(4, 2)]
    public void A_flat_spike_on_a_hill_is_found_and_kept(double effort, int seed)
    {
        var (model, truth) = HardModels.All["flat-spike-6"]();
        Check.Reliable(
            truth,
            model.Estimate(Serial with { Seed = seed, Method = Known.Sampling with { Effort = effort } })
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_posterior_that_no_proposal_fits_is_annealed_to_the_right_answer()
    {
        var (model, truth) = HardModels.All["tilted-ripples-7"]();
        StageRecord stages = new();
        var result = model.Estimate(Serial with { Tolerance = 0.1 }, stages);
        Assert.Equal("annealing", stages.Names.Last(name => name is "measuring" or "annealing"));
        Check.Reliable(truth, result);
        Assert.InRange(result.StandardError!.Value, 0, 0.1);
    }

    [Property(Replay = "(2026,1221)", MaxTest = 12)]
    public void Random_conjugate_regressions_are_within_four_errors(PositiveInt slopes, PositiveInt rows, int seed)
    {
        var (model, truth) = HardModels.Regression(1 + slopes.Get % 6, rows.Get, seed);
        Check.Reliable(truth, model.Estimate(Serial with { Seed = seed }));
    }

    /// <summary>
    /// The mean squared miss, in standard errors, is 1 if the errors are right. Its own error is √(2/runs).
    /// </summary>
    [Fact]
    [Trait("Category", "Slow")]
    public void Error_bars_are_neither_tight_nor_padded()
    {
        const int Runs = 60;
        var results = Enumerable
            .Range(1, Runs)
            .Select(seed => Known.Bod.Estimate(Serial with { Seed = seed }))
            .ToArray();
        Assert.All(results, result => Assert.Equal(Verdict.Reliable, result.Verdict));
        Check.WithinErrors(
            1,
            results.Average(result =>
                Pow((result.LogEvidence!.Value - Known.BodLogEvidence) / result.StandardError!.Value, 2)
            ),
            Sqrt(2.0 / Runs),
            errors: 3
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void A_constant_likelihood_gives_that_constant_exactly(int dimension) =>
        Check.Close(
            -3.5,
            Model
                .Named("constant")
                .Parameter("x", dimension, Prior.Uniform(0, 1))
                .LogLikelihood(_ => -3.5)
                .Estimate(Serial)
                .LogEvidence!.Value,
            1e-13
        );

    [Fact]
    public void A_tight_tolerance_is_met_with_a_bounded_number_of_kept_draws()
    {
        var result = Known.Bod.Estimate(Serial with { Tolerance = 2e-4 });
        Check.Reliable(Known.BodLogEvidence, result);
        Assert.InRange(result.StandardError!.Value, 0, 2e-4);
        Assert.InRange(result.Posterior!.Count, 10_000, 20_000);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(2e-4)]
    public void The_weighted_draws_summarise_the_posterior(double tolerance)
    {
        var posterior = Known.NormalMeans(3).Model.Estimate(Serial with { Tolerance = tolerance }).Posterior!;
        double mean = 4 / 4.25,
            sd = Sqrt(1 / 4.25),
            error = sd * Sqrt(posterior.Weights.Sum(weight => weight * weight));
        Assert.Equal(["mean[1]", "mean[2]", "mean[3]"], posterior.Summary.Select(summary => summary.Name));
        Assert.All(posterior.Summary, summary =>
        {
            Check.WithinErrors(mean, summary.Mean, error);
            Check.WithinErrors(sd, summary.StandardDeviation, error / Sqrt(2));
            Check.WithinErrors(mean + 1.95996 * sd, summary.Upper, 2.67 * error);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    [InlineData(3000)]
    [InlineData(9000)]
    [InlineData(13_000)]
    [InlineData(15_000)]
    [InlineData(40_000)]
    public void A_run_cut_short_keeps_to_its_limit_and_is_suspect_or_right(long limit)
    {
        var result = Known.Bod.Estimate(Serial with { MaxEvaluations = limit, Tolerance = 1e-4 });
        Assert.InRange(result.Evaluations, 1, limit);
        Assert.NotNull(result.LogEvidence);
        Assert.NotEmpty(result.Findings);
        if (result.Verdict != Verdict.Suspect)
            Check.Reliable(Known.BodLogEvidence, result);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void More_effort_finds_a_needle_whose_foot_is_a_ten_thousandth_of_the_prior()
    {
        var (model, truth) = HardModels.Needle(3, 0.002);
        Check.Reliable(truth, model.Estimate(Serial with { Method = new Auto { Effort = 50 } }));
    }

    [Fact]
    public void Annealing_from_a_poor_proposal_is_unbiased_and_tightens_its_weights()
    {
        var (model, truth) = Known.NormalMeans(8);
        var sampler = new ImportanceSampler(new(new(model)), Density.StandardNormal(8));
        IMarkovKernel KernelAt(double power) =>
            PcnKernel.OfPrior(8) with
            {
                IndependenceProbability = 0.1,
                StepSize = Min(1, 0.3 / Sqrt(power)),
            };
        var path = new AnnealedProposal(
            sampler,
            [.. AnnealedProposal.Powers(150, 3).Select(power => (power, KernelAt(power)))]
        );
        var annealed = new Measurement(new(1), path, new(9)).Extend(64);
        Check.WithinErrors(truth, annealed.Estimate);
        // With no steps the efficiency is Z²/E[ℓ²], which is too small to measure, but known.
        var plain = Exp(2 * truth - 8 * (LogDensity.Normal(1, 0, Sqrt(4.125)) - Log(Sqrt(PI))));
        Assert.InRange(annealed.Efficiency, 100 * plain, 1);
    }

    [Theory]
    [InlineData(0, 0.1, "heavy-tail")]
    [InlineData(3, 0.02, "uncovered-mass")]
    public void A_proposal_that_is_too_narrow_or_lacks_a_mode_fails_its_checks(
        double place,
        double variance,
        string code
    )
    {
        // The posterior is the prior, or two bells at ±3.
        var target = new Target(
            Model
                .Named("bells")
                .Parameter("x", Prior.Normal(0, 1))
                .LogLikelihood(p => place == 0 ? 0 : LogDensity.Normal(Abs(p[0]), place, 0.1) + p[0] * p[0] / 2)
        );
        var sampler = new ImportanceSampler(
            new(target),
            Density.Normal(
                [place],
                new[,]
                {
                    { variance },
                }
            )
        );
        var measurement = new Measurement(new(1), new(sampler, []), new(2)).Extend(128);
        var posterior = new RandomKey(2)
            .Normals(1000)
            .Select((normal, i) => place == 0 ? normal : 0.1 * normal + (i % 2 == 0 ? place : -place));
        var heldOut = Series.Independent(sampler.Weigh(target.Evaluate(new(1, [.. posterior]))).LogWeights);
        Assert.Contains(code, AutoChecks.OfProposal(measurement, heldOut).Select(finding => finding.Code));
    }

    [Fact]
    public void Tempering_runs_far_above_the_measurement_are_a_finding_but_those_below_are_not()
    {
        Assert.Equal(
            "exploration-disagrees",
            Assert.Single(AutoChecks.OfTempering(new(0, 0.01), [new(3, 0.1), new(2.5, 0.1)])).Code
        );
        Assert.Empty(AutoChecks.OfTempering(new(0, 0.01), [new(-3, 0.1), new(-2.5, 0.1)]));
    }

    [Fact]
    public void An_impossible_effort_is_refused() =>
        Check.Refused(() => Known.Bod.Estimate(new() { Method = new Auto { Effort = 0 } }), "effort");

    private sealed class StageRecord : IProgress<RunProgress>
    {
        public List<string> Names { get; } = [];

        public void Report(RunProgress value) => Names.Add(value.Stage);
    }
}
