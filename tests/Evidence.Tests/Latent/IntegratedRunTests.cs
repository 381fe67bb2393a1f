using Evidence.Tests.Running;

namespace Evidence.Tests.Latent;

/// <summary>Whole runs of the default method on models with latent values.</summary>
public class IntegratedRunTests : Files.Scratch
{
    private const int Count = 30;

    private static readonly EstimateOptions Serial = new() { Threads = 1 };
    private static readonly Prior Spread = Prior.HalfNormal(2);
    private static readonly double[] Y = [.. new RandomKey(3).Normals(Count).Select(each => 1.5 * each)];

    private static readonly Model Effects = Model
        .Named("effects")
        .Parameter("spread", Spread)
        .Parameter("u", Count, p => Prior.Normal(0, p["spread"]));

    private static readonly Model Normal = Effects.LogLikelihood(Count, (p, i) => LogDensity.Normal(Y[i], p[1 + i], 1));

    private static readonly Model Robust = Effects.LogLikelihood(Count, (p, i) =>
        LogDensity.Cauchy(Y[i], p[1 + i], 0.3)
    );

    private static readonly Model Counts = Model
        .Named("counts")
        .Parameter("step", Prior.HalfNormal(0.5))
        .Parameter("state", Count, (p, t, before) => Prior.Normal(t == 0 ? 0 : before[^1], p["step"]))
        .LogLikelihood(Count, (p, t) => LogDensity.PoissonLog(Floor(Abs(Y[t])), p[1 + t]));

    private static readonly Model Labelled = Model
        .Named("labels")
        .Parameter("share", Prior.Uniform(0, 1))
        .Parameter("wide", Count, p => Prior.Bernoulli(p["share"]))
        .LogLikelihood(Count, (p, i) => LogDensity.Normal(Y[i], 0, p[1 + i] == 1 ? 3 : 1));

    private static readonly double[] Seen = [.. Y[..12].Select(y => Floor(2 * Abs(y)))];

    private static readonly Model Abundance = Model
        .Named("abundance")
        .Parameter("mean", Prior.LogNormal(2, 2))
        .Parameter("present", Seen.Length, p => Prior.Poisson(p["mean"]))
        .LogLikelihood(Seen.Length, (p, i) => LogDensity.Binomial(Seen[i], p[1 + i], 0.3));

    private static readonly Dictionary<string, Model> Kinds = new()
    {
        ["normal"] = Normal,
        ["blocks"] = Robust,
        ["field"] = Counts,
        ["labels"] = Labelled,
        ["counts"] = Abundance,
    };

    private static double NormalTruth => Integrals.OverPrior(Spread, Marginal);

    [Fact]
    public void Normal_effects_keep_their_posterior_and_are_named()
    {
        var result = Normal.Derived("sum", p => p[1] + p[2]).Estimate(Serial);
        Check.Reliable(NormalTruth, result);
        Assert.Equal(["u"], result.Integrated);
        Assert.Contains("Integrated out, and not sampled: \"u\".", Evidence.Reports.ResultText.Of(result));
        var shrinkage = Exp(
            Integrals.OverPrior(Spread, sd => Marginal(sd) + Log(sd * sd / (1 + sd * sd))) - NormalTruth
        );
        CheckMean(result, result.Posterior!.Summary[1], shrinkage * Y[0]);
        CheckMean(result, result.Posterior.Derived[0], shrinkage * (Y[0] + Y[1]));
        Assert.Equal(Count + 1, Assert.Single(result.Modes).Parameters.Count);
    }

    [Fact]
    public void Blocks_with_two_modes_are_integrated()
    {
        double Given(double sd) =>
            Y.Sum(y => Integrals.OverPrior(Prior.Normal(0, sd), u => LogDensity.Cauchy(y, u, 0.3), nodes: 600));
        var result = Robust.Estimate(Serial);
        Check.Reliable(Integrals.OverPrior(Spread, Given, nodes: 100), result);
        Assert.Equal(["u"], result.Integrated);
    }

    [Fact]
    public void Labels_are_summed_and_drawn()
    {
        double Wide(double share, double y) => Log(share) + LogDensity.Normal(y, 0, 3);
        double Either(double share, double y) =>
            LogSpace.Add(Wide(share, y), Log(1 - share) + LogDensity.Normal(y, 0, 1));
        double Given(double share) => Y.Sum(y => Either(share, y));
        var truth = Integrals.OverPrior(Prior.Uniform(0, 1), Given);
        var result = Labelled.Estimate(Serial);
        Check.Reliable(truth, result);
        var ofFirst = Integrals.OverPrior(Prior.Uniform(0, 1), share =>
            Given(share) + Wide(share, Y[0]) - Either(share, Y[0])
        );
        CheckMean(result, result.Posterior!.Summary[1], Exp(ofFirst - truth));
    }

