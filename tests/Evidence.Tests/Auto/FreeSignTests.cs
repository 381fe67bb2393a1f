namespace Evidence.Tests;

public class FreeSignTests
{
    /// <summary>
    /// Each of some blocks of four values is seen but for its sign, and one more value is seen as it is.
    /// </summary>
    private static (Model Model, double LogEvidence) Blocks(int count) =>
        (
            Model
                .Named("signs")
                .Parameter("x", 4 * count + 1, Prior.Normal(0, 1))
                .LogLikelihood(p =>
                {
                    var total = LogDensity.Normal(p[4 * count], 0.5, 0.1);
                    for (var block = 0; block < count; block++)
                    {
                        var x = p.Vector("x").Slice(4 * block, 4);
                        total += LogDensity.LogSumExp(LogDensity.Normal(x, 0.5, 0.1), LogDensity.Normal(x, -0.5, 0.1));
                    }
                    return total;
                }),
            count * Log(2) + (4 * count + 1) * LogDensity.Normal(0.5, 0, Sqrt(1.01))
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_signs_of_correlated_factors_are_found_in_any_order(int seed)
    {
        // Two loadings on each of three factors, and then their three correlations.
        var model = Model
            .Named("factors")
            .Parameter("x", 9, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                Sin(p[0] * p[1] + 2 * p[2] * p[3] + 3 * p[4] * p[5] + 1)
                + Sin(p[0] * p[2] * p[6] + 2 * p[1] * p[4] * p[7] + 3 * p[3] * p[5] * p[8] + 2)
            );
        var target = new Target(model).WithGradient();

        var sets = FreeSigns.Find(new(seed), target);

        var point = new RandomKey(9).NormalPoints(1, 9);
        Assert.Equal(3, sets.Length);
        Assert.All(sets, set =>
            Check.Close(
                target.Evaluate(point).LogLikelihoods[0],
                target.Evaluate(FreeSigns.Flipped(point, set)).LogLikelihoods[0]
            )
        );
    }

    [Fact]
    public void Hundreds_of_images_are_counted_and_all_show_in_the_posterior()
    {
        var (model, truth) = Blocks(8);

        var result = model.Estimate(new() { Threads = 1, Method = Known.Sampling });

        Check.Reliable(truth, result);
        Assert.InRange(result.Evaluations + result.Gradients, 1, 150_000);
        Check.WithinErrors(0, result.Posterior!.Summary[0].Mean, 0.5 / Sqrt(result.Posterior.Count));
    }

    [Fact]
    public void A_sign_that_is_free_only_away_from_the_posterior_is_not_counted()
    {
        // The prior seldom reaches the place where the first value breaks the symmetry, but the posterior lies there.
        const int Count = 20;
        var model = Model
            .Named("broken")
            .Parameter("t", Prior.Normal(0, 1))
            .Parameter("x", Count, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogDensity.Normal(p[0], 3.5, 0.1)
                + LogDensity.LogSumExp(
                    LogDensity.Normal(p.Vector("x"), 0.5, 0.2),
                    (p[0] > 2.8 ? Log(3) : 0) + LogDensity.Normal(p.Vector("x"), -0.5, 0.2)
                )
            );

        var truth = Log(4) + LogDensity.Normal(3.5, 0, Sqrt(1.01)) + Count * LogDensity.Normal(0.5, 0, Sqrt(1.04));
        Check.Reliable(truth, model.Estimate(new() { Threads = 1, Method = Known.Sampling }));
    }
}
