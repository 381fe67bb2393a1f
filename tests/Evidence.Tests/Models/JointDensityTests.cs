using Evidence.Estimators;

namespace Evidence.Tests;

public class JointDensityTests
{
    private static readonly EstimateOptions Serial = new() { Threads = 1 };

    private static readonly double[] Effects = [28, 8, -3, 7, -1, 1, 18, 12],
        Errors = [15, 10, 16, 11, 9, 11, 10, 18];

    /// <summary>Its parameters have these lengths, and its gradient is by central differences.</summary>
    private static Model Joint(Func<double[], double> density, params int[] lengths)
    {
        var model = Model.Named("joint");
        foreach (var (place, length) in lengths.Index())
            model = model.Parameter($"u{place}", length, Prior.Improper.Flat);
        return model
            .BatchLogLikelihood(points => [.. points.ToArray().Chunk(points.Dimension).Select(density)])
            .With(new SuppliedGradient(point => Gradient(point.ToArray()), 1))
            .With(new JointDensity());

        double[] Gradient(double[] u) => [.. u.Select((_, i) => (Moved(u, i, 1e-5) - Moved(u, i, -1e-5)) / 2e-5)];
        double Moved(double[] u, int i, double step) => density([.. u[..i], u[i] + step, .. u[(i + 1)..]]);
    }

    private static double Normal(double x, double mean, double sd) =>
        sd is > 0 and < double.PositiveInfinity ? LogDensity.Normal(x, mean, sd) : double.NaN;

