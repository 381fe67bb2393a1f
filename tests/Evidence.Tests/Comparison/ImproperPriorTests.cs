using Evidence.Estimators;
using Evidence.Reports;
using MathNet.Numerics;

namespace Evidence.Tests;

/// <summary>
/// A normal mean of zero against a free one, under the usual improper priors, for which every factor has a closed form.
/// </summary>
public class ImproperPriorTests
{
    private static readonly double[] Data = [1.2, 2.4, -0.3, 0.8, 1.9],
        Gains = [1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4];

    [Fact]
    public void The_evidence_is_marked_as_defined_up_to_a_constant()
    {
        var result = Pair(Data)[0].Estimate();
        Check.Reliable(LogEvidence(Data, isFree: true), result);
        Assert.Contains(
            "\"mean\"",
            Assert.Single(result.Findings, finding => finding.Code == "up-to-a-constant").Message
        );
        Assert.Null(result.LogOccamFactor);
    }

    [Fact]
    public void A_plain_factor_is_refused_with_the_ways_out()
    {
        Check.Refused(() => Pair(Data).Compare(), "\"mean\" in \"a\"", "\"sigma\" in every model");
        Check.Refused(
            () => Pair(Data).Compare(),
            "Shared = [\"sigma\"]",
            "Fractional",
            "Partial",
            "Intrinsic",
            "LikelihoodPrior"
        );
        Check.Refused(() => Pair(Data).Compare(new() { Shared = ["sigma"] }), "\"mean\" in \"a\"");
        Check.Refused(() => Pair(Data).Compare(new() { Shared = ["sigma", "mean"] }), "\"b\" has no such parameter");
        var flat = Model.Named("c").Parameter("sigma", Prior.Improper.Flat).LogLikelihood(_ => 0);
        Check.Refused(
            () => new[] { Pair(Data)[1], flat }.Compare(new() { Shared = ["sigma"] }),
            "Improper.Reciprocal",
            "Improper.Flat"
        );
    }

    [Fact]
    public void A_shared_prior_cancels_as_in_the_JZS_t_test()
    {
        var effect = Model
            .Named("a")
            .Parameter("sigma", Prior.Improper.Reciprocal)
            .Parameter("delta", Prior.Cauchy(0, Sqrt(0.5)))
            .LogLikelihood(p => LogDensity.Normal(Gains, p["delta"] * p["sigma"], p["sigma"]));
        Reliable(Log(17.25888), new[] { effect, Pair(Gains)[1] }.Compare(new() { Shared = ["sigma"] }));
    }

    // A flat prior on a mean in other units is the same prior times a constant.
    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void Trained_factors_match_their_closed_forms_in_any_units(double unit)
    {
        ModelComparison By(BayesFactor kind) => Pair(Data, unit).Compare(new() { BayesFactor = kind });
        Reliable(Factor(Data) - Factor(Data, 0.6), By(new BayesFactor.Fractional(0.6)));
        Reliable(Factor(Data) - Factor(Data[..2]), By(new BayesFactor.Partial()));
        Reliable(Factor(Data, 2) - Factor(Data), By(new BayesFactor.LikelihoodPrior()));
        Reliable(Factor(Data) - Pairs(Data).Average(), By(new BayesFactor.Intrinsic()));
    }

    [Fact]
    public void The_arithmetic_mean_has_the_larger_model_above_the_ratio_in_either_order() =>
        Reliable(
            Factor(Data) + Log(Pairs(Data).Average(factor => Exp(-factor))),
            new[] { Pair(Data)[1], Pair(Data)[0] }.Compare(
                new() { BayesFactor = new BayesFactor.Intrinsic { Arithmetic = true } }
            )
        );

    [Fact]
    public void A_tie_is_no_training_set()
    {
        double[] tied = [1.3, 1.3, 0.4, 2.5];
        var comparison = Pair(tied).Compare(new() { BayesFactor = new BayesFactor.Intrinsic() });
        Reliable(Factor(tied) - Pairs(tied).Where(double.IsFinite).Average(), comparison);
        Assert.Contains("all 5 proper training sets of 2", comparison.Findings[0].Message);
    }

