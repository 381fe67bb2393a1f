using System.Text.Json;

namespace Evidence.Tests;

/// <summary>Angles, exchangeable components and curved ridges: in the proposal, and in the list of modes.</summary>
public class SymmetryTests
{
    private static readonly EstimateOptions Serial = new() { Threads = 1 };

    private static Model Mixture(double[] data, int components, double tilt = 0) =>
        Model
            .Named("mixture")
            .Parameter("weight", Prior.Dirichlet(Arrays.Filled(components, 1)))
            .Parameter("mean", components, Prior.Normal(0, 5))
            .LogLikelihood(data.Length, (p, i) =>
            {
                double density = 0;
                for (var k = 0; k < components; k++)
                    density += p[k] * Exp(LogDensity.Normal(data[i], p[components + k] + tilt * k, 1));
                return Log(density);
            });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Angles_on_the_seam_are_one_mode_however_they_are_declared(bool isDeclared)
    {
        var result = Model
            .Named("angles")
            .Parameter("angle", 3, isDeclared ? Prior.Periodic(0, Tau) : Prior.Uniform(0, Tau))
            .LogLikelihood(p => 30 * (Cos(p[0]) + Cos(p[1] - p[0]) + Cos(p[2] - p[1])))
            .Estimate(Serial);
        Check.Reliable(3 * Log(MathNet.Numerics.SpecialFunctions.BesselI0(30)), result);

        // A von Mises variable of concentration 30 has an sd of 0.184; its estimate has an error of about 0.002.
        Check.WithinErrors(0.184, Assert.Single(result.Modes).Parameters[0].StandardDeviation, 0.002);
        Assert.Equal(isDeclared, result.Posterior!.Summary[0].StandardDeviation < 1);
    }

    [Fact]
    public void Components_with_unlike_priors_share_one_fit_and_each_order_has_its_own_mass()
    {
        // Only the sorted values are seen, so Z is a sum over the orders in which the priors can take them.
        const int Count = 5;
        static double Seen(int rank) => 1.5 * rank - 3;
        static double Centre(int k) => 0.4 * k - 0.8;
        var model = Model
            .Named("unlike")
            .Parameter("x", Count, (_, k) => Prior.Normal(Centre(k), 3))
            .LogLikelihood(p =>
                p.Vector("x").ToArray().Order().Select((x, rank) => LogDensity.Normal(x, Seen(rank), 0.1)).Sum()
            );
        static double Permanent(int[] left) =>
            left.Length == 0
                ? 1
                : left.Sum(k =>
                    Exp(LogDensity.Normal(Seen(left.Length - 1), Centre(k), Sqrt(9.01)))
                    * Permanent([.. left.Except([k])])
                );

        var result = model.Estimate(new() { Threads = 1, Method = Known.Sampling });

        Check.Reliable(Log(Permanent(Arrays.Indices(Count))), result);
        Assert.NotNull(Symmetries.Find(new(1), new(model))?.Levelling);
    }

    [Fact]
    public void Two_ends_that_do_not_join_are_two_modes_with_their_shares_in_the_json()
    {
        var result = Model
            .Named("ends")
            .Parameter("x", Prior.Uniform(0, 1))
            .LogLikelihood(p => LogSpace.Add(-50 * p[0], Log(3) - 50 * (1 - p[0])))
            .Estimate(Serial);
        Check.Reliable(Log(4.0 / 50), result);
        var modes = JsonElement.Parse(result.ToJson()).GetProperty("modes").EnumerateArray().ToArray();
        Assert.Equal(2, modes.Length);
        var error = Sqrt(0.75 * 0.25 * result.Posterior!.Weights.Sum(weight => weight * weight));
        Check.WithinErrors(0.75, modes[0].GetProperty("probability").GetDouble(), error);
        Check.WithinErrors(Log(3.0 / 50), modes[0].GetProperty("logEvidence").GetDouble(), error / 0.75);
        Assert.InRange(modes[0].GetProperty("parameters")[0].GetProperty("median").GetDouble(), 0.95, 1);
    }