    [Fact]
    public void Counts_with_no_bound_are_summed_and_drawn()
    {
        // Those seen and those missed are independent Poisson counts.
        double Given(double mean) => LogDensity.Poisson(Seen, 0.3 * mean);
        var truth = Integrals.OverPrior(Prior.LogNormal(2, 2), Given);
        var result = Abundance.Estimate(Serial);
        Check.Reliable(truth, result);
        Assert.Equal(["present"], result.Integrated);
        var missed = Integrals.OverPrior(Prior.LogNormal(2, 2), mean => Given(mean) + Log(0.7 * mean));
        CheckMean(result, result.Posterior!.Summary[1], Seen[0] + Exp(missed - truth));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(40)]
    [InlineData(1e5)]
    public void A_sum_over_counts_holds_under_narrow_and_wide_priors(double mean)
    {
        var seen = Floor(0.3 * mean) + 3;
        var whole = Integrals.Whole(
            Model
                .Named("thinned")
                .Parameter("mean", Prior.LogNormal(0, 1))
                .Parameter("present", p => Prior.Poisson(p["mean"]))
                .LogLikelihood(p => LogDensity.Binomial(seen, p[1], 0.3))
        );
        BlockIntegral sum = new(whole, [1], Integrals.Ample(whole));
        Assert.Equal(LogDensity.Poisson(seen, 0.3 * mean), sum.LogValues(new(1, [mean]))[0], 1e-6);
    }

    [Fact]
    public void A_field_is_found_though_its_scale_is_absurd_at_the_centre_of_the_prior()
    {
        var model = Model
            .Named("vague")
            .Parameter("precision", Prior.Gamma(0.01, 0.01))
            .Parameter("level", 4, Prior.Normal(0, 10))
            .Parameter("u", Count, p => Prior.Normal(0, 1 / Sqrt(p["precision"])))
            .LogLikelihood(Count, (p, i) => LogDensity.BinomialLogit(Floor(Abs(Y[i])), 9, p[1 + i % 4] + p[5 + i]));
        Assert.Equal(["level", "u"], ReducedModel.Of(model)!.Names);
    }

    [Fact]
    public void A_flat_intercept_joins_a_field_unless_it_has_no_mode()
    {
        Model Poisson(Func<double, double> count) =>
            Effects
                .Parameter("level", Prior.Improper.Flat)
                .LogLikelihood(Count, (p, i) => LogDensity.PoissonLog(count(Y[i]), p["level"] + p[1 + i]));
        Assert.Equal(["u", "level"], ReducedModel.Of(Poisson(y => Floor(Abs(y))))!.Names);
        Assert.DoesNotContain("level", ReducedModel.Of(Poisson(_ => 0))?.Names ?? []);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("blocks")]
    [InlineData("field")]
    [InlineData("labels")]
    [InlineData("counts")]
    public void Threads_and_checkpoints_give_the_same_bits(string kind)
    {
        var (model, path) = (Kinds[kind], Path.Combine(Folder, "run.checkpoint"));
        var whole = model.Estimate(Serial);
        Assert.NotEmpty(whole.Integrated);
        var stopped = model.Estimate(Serial with { Checkpoint = path, MaxEvaluations = 3000 });
        Assert.Equal(Verdict.Suspect, stopped.Verdict);
        Assert.Distinct(stopped.Codes());
        Assert.DoesNotContain("above-best-fit", stopped.Codes());
        var resumed = model.Estimate(Serial with { Checkpoint = path, Threads = 3 });
        Assert.Equal(whole.Estimate, resumed.Estimate);
        Assert.Equal(whole.Posterior!.Values.Values, resumed.Posterior!.Values.Values);
    }

    [Fact]
    public void A_graph_that_differs_from_its_code_in_the_posterior_does_not_stand_in()
    {
        // The trace takes every value for finite, and so lacks the factor of 2 on a part of the posterior.
        var model = Effects.LogLikelihood(p =>
            LogDensity.Normal(Y, p.Vector("u"), 1) + (double.IsNaN(Sqrt(Abs(p["spread"] - 1.2) - 0.1)) ? Log(2) : 0)
        );
        var result = model.Estimate(Serial);
        Assert.Empty(result.Integrated);
        Check.Reliable(
            Integrals.OverPrior(Spread, sd => Marginal(sd) + (Abs(sd - 1.2) < 0.1 ? Log(2) : 0), 40_000),
            result
        );
    }