    [Fact]
    public void Too_small_a_fraction_fails_and_says_why()
    {
        var comparison = Pair(Data).Compare(new() { BayesFactor = new BayesFactor.Fractional(0.1) });
        Assert.Equal(Verdict.Failed, comparison.Verdict);
        Assert.Contains("Raise BayesFactor.Fractional.Fraction", comparison.Findings[0].Message);
        Assert.All(comparison.Models, model => Assert.Null(model.LogBayesFactor));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_error_from_sampling_training_sets_matches_the_spread_over_seeds(bool arithmetic)
    {
        Model[] models = [FiniteModel.Of("a", 5), FiniteModel.Of("b", 5)];
        var kind = new BayesFactor.Intrinsic { TrainingSize = 3, Arithmetic = arithmetic };
        var exact = FiniteModel.Compare(models, kind).LogBayesFactor("a", "b");
        var sampled = Enumerable
            .Range(0, 400)
            .Select(seed =>
                FiniteModel.Compare(models, kind with { MaxTrainingSets = 15 }, seed: seed).LogBayesFactor("a", "b")
            )
            .ToArray();
        Assert.Equal(0, exact.StandardError);

        // The ratio of two root mean squares over 400 runs has a standard error of about 1/√800.
        Check.WithinErrors(
            1,
            Sqrt(
                sampled.Average(run => Pow(run.LogValue - exact.LogValue, 2))
                    / sampled.Average(run => Pow(run.StandardError!.Value, 2))
            ),
            1 / Sqrt(800)
        );
    }

    [Fact]
    public void What_a_kind_needs_is_checked_before_any_call()
    {
        var total = Model
            .Named("total")
            .Parameter("mean", Prior.Improper.Flat)
            .LogLikelihood(_ => throw new InvalidOperationException());
        void Refused(BayesFactor kind, Model[] models, params string[] parts) =>
            Check.Refused(() => models.Compare(new() { BayesFactor = kind }), parts);
        Refused(new BayesFactor.Intrinsic(), [total, total], ".LogLikelihood(count,", "Fractional");
        Refused(new BayesFactor.Fractional(), [total, total], "Fractional.Fraction");
        Refused(new BayesFactor.Fractional(1), [total, total], "below 1");
        Refused(new BayesFactor.Partial([0, 5]), Pair(Data), "5 observations", "1, 6");
        Refused(new BayesFactor.Partial(), [Pair(Data)[0], Pair(Gains)[1]], "has 5", "has 10");
    }

    public static TheoryData<string> ImproperPosteriors =>
        ["unused", "levels off", "hierarchy", "sum", "one observation", "tie", "separation"];

    [Theory]
    [MemberData(nameof(ImproperPosteriors))]
    public void An_improper_posterior_gets_no_number(string kind)
    {
        var flat = Model.Named(kind).Parameter("a", Prior.Improper.Flat);
        var model = kind switch
        {
            "unused" => flat.LogLikelihood(_ => -1),
            "levels off" => flat.LogLikelihood(p => Log(1e-20 + Exp(-p[0] * p[0]))),
            "hierarchy" => flat.Parameter("tau", Prior.Improper.Reciprocal)
                .LogLikelihood(p => LogDensity.Normal(Data, p[0], Sqrt(0.04 + p[1] * p[1]))),
            "sum" => flat.Parameter("b", Prior.Improper.Flat)
                .LogLikelihood(p => LogDensity.Normal(Data, p[0] + 3 * p[1], 1)),
            "one observation" => Pair([1.5])[0],
            "tie" => Pair([1.5, 1.5])[0],
            _ => flat.Parameter("b", Prior.Improper.Flat)
                .LogLikelihood(4, (p, i) => LogDensity.BernoulliLogit(i / 2, p[0] + p[1] * i)),
        };
        var result = model.Estimate();
        Assert.Null(result.LogEvidence);
        Assert.Contains(result.Findings, finding => finding.Code == "improper-posterior");
    }

    [Fact]
    public void A_long_thin_posterior_is_not_taken_for_a_ridge()
    {
        var line = Model
            .Named("line")
            .Parameter("b", 2, Prior.Improper.Flat)
            .LogLikelihood(5, (p, i) => LogDensity.Normal(Data[i], p[0] + p[1] * (1e6 + i), 1));
        var target = new Target(line);
        Assert.Null(
            ImproperPosterior.Probe(target, target.Evaluate(target.FromValues(new(2, [1.2, 0]))), long.MaxValue)
        );
    }

    private static Model[] Pair(double[] data, double unit = 1) =>
        [
            Model
                .Named("a")
                .Parameter("mean", Prior.Improper.Flat)
                .Parameter("sigma", Prior.Improper.Reciprocal)
                .LogLikelihood(data.Length, (p, i) => LogDensity.Normal(data[i], unit * p["mean"], p["sigma"])),
            Model
                .Named("b")
                .Parameter("sigma", Prior.Improper.Reciprocal)
                .LogLikelihood(data.Length, (p, i) => LogDensity.Normal(data[i], 0, p["sigma"])),
        ];

    private static double LogEvidence(double[] data, bool isFree, double power = 1)
    {
        double count = power * data.Length,
            mean = isFree ? data.Average() : 0,
            half = (count - (isFree ? 1 : 0)) / 2;
        return SpecialFunctions.GammaLn(half)
            - half * Log(PI * power * data.Sum(value => Pow(value - mean, 2)))
            - Log(2)
            - (isFree ? 0.5 * Log(count) : 0);
    }

    private static double Factor(double[] data, double power = 1) =>
        LogEvidence(data, true, power) - LogEvidence(data, false, power);

    private static IEnumerable<double> Pairs(double[] data) =>
        data.SelectMany((first, i) => data.Take(i).Select(second => Factor([first, second])));

    private static void Reliable(double truth, ModelComparison comparison)
    {
        Assert.True(comparison.Verdict == Verdict.Reliable, ComparisonText.Of(comparison));
        Check.WithinErrors(truth, comparison.LogBayesFactor("a", "b"));
    }
}