    [Theory]
    [InlineData("ring")]
    [InlineData("funnel-6")]
    [InlineData("ridge-5")]
    public void A_curved_posterior_is_one_mode(string name) =>
        Assert.Equal(1, Assert.Single(HardModels.All[name]().Item1.Estimate(Serial).Modes).Probability);

    [Fact]
    public void Exchangeable_components_are_found_with_their_weights_and_a_near_miss_is_refused()
    {
        double[] data = [-4, 0.5, 3];
        var found = Symmetries.Find(new(1), new(Mixture(data, 4)))!;
        Assert.Equal([3, 4, 5, 6], Assert.Single(found.Axes));
        Assert.Equal("weight", Assert.Single(found.Simplexes).Name);
        Assert.Null(Symmetries.Find(new(1), new(Mixture(data, 4, tilt: 1e-4))));
    }

    [Fact]
    public void A_likelihood_that_fails_where_components_are_alike_is_left_alone() =>
        Assert.Null(
            Symmetries.Find(
                new(1),
                new(
                    Model
                        .Named("ties")
                        .Parameter("x", 3, Prior.Normal(0, 1))
                        .LogLikelihood(p => Abs(p[0] - p[1]) < 1e-4 ? double.NaN : 0)
                )
            )
        );

    /// <summary>Whatever was fitted, E[prior / proposal] is 1 if the density and the draws agree.</summary>
    [Fact]
    public void A_symmetric_density_gives_the_draws_that_it_says()
    {
        var target = new TruncatedTarget(
            new(Model.Named("prior").Parameter("x", 5, Prior.Normal(0, 1)).LogLikelihood(_ => 0))
        );
        var exchange = Symmetries.Find(new(1), new(Mixture([-4, 0.5, 3], 3)))!;
        var points = new RandomKey(2).NormalPoints(400, 5);
        var rule = Relabelling.Fit(exchange, WeightedPoints.Of(points, Arrays.Filled(400, 1)));
        var inner = new NormalMixture(Ellipsoid.Fit(rule.Canonical(points)).Scaled(1.5));
        var draws = new ImportanceSampler(target, new SymmetricDensity(rule, inner)).Draw(new(3), 40_000);
        Check.WithinErrors(0, Aggregate.Mean(draws.Weights));
    }

    [Fact]
    public void Five_components_cost_one_search_and_are_one_mode()
    {
        // Each component explains one far-off datum, in any of 5! ways; sharing one is e⁻¹⁶ as likely.
        double[] data = [-18, -9, 0, 9, 18];
        var truth = Log(120) + Log(24.0 / 362_880) + LogDensity.Normal(data, 0, Sqrt(26));
        var result = Mixture(data, 5).Estimate(Serial);
        Check.Reliable(truth, result);
        Assert.Equal(120, Assert.Single(result.Modes).Copies);
        Assert.InRange(result.Evaluations, 1, 400_000);
    }

    [Fact]
    public void Thin_ridges_that_curve_through_every_axis_are_straightened()
    {
        var model = Model
            .Named("ridges")
            .Parameter("x", 6, Prior.Uniform(-40, 40))
            .LogLikelihood(p =>
            {
                // A reflection mixes the axes and keeps volumes.
                double shift = Simd.Sum(p.Vector("x")) / 3,
                    total = 0;
                for (var axis = 0; axis < 6; axis += 2)
                {
                    var along = p[axis] - shift;
                    total +=
                        LogDensity.Normal(along, 0, 1)
                        + LogDensity.Normal(p[axis + 1] - shift, 0.7 * along * along, 0.04);
                }
                return total;
            });
        var result = model.Estimate(Serial);
        Check.Reliable(-6 * Log(80), result);
        Assert.InRange(result.Evaluations, 1, 400_000);
    }
}
