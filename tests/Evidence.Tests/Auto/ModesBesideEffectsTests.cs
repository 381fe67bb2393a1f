using Evidence.Estimators;

namespace Evidence.Tests;

/// <summary>A hierarchy beside one parameter that has modes of its own, so that Z is a product.</summary>
public class ModesBesideEffectsTests
{
    private static readonly EstimateOptions Serial = new()
    {
        Threads = 1,
        Tolerance = 0.05,
        Method = Known.Sampling,
    };

    [Theory]
    [InlineData(40, 1)]
    [InlineData(280, 5)]
    public void A_narrow_mode_in_the_tail_of_one_value_is_summed(int groups, int length)
    {
        var (model, truth) = WithNarrowMode(groups, length);
        Check.Reliable(truth, model.Estimate(Serial));
    }

    [Fact]
    public void Importance_sampling_takes_a_reference_for_that_mode()
    {
        var (model, truth) = WithNarrowMode(40);

        Check.WithinErrors(truth, model.Estimate(Serial with { Method = new Importance() }).Estimate!.Value);
    }

    /// <summary>The narrow mode holds 0.5 of the parameter's own Z, and its base 0.2 % of the prior.</summary>
    private static (Model Model, double LogEvidence) WithNarrowMode(int groups, int length = 1)
    {
        var y = new RandomKey(groups).Normals(groups);
        var logHeight = Log(0.5) - LogDensity.Normal(2.9, 0, double.Hypot(1, 0.03));
        var model = Model
            .Named("narrow mode")
            .Parameter("t", length, Prior.Normal(0, 1))
            .Parameter("spread", Prior.HalfNormal(1))
            .Parameter("u", groups, p => Prior.Normal(0, p["spread"]))
            .LogLikelihood(p =>
                LogDensity.Normal(y, p.Vector("u"), 0.5)
                + LogDensity.LogSumExp(LogDensity.Normal(p[0], 0, 0.7), logHeight + LogDensity.Normal(p[0], 2.9, 0.03))
            );

        const double Step = 0.001;
        double LogJoint(double spread) =>
            LogDensity.HalfNormal(spread, 1) + LogDensity.Normal(y, 0, double.Hypot(spread, 0.5));
        var ofEffects =
            LogSpace.Sum([.. Enumerable.Range(0, 4000).Select(i => LogJoint((i + 0.5) * Step))]) + Log(Step);
        return (model, ofEffects + Log(0.5 + Exp(LogDensity.Normal(0, 0, double.Hypot(1, 0.7)))));
    }
}
