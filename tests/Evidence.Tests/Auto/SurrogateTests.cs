using Evidence.Estimators;

namespace Evidence.Tests;

public class SurrogateTests
{
    private static readonly EstimateOptions Learning = new()
    {
        Threads = 1,
        Method = Known.Sampling with { Surrogate = true },
    };

    [Fact]
    [Trait("Category", "Slow")]
    public void A_curved_posterior_takes_a_fraction_of_the_calls()
    {
        var (model, truth) = HardModels.All["funnel-6"]();

        var result = model.Estimate(Learning);

        Check.Reliable(truth, result);
        Assert.InRange(
            result.Evaluations,
            1,
            model.Estimate(Learning with { Method = Known.Sampling }).Evaluations / 3
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_hierarchy_with_no_gradient_is_steered_by_the_surrogate()
    {
        const int Groups = 24;
        double[] y = new RandomKey(7).Normals(Groups);
        var model = Model
            .Named("batch")
            .Parameter("tau", Prior.Uniform(0.2, 3))
            .Parameter("u", Groups, p => Prior.Normal(0, p["tau"]))
            .BatchLogLikelihood(batch =>
                [
                    .. Enumerable
                        .Range(0, batch.Count)
                        .Select(i =>
                            y.Index().Sum(each => LogDensity.Normal(each.Item, batch[i][each.Index + 1], 0.5))
                        ),
                ]
            );
        double[] marginals =
        [
            .. Enumerable
                .Range(0, 2000)
                .Select(cell => 0.2 + 2.8 * (cell + 0.5) / 2000)
                .Select(tau => y.Sum(value => LogDensity.Normal(value, 0, Sqrt(tau * tau + 0.25)))),
        ];

        var result = model.Estimate(Learning);

        Check.Reliable(LogSpace.Mean(marginals), result);
        Assert.InRange(result.Evaluations, 1, 150_000);
    }

    [Fact]
    public void A_surrogates_gradient_agrees_with_its_differences()
    {
        const double Step = 1e-2;
        var surrogate = Misled().Wrong.Surrogate!;
        double[] at = [0.9, -0.2, 0.1];
        double ValueAt(int axis, double shift) =>
            surrogate
                .At(new(3, [.. at.Select((x, i) => i == axis ? x + shift : x)]), SerialScheduler.Instance)
                .LogLikelihoods[0];

        double[] gradient = surrogate.Gradients(new(3, at))[0].ToArray();

        // The network is in single precision.
        Assert.All([0, 1, 2], axis =>
            Assert.Equal((ValueAt(axis, Step) - ValueAt(axis, -Step)) / (2 * Step), gradient[axis], 0.01)
        );
    }

    [Fact]
    public void A_budget_is_shared_out_from_the_start_with_the_same_bits_on_any_threads()
    {
        EstimateOptions options = new()
        {
            Threads = 1,
            MaxEvaluations = 3000,
            Tolerance = 0.05,
        };

        var result = Known.Bod.Estimate(options);

        Check.Reliable(Known.BodLogEvidence, result);
        Assert.Equal("low-effort", Assert.Single(result.Findings).Code);
        Assert.Equal(result.Estimate, Known.Bod.Estimate(options with { Threads = 3 }).Estimate);
    }

    [Fact]
    public void A_surrogate_of_another_likelihood_leaves_a_measurement_unbiased()
    {
        var (target, truth, wrong) = Misled();
        ImportanceSampler sampler = new(target, Density.StandardNormal(3));
        Measurement measurement = new(new(3), new(sampler, []), new(4))
        {
            Screen = Screen.Of(new(4), sampler, wrong.Surrogate!, floor: 0.1),
        };

        Check.WithinErrors(truth, measurement.Extend(256).Estimate);
    }

    [Fact]
    public void A_surrogate_of_another_likelihood_leaves_the_posterior_invariant()
    {
        const int Chains = 4000;
        var (target, _, wrong) = Misled();
        double mean = 4 / 4.25 / 2,
            sd = Sqrt(1 / 4.25) / 2;
        Points exact = new(3, [.. new RandomKey(5).Normals(3 * Chains).Select(normal => mean + sd * normal)]);
        ChainStates chains = new(target, TemperedDistribution.Posterior(3), target.Evaluate(exact));

        var moved = wrong.Run(new(6), chains, sweeps: 3).Draws.Points;

        Check.WithinErrors(mean, moved.Column(0).Average(), sd / Sqrt(Chains));
        Assert.InRange(
            moved.Column(0).Zip(exact.Column(0)).Count(pair => pair.First != pair.Second),
            Chains / 4,
            Chains
        );
    }

    /// <summary>A target, its ln Z, and a kernel that has learnt a likelihood that lies beside it.</summary>
    private static (TruncatedTarget Target, double LogEvidence, SurrogateKernel Wrong) Misled()
    {
        var (model, truth) = Known.NormalMeans(3);
        TruncatedTarget other = new(new(Known.NormalMeans(3, observed: 0.7).Model));
        var calls = Sample.FromPrior(new(1), other.Target, 2000);
        var sample = WeightedPoints.Of(calls.Points, LogSpace.Normalize(calls.LogLikelihoods));
        var kernel = SurrogateKernel
            .OfPrior(3)
            .Knowing(calls)
            .FittedTo(sample, other, TemperedDistribution.Posterior(3));
        return (new(new(model)), truth, (SurrogateKernel)kernel);
    }
}
