using Evidence.Estimators;

namespace Evidence.Tests;

/// <summary>Each kind of clue, on a model whose ln Z is exact and whose chief mode tempering does not find.</summary>
public class ModeSearchTests
{
    private static readonly EstimateOptions Serial = new() { Threads = 1 };

    [Fact]
    public void A_shelf_beside_a_narrow_peak_is_measured()
    {
        // As for a jitter that may be too small to matter: the shelf is 6 below the top, and holds a quarter of Z.
        var model = Model
            .Named("shelf")
            .Parameter("x", Prior.Uniform(0, 1))
            .Parameter("y", 4, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogSpace.Add(p[0] < 0.8 ? 0 : double.NegativeInfinity, Log(2.4) + LogDensity.Normal(p[0], 0.8, 0.002))
                + LogDensity.Normal(p.Vector("y"), 0, 0.1)
            );
        Check.Reliable(Log(0.8 + 2.4) + 4 * LogDensity.Normal(0, 0, Sqrt(1.01)), model.Estimate(Serial));
    }

    [Fact]
    public void A_shelf_that_no_chain_has_met_is_added_to_the_proposal()
    {
        // The proposal is fitted to a narrow peak alone. The shelf then adds a tenth, all along one axis.
        static TruncatedTarget WithShelf(double height) =>
            new(
                new Target(
                    Model
                        .Named("shelf")
                        .Parameter("x", 4, Prior.Normal(0, 1))
                        .LogLikelihood(p =>
                            LogSpace.Add(Log(height), LogDensity.Normal(p[0], 0, 0.001) - LogDensity.Normal(0, 0, 1))
                            + LogDensity.Normal(p.Vector("x")[1..], 0, 0.01)
                        )
                )
            );
        var run = TemperingRun.Start(new(1), WithShelf(0), PcnKernel.OfPrior(4), size: 900, growsWithModes: false);
        while (!run.Smc.IsDone)
            run = run.Step(long.MaxValue);
        var fitted = FittedProposal.Of(run);
        var proposal = fitted.With(fitted.Fit.Density) with { Target = WithShelf(0.1) };

        var peak = 3 * LogDensity.Normal(0, 0, Sqrt(1.0001));
        Check.WithinErrors(peak, Measured(proposal));
        Check.WithinErrors(peak + Log(1.1), Measured(ShelfSearch.Extend(new(2), proposal, effort: 1)));

        static Estimate Measured(FittedProposal proposal) =>
            Aggregate.Mean(proposal.Sampler.Draw(new(3), 10_000).Weights);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_jitter_that_may_be_too_small_to_matter_is_covered_in_a_period_search()
    {
        // The noise is a little more than the errors allow, so a few per cent of Z lie where the jitter is near zero.
        const int Count = 100;
        var times = new RandomKey(1).Uniforms(Count);
        var noise = new RandomKey(2).NormalPoints(Count, 1).Values;
        var scale = Sqrt(54 * Count / Simd.Dot(noise, noise));
        double[] data = [.. times.Select((t, i) => 50 * Cos(Tau * 371.2 * t) + scale * noise[i])];
        var model = Model
            .Named("jitter")
            .Parameter("f", Prior.Uniform(0, 1000))
            .Parameter("jitter", Prior.LogUniform(0.1, 100))
            .Parameter("amplitude", Prior.Normal(0, 100))
            .LogLikelihood(p =>
            {
                double squares = 0;
                for (var i = 0; i < Count; i++)
                    squares += Pow(data[i] - p[2] * Cos(Tau * p[0] * times[i]), 2);
                return LogNormals(squares, 36 + p[1] * p[1]);
            });

        // The amplitude is integrated exactly, and the rest by the midpoint rule round the one peak that matters.
        IEnumerable<double> terms =
            from i in Enumerable.Range(0, 200)
            let wave = Array.ConvertAll(times, t => Cos(Tau * (371.1 + 0.001 * (i + 0.5)) * t))
            from j in Enumerable.Range(0, 200)
            let variance = 36 + Pow(0.1 * Pow(1000, (j + 0.5) / 200), 2)
            let precision = Simd.Dot(wave, wave) + variance / 1e4
            select LogNormals(Simd.Dot(data, data) - Pow(Simd.Dot(wave, data), 2) / precision, variance)
                - 0.5 * Log(1e4 * precision / variance);
        var truth = LogSpace.Mean([.. terms]) + Log(0.2 / 1000);
        Check.Reliable(truth, model.Estimate(Serial));

        static double LogNormals(double squares, double variance) =>
            -0.5 * (squares / variance + Count * Log(Tau * variance));
    }

    [Fact]
    public void A_narrow_peak_on_an_axis_that_looks_flat_is_found()
    {
        const double Width = 2e-5;
        var model = Model
            .Named("epoch")
            .Parameter("epoch", Prior.Uniform(0, 1))
            .Parameter("level", Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogSpace.Add(0, 5 + LogDensity.Normal(p[0], 0.377, Width)) + LogDensity.Normal(0.2, p[1], 0.1)
            );
        Check.Reliable(LogSpace.Add(0, 5) + LogDensity.Normal(0.2, 0, Sqrt(1.01)), model.Estimate(Serial));
    }

    [Fact]
    public void A_mode_beyond_one_in_the_tail_of_the_prior_is_found()
    {
        double[] near = [3.6, 2.5, 2],
            far = [5.4, 3.6, 3.1];
        var model = Model
            .Named("beyond")
            .Parameter("x", 3, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogSpace.Add(
                    LogDensity.Normal(p.Vector("x"), near, 0.1),
                    30 + LogDensity.Normal(p.Vector("x"), far, 0.03)
                )
            );
        var truth = LogSpace.Add(LogDensity.Normal(near, 0, Sqrt(1.01)), 30 + LogDensity.Normal(far, 0, Sqrt(1.0009)));
        Check.Reliable(truth, model.Estimate(Serial));
    }

    [Fact]
    public void Every_value_of_a_discrete_parameter_is_climbed_from_and_given_its_probability()
    {
        // Value 2 fits broadly, value 6 fits narrowly with three times the mass, and the rest do not fit.
        double[] place = [0.9, -0.9, 0.9, -0.9, 0.9, -0.9];
        var model = Model
            .Named("index")
            .Parameter("k", Prior.DiscreteUniform(1, 8))
            .Parameter("x", 6, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                p[0] == 2 ? 0
                : p[0] == 6
                    ? Log(3) + LogDensity.Normal(p.Vector("x"), place, 0.01) - LogDensity.Normal(place, 0, Sqrt(1.0001))
                : -50
            );
        var result = model.Estimate(Serial);
        Check.Reliable(Log(4.0 / 8), result);
        var error = Sqrt(0.75 * 0.25 * result.Posterior!.Weights.Sum(weight => weight * weight));
        Check.WithinErrors(0.75, result.Posterior.Summary[0].Probabilities[6], error);
        Assert.Equal([6, 2], result.Modes.Select(mode => mode.Parameters[0].Median));
        Assert.Contains("k: 2 (", Evidence.Reports.ResultText.Of(result), StringComparison.Ordinal);
    }

    [Fact]
    public void A_small_region_inside_a_stand_in_for_zero_is_found()
    {
        var model = Model
            .Named("stand-in")
            .Parameter("x", 2, Prior.Uniform(0, 1))
            .LogLikelihood(p => Abs(p[0] - 0.3) < 0.01 && Abs(p[1] - 0.8) < 0.01 ? 2 : -1e30);
        Check.Reliable(2 + 2 * Log(0.02), model.Estimate(Serial));
    }

    [Fact]
    public void An_axis_with_more_peaks_than_a_scan_can_resolve_is_suspect()
    {
        var model = Model
            .Named("noise")
            .Parameter("x", Prior.Uniform(0, 1))
            .LogLikelihood(p => 0.3 * new RandomKey(BitConverter.DoubleToInt64Bits(p[0])).Normals(1)[0]);
        var result = model.Estimate(Serial with { Method = new Auto { Effort = 0.1 } });
        Assert.Equal(Verdict.Suspect, result.Verdict);
        Assert.Contains(result.Findings, finding => finding.Code == "scan-unresolved");
    }

    [Fact]
    public void A_tenth_of_the_effort_takes_few_calls_and_says_what_it_gave_up()
    {
        var (model, truth) = Known.NormalMeans(3);
        var result = model.Estimate(Serial with { Method = Known.Sampling with { Effort = 0.1 } });
        Check.WithinErrors(truth, result.Estimate!.Value);
        Assert.Equal(Verdict.Reliable, result.Verdict);
        Assert.Equal("low-effort", Assert.Single(result.Findings).Code);
        Assert.InRange(result.Evaluations, 1, 5000);
    }

    [Fact]
    public void Importance_sampling_takes_the_reference_that_gradients_give()
    {
        var (model, truth) = Known.NormalMeans(24);
        var result = model.Estimate(Serial with { Method = new Importance() });
        Check.Reliable(truth, result);
        Assert.InRange(
            result.Evaluations,
            1,
            1.5 * model.Estimate(Serial with { Method = Known.Sampling }).Evaluations
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_named_method_that_lacks_a_flat_spike_says_so(int seed)
    {
        var result = HardModels
            .All["flat-spike-6"]()
            .Item1.Estimate(Serial with { Method = new Bridge(), Seed = seed });
        Assert.Contains(result.Findings, finding => finding.Code == "hidden-peak");
    }

    [Theory]
    [InlineData(15)]
    [InlineData(20)]
    public void A_narrow_peak_beside_the_top_of_a_broad_one_is_found(int dimension)
    {
        var model = Model
            .Named("inner peak")
            .Parameter("x", dimension, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogSpace.Add(
                    LogDensity.Normal(p.Vector("x"), 0, 0.2),
                    Log(4) + LogDensity.Normal(p.Vector("x"), 0.06, 0.02)
                )
            );

        var truth = LogSpace.Add(
            dimension * LogDensity.Normal(0, 0, Sqrt(1.04)),
            Log(4) + dimension * LogDensity.Normal(0.06, 0, Sqrt(1.0004))
        );
        Check.Reliable(truth, model.Estimate(Serial with { Method = Known.Sampling }));
    }

    [Fact]
    public void A_named_method_reports_a_scan_that_it_could_not_finish()
    {
        var model = Model
            .Named("noise")
            .Parameter("x", Prior.Uniform(0, 1))
            .LogLikelihood(p => 0.3 * new RandomKey(BitConverter.DoubleToInt64Bits(p[0])).Normals(1)[0]);

        var result = model.Estimate(Serial with { Method = new Bridge() });

        Assert.Contains(result.Findings, finding => finding.Code == "scan-unresolved");
    }

    [Fact]
    public void Chains_that_are_still_rising_lag_and_those_in_equilibrium_do_not()
    {
        var (model, _) = Known.NormalMeans(8);
        var target = new TruncatedTarget(new(model));
        var slow = PcnKernel.OfPrior(8) with { IndependenceProbability = 0, StepSize = 0.02 };
        double LagUnder(double power) =>
            ChainSample
                .Of(
                    new(1),
                    slow,
                    new(target, GeometricPath.FromPrior(8).At(power), Sample.FromPrior(new(2), target.Target, 500)),
                    mostSweeps: 3
                )
                .Lag;
        Assert.InRange(LagUnder(1), 0.3, double.MaxValue);
        Assert.Equal(0, LagUnder(0));
    }
}