    [Fact]
    public void An_integral_counts_as_zero_in_a_far_tail_where_the_users_function_fails()
    {
        // The datum of 0 adds about variance/8 to ln of the integral, once its own variance has underflowed.
        double[] y = [0, .. Y[1..]];
        var model = Model
            .Named("volatility")
            .Parameter("variance", Prior.InverseGamma(2.5, 0.025))
            .Parameter("h", Count, (p, t, before) => Prior.Normal(t == 0 ? 0 : 0.9 * before[^1], Sqrt(p["variance"])))
            .LogLikelihood(Count, (p, t) => -0.5 * (p[1 + t] + y[t] * y[t] * Exp(-p[1 + t])));
        var reduced = ReducedModel.Of(model)!;
        var values = new double[3];
        reduced.Model.Likelihood.Evaluate(new(1, [0.02, 400, 1e5]), 0, values);
        Assert.InRange(reduced.Integral.LogValues(new(1, [1e5]))[0], 1000, 1e5);
        Assert.Equal([true, true, false], values.Select(double.IsFinite));
    }

    [Fact]
    public void One_normal_value_with_a_scale_of_its_own_is_integrated()
    {
        var model = Model
            .Named("one")
            .Parameter("spread", Spread)
            .Parameter("u", p => Prior.Normal(0, p["spread"]))
            .LogLikelihood(p => LogDensity.Normal(Y[0], p["u"], 1e-6));
        var result = model.Estimate(Serial);
        Assert.Equal(["u"], result.Integrated);
        Check.Reliable(Integrals.OverPrior(Spread, sd => LogDensity.Normal(Y[0], 0, double.Hypot(sd, 1e-6))), result);
    }

    [Fact]
    public void A_guard_and_a_constraint_on_outer_values_are_kept()
    {
        var guarded = Effects.LogLikelihood(p =>
            p["spread"] < 1 ? double.NegativeInfinity : LogDensity.Normal(Y, p.Vector("u"), 1)
        );
        var truth = Integrals.OverPrior(Spread.Truncated(low: 1), Marginal);
        foreach (
            var (model, logEvidence) in new[]
            {
                (guarded, truth + LogDensity.Above(1, Spread)),
                (Normal.Constraint(p => p[0] > 1), truth),
            }
        )
        {
            var result = model.Estimate(Serial);
            Check.Reliable(logEvidence, result);
            Assert.Equal(["u"], result.Integrated);
        }
    }

    [Fact]
    public void A_guard_within_a_term_is_kept()
    {
        var model = Effects.LogLikelihood(Count, (p, i) =>
            p["spread"] > 1 ? LogDensity.Normal(Y[i], p[1 + i], 1) : double.NegativeInfinity
        );
        var result = model.Estimate(Serial);
        Check.Reliable(Integrals.OverPrior(Spread.Truncated(low: 1), Marginal) + LogDensity.Above(1, Spread), result);
        Assert.Equal(["u"], result.Integrated);
    }

    [Fact]
    public void A_guard_that_rules_out_one_level_of_a_label_leaves_the_others()
    {
        var shift = Prior.Uniform(0, 3);
        double Term(double mean) => mean > 0 ? LogDensity.Normal(0.3, Log(mean), 2) : double.NegativeInfinity;
        var model = Model
            .Named("levels")
            .Parameter("shift", shift)
            .Parameter("label", 3, Prior.Bernoulli(0.5))
            .LogLikelihood(3, (p, i) => Term(p[0] - p[1 + i]));
        var result = model.Estimate(Serial);
        Check.Reliable(Integrals.OverPrior(shift, x => 3 * LogSpace.Mean([Term(x), Term(x - 1)])), result);
        Assert.Contains("label", result.Integrated);
    }

    [Fact]
    public void A_guard_in_a_branch_that_is_not_taken_rules_nothing_out()
    {
        var shift = Prior.Uniform(0, 3);
        double Term(double x, double label) =>
            x < 2 ? -label * x
            : x < 2.5 ? LogDensity.Normal(x, label, 1)
            : double.NegativeInfinity;
        var model = Model
            .Named("branches")
            .Parameter("shift", shift)
            .Parameter("label", 3, Prior.Bernoulli(0.5))
            .LogLikelihood(3, (p, i) => Term(p[0], p[1 + i]));
        var result = model.Estimate(Serial with { MaxEvaluations = 200_000 });
        Check.Reliable(Integrals.OverPrior(shift, x => 3 * LogSpace.Mean([Term(x, 0), Term(x, 1)])), result);
        Assert.Contains("label", result.Integrated);
    }

    [Fact]
    public void A_latent_value_under_a_guard_stays_to_be_sampled()
    {
        var model = Effects.LogLikelihood(p =>
            p[1] < 0 ? double.NegativeInfinity : LogDensity.Normal(Y, p.Vector("u"), 1)
        );
        double Positive(double sd) => StandardNormal.LogBelow(Y[0] * sd / Sqrt(1 + sd * sd));
        var result = model.Estimate(Serial);
        Check.Reliable(Integrals.OverPrior(Spread, sd => Marginal(sd) + Positive(sd)), result);
        Assert.Equal(Count - 1, result.Integrated.Count);
        Assert.DoesNotContain("u[1]", result.Integrated);
    }

