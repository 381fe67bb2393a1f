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
