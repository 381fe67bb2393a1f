using Evidence.Estimators;

namespace Evidence.Tests;

public class TailSearchTests
{
    private const int Dimension = 6;

    [Fact]
    public void A_thin_curved_arm_with_no_peak_is_followed_to_its_end()
    {
        const double Share = 0.05;
        var run = TemperingRun.Start(new(1), WithArm(0), PcnKernel.OfPrior(Dimension), size: 1000, false);
        while (!run.Smc.IsDone)
            run = run.Step(long.MaxValue);
        var bulk = FittedProposal.Of(run) with { Target = WithArm(Share) };
        var draws = bulk.Target.Evaluate(bulk.Sample.Draws.Points);
        bulk = bulk with { Sample = bulk.Sample with { Draws = draws } };
        Estimate Measured(FittedProposal proposal) =>
            Aggregate.Mean(proposal.Defensive(0).Draw(new(2), 20_000).Weights);

        var extended = TailSearch.Extend(new(3), bulk, bulk.Sampler.Draw(new(4), 20_000));

        Check.WithinErrors(0, Measured(extended));
        Assert.InRange(Measured(extended).StandardError!.Value, 0, Share / 5);
        Assert.InRange(Measured(bulk).LogValue, -Share - 0.02, -Share / 2);
    }

    /// <summary>Z is 1. The arm leaves the bulk along the first axis, and bends and narrows on the others.</summary>
    private static TruncatedTarget WithArm(double share)
    {
        const double Width = 0.05;
        double Arm(double[] x) =>
            LogDensity.Normal(x[0], 0, 20 * Width)
            + x[1..].Sum(each => LogDensity.Normal(each, 0.5 * x[0] * x[0], Width / (1 + Abs(x[0]))));
        var model = Model
            .Named("arm")
            .Parameter("x", Dimension, Prior.Normal(0, 1))
            .LogLikelihood(p =>
            {
                double[] x = [.. p.Vector("x")];
                return LogSpace.Add(Log(1 - share) + LogDensity.Normal(x, 0, Width), Log(share) + Arm(x))
                    - LogDensity.Normal(x, 0, 1);
            });
        return new(new(model));
    }
}