    [Fact]
    public void A_field_whose_terms_have_two_modes_is_not_taken_for_log_concave()
    {
        var model = Effects.LogLikelihood(Count, (p, i) => LogDensity.Normal(4 + Y[i], Pow(p[1 + i] + 0.3, 2), 1));
        var whole = Integrals.Whole(model);
        var field = LinearValues.Field(whole);
        Assert.False(new LaplaceIntegral(whole, field, new(whole, field), Integrals.Ample(whole)).IsConcave);
    }

    [Fact]
    public void A_scale_whose_prior_spans_hundreds_of_orders_loses_no_mass()
    {
        // Most of this prior is below 1e-100, where a walk is constant, and the data agree with that.
        var (vague, y) = (Prior.Gamma(0.01, 0.01), Y[..12]);
        var model = Model
            .Named("still")
            .Parameter("variance", vague)
            .Parameter("level", y.Length, (p, t, before) =>
                t == 0 ? Prior.Normal(0, 1) : Prior.Normal(before[^1], Sqrt(p["variance"]))
            )
            .LogLikelihood(p => LogDensity.Normal(y, p.Vector("level"), 1.5));
        double Filtered(double variance)
        {
            var (mean, spread, total) = (0.0, 1.0, 0.0);
            foreach (var value in y)
            {
                total += LogDensity.Normal(value, mean, Sqrt(spread + 2.25));
                (mean, spread) = (
                    mean + (value - mean) * spread / (spread + 2.25),
                    spread * 2.25 / (spread + 2.25) + variance
                );
            }
            return total;
        }
        var reduced = ReducedModel.Of(model)!;
        foreach (var variance in new[] { 1e-250, 1e-40, 1e-16, 1, 1e16, 1e100 })
            Check.Close(Filtered(variance), reduced.Integral.LogValues(new(1, [variance]))[0]);
        Check.Reliable(Integrals.OverPrior(vague, Filtered), model.Estimate(Serial));
    }

    [Fact]
    public void Flat_priors_are_integrated_and_collinear_ones_are_refused()
    {
        double[] x = [.. Enumerable.Range(0, Count).Select(i => (double)i)];
        Model Line(Func<int, double> other) =>
            Effects
                .Parameter("b", 2, Prior.Improper.Flat)
                .LogLikelihood(Count, (p, i) =>
                    LogDensity.Normal(Y[i], p.Vector("b")[0] + other(i) * p.Vector("b")[1] + p[1 + i], 1)
                );
        double Given(double sd) =>
            Integrals.OfQuadratic(
                b => Y.Select((y, i) => LogDensity.Normal(y, b[0] + b[1] * x[i], Sqrt(1 + sd * sd))).Sum(),
                2
            );
        var result = Line(i => x[i]).Estimate(Serial);
        Check.Reliable(Integrals.OverPrior(Spread, Given, nodes: 200), result);
        Assert.Equal(["u", "b"], result.Integrated);
        Assert.Contains("improper-posterior", Line(_ => 0.3).Estimate(Serial).Codes());
    }

    [Fact]
    public void More_values_than_can_be_sampled_are_integrated_with_their_sums_done_once()
    {
        const int Groups = 6000;
        var y = new RandomKey(8).Normals(2 * Groups);
        var model = Model
            .Named("many")
            .Parameter("spread", Spread)
            .Parameter("u", Groups, p => Prior.Normal(0, p["spread"]))
            .LogLikelihood(y.Length, (p, i) => LogDensity.Normal(y[i], p[1 + i / 2], 1));
        double sums = y.Chunk(2).Sum(pair => Pow(pair[0] + pair[1], 2) / 2),
            rest = y.Sum(each => each * each) - sums;
        double Given(double sd) =>
            -0.5 * (y.Length * Log(2 * PI) + rest + sums / (1 + 2 * sd * sd) + Groups * Log(1 + 2 * sd * sd));
        Assert.InRange(ReducedModel.Of(model)!.Integral.Cost, 1, 200);
        Check.Reliable(Integrals.OverPrior(Spread, Given), model.Estimate(Serial));
    }

    private static double Marginal(double sd) => LogDensity.Normal(Y, 0, Sqrt(1 + sd * sd));

    private static void CheckMean(EvidenceResult result, ParameterSummary summary, double truth) =>
        Check.WithinErrors(truth, summary.Mean, summary.StandardDeviation / Sqrt(result.Posterior!.EffectiveCount));
}