    private static EvidenceResult Run(Model model) => model.Estimate(Serial);

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(2, 1e6, 1e-2)]
    [InlineData(3, 0, 1e4)]
    [InlineData(2, 1e-5, 1e-6)]
    [InlineData(24, 300, 5)]
    public void A_normal_density_integrates_to_its_constant_wherever_it_lies(int size, double mean, double sd)
    {
        var result = Run(Joint(u => u.Sum(x => Normal(x, mean, sd)) - 7, size));
        Check.Reliable(-7, result);
        Assert.Empty(result.ImproperParameters);
        Assert.Null(result.LogOccamFactor);
    }

    [Fact]
    public void A_comparison_offers_only_the_factors_that_its_models_can_have()
    {
        var script = Model.Named("flat").Parameter("u0", Prior.Improper.Flat).LogLikelihood(p => -p[0] * p[0]);
        var joint = Joint(u => -u[0] * u[0], 1).With(new JointDensity { Improper = ["u0"] });
        var saved = Run(script);
        bool Offers(Func<object> compare) => Assert.Throws<EvidenceException>(compare).Message.Contains("Fractional");

        Assert.True(Offers(() => new[] { script, script }.Compare()));
        Assert.False(Offers(() => new[] { script, joint }.Compare()));
        Assert.False(Offers(() => ModelComparison.Of([saved, saved])));
    }

    [Fact]
    public void Heavy_tails_are_covered() =>
        Check.Reliable(0, Run(Joint(u => LogDensity.Cauchy(u[0], 3, 10) + Normal(u[1], 0, 1), 1, 1)));

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(true)]
    [InlineData(false)]
    public void Eight_schools_has_one_evidence_in_either_form(bool isCentred)
    {
        double Density(double[] u)
        {
            var tau = Exp(u[1]);
            var total = Normal(u[0], 0, 5) + Log(2) + LogDensity.Cauchy(tau, 0, 5) + u[1];
            for (var i = 0; i < 8; i++)
                total += isCentred
                    ? Normal(u[2 + i], u[0], tau) + Normal(Effects[i], u[2 + i], Errors[i])
                    : Normal(u[2 + i], 0, 1) + Normal(Effects[i], u[0] + tau * u[2 + i], Errors[i]);
            return total;
        }
        Check.Reliable(-31.311, Run(Joint(Density, 1, 1, 8)));
    }

    [Theory]
    [InlineData(1, 150, 0.1)]
    [InlineData(3, 40, 0.5)]
    [InlineData(6, 400, 1)]
    public void A_mode_far_from_the_origin_is_counted(int size, double place, double sd) =>
        Check.Reliable(
            Log(2),
            Run(Joint(u => LogSpace.Sum([u.Sum(x => Normal(x, 0, sd)), u.Sum(x => Normal(x, place, sd))]), size))
        );

    /// <summary>Points are near a centre or are outliers, so no slope leads from one cluster to the other.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_mode_beyond_a_level_likelihood_is_counted(int size)
    {
        double Fit(double[] u) =>
            new[] { 0.0, 0, 0, 143, 143, 143, 143 }.Sum(y => LogSpace.Sum([u.Sum(x => Normal(y, x, 1)), -6.0 * size]));
        var apart = Run(
            Model
                .Named("apart")
                .Parameter("u", size, Prior.Normal(0, 100))
                .LogLikelihood(p => Fit(p.Vector("u").ToArray()))
        );
        var joint = Run(Joint(u => u.Sum(x => Normal(x, 0, 100)) + Fit(u), size));
        Assert.Equal(143, joint.Posterior!.Summary[0].Median, 1.0);
        Check.WithinErrors(
            apart.LogEvidence!.Value,
            joint.LogEvidence!.Value,
            double.Hypot(apart.StandardError!.Value, joint.StandardError!.Value)
        );
    }

    /// <summary>As in Stan's inverse Wishart, what keeps a variance from zero is lost to underflow.</summary>
    [Fact]
    public void A_maximum_of_arithmetic_is_not_counted() =>
        Check.Reliable(
            0,
            Run(
                Joint(u => u[0] < -745 ? double.NaN : -u[0] - (u[0] < -400 ? 0 : Exp(-u[0])), 1)
                    .With(new UserValues(["variance"], points => new(1, [.. points.ToArray().Select(Exp)])))
            )
        );

    /// <summary>The terms in κ cancel but for rounding, which far out outweighs its Pareto prior.</summary>
    [Fact]
    public void Rounding_in_a_heavy_tail_is_not_counted()
    {
        static double Density(double[] u)
        {
            var kappa = 1 + Exp(u[0]);
            var rounding = kappa * u[0] * 3 - kappa * (u[0] * 3);
            return Log(1.5) - 2.5 * Log(kappa) + u[0] + rounding;
        }
        Check.Reliable(0, Run(Joint(Density, 1)));
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(1.5)]
    [InlineData(99.3)]
    public void A_frequency_near_its_bound_is_found(double frequency)
    {
        var times = Array.ConvertAll(new RandomKey(1).Uniforms(30), uniform => 40 * uniform);
        double Density(double[] u)
        {
            var share = 1 / (1 + Exp(-u[0]));
            var fit = times.Sum(t => Normal(3 * Sin(frequency * t), u[1] * Sin(100 * share * t), 1));
            return Log(share * (1 - share)) + Normal(u[1], 0, 3) + fit;
        }
        Assert.Equal(Log(frequency / (100 - frequency)), Run(Joint(Density, 1, 1)).Posterior!.Summary[0].Median, 0.02);
    }

    [Theory]
    [InlineData(1, 0.02)]
    [InlineData(0.005, 0.002)]
    public void Draws_that_lack_a_maximum_of_the_survey_are_suspect(double mass, double tolerance)
    {
        var model = Joint(
            u => LogSpace.Sum([u.Sum(x => Normal(x, 0, 1)), Log(mass) + u.Sum(x => Normal(x, 40, 0.05))]),
            3
        );
        Points maxima = new(3, [0, 0, 0, 40, 40, 40]);
        Target target = new(JointSurvey.Covering(model, maxima));
        var draws = target.Evaluate(target.FromValues(new RandomKey(1).NormalPoints(4000, 3)));
        JointRun run = new(new Finished(new(new(0, 0.01), []) { Draws = draws }));
        Job job = new(new(2), target, tolerance, 1_000_000) { Maxima = target.FromValues(maxima) };
        Assert.Equal(Verdict.Suspect, Finding.Worst(run.Step(job).Finish(job).Findings));
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(24, 1)]
    [InlineData(24, 0.1)]
    public void The_default_method_counts_each_maximum_of_the_survey(int size, double mass)
    {
        var model = Joint(
            u => LogSpace.Sum([u.Sum(x => Normal(x, 0, 1)), Log(mass) + u.Sum(x => Normal(x, 40, 0.05))]),
            size
        );
        Points maxima = new(size, [.. new double[size], .. Enumerable.Repeat(40.0, size)]);
        Target target = new(JointSurvey.Covering(model, maxima));
        Job job = new(new(2), target, 0.02, 10_000_000) { Maxima = target.FromValues(maxima) };
        var outcome = MethodState.RunToEnd(job, new Auto().Start).Finish(job);
        Assert.Equal(Verdict.Reliable, Finding.Worst(outcome.Findings));
        Assert.Equal(Log(1 + mass), outcome.Estimate!.Value.LogValue, 4 * outcome.Estimate.Value.StandardError!.Value);
    }

    [Fact]
    public void A_flat_direction_is_not_reliable() =>
        Assert.NotEqual(
            Verdict.Reliable,
            Joint(u => Normal(u[0], 0, 1), 1, 1).Estimate(Serial with { MaxEvaluations = 100_000 }).Verdict
        );

    [Fact]
    public void A_density_that_rejects_every_point_fails() =>
        Assert.Contains(Run(Joint(_ => double.NaN, 2)).Findings, finding => finding.Code == "no-start");

    [Fact]
    public void Results_are_in_the_users_values_and_can_be_compared()
    {
        var model = Joint(u => Normal(u[0], 1, 0.5), 1)
            .With(new UserValues(["scale"], points => new(1, [.. points.ToArray().Select(Exp)])));
        var comparison = new[] { model, Joint(u => Normal(u[0], 0, 1) - 2, 1) }.Compare(options: Serial);
        var best = comparison.Models[0].Result;
        Assert.Equal(Verdict.Reliable, comparison.Verdict);
        Assert.Equal(Exp(1.125), best.Posterior!.Summary.Single(value => value.Name == "scale").Mean, 0.1);
        Assert.Equal("scale", best.Modes.Single().Parameters.Single().Name);
    }

    [Fact]
    public void What_needs_a_prior_is_refused_by_name()
    {
        var model = Joint(u => Normal(u[0], 0, 1), 1);
        var error = Assert.Throws<EvidenceException>(() => model.Estimate(Serial with { Method = new Nested() }));
        Assert.Contains("nested needs the prior apart", error.Message);
        Assert.Throws<EvidenceException>(() =>
            new[] { model, model }.Compare(new() { BayesFactor = new BayesFactor.Fractional { Fraction = 0.1 } })
        );
        Check.Reliable(0, model.Estimate(Serial with { Method = new Bridge() }));
    }
}
