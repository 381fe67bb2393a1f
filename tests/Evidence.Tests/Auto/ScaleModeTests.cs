using Evidence.Estimators;

namespace Evidence.Tests;

/// <summary>Hierarchies whose prior favours no spread between groups, while their data favour some.</summary>
public class ScaleModeTests
{
    private static readonly EstimateOptions Serial = new()
    {
        Threads = 1,
        Tolerance = 0.05,
        Method = Known.Sampling,
    };

    /// <summary>A usual default for a precision. Nearly all of it lies at standard deviations below 0.1.</summary>
    private static readonly Prior Precision = Prior.Gamma(1, 5e-5);

    [Theory]
    [InlineData(60, 4, 0.6, false)]
    [InlineData(60, 4, 0.75, true)]
    [InlineData(120, 2, 0.7, false)]
    public void Both_modes_of_a_variance_are_summed(int groups, int each, double spread, bool isNonCentredByHand)
    {
        var (model, logEvidence, smallModeLogEvidence) = RandomIntercepts(groups, each, spread, isNonCentredByHand);
        Assert.True(logEvidence - smallModeLogEvidence > 0.2, "The second mode must hold much of Z.");
        Check.Reliable(logEvidence, model.Estimate(Serial));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Category", "Slow")]
    public void Tempering_finds_the_second_mode_without_a_gradient(bool isNonCentredByHand)
    {
        // A discrete parameter that the likelihood ignores leaves Z as it is, but stands in the way of a gradient.
        var (model, logEvidence, smallModeLogEvidence) = RandomIntercepts(24, 4, 1.2, isNonCentredByHand, top =>
            top.Parameter("index", Prior.Bernoulli(0.5))
        );
        Assert.True(logEvidence - smallModeLogEvidence > 0.2, "The second mode must hold much of Z.");
        var result = model.Estimate(Serial);
        Assert.Equal(0, result.Gradients);
        Check.Reliable(logEvidence, result);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Tempering_finds_all_four_modes_of_two_variances()
    {
        // A second hierarchy with the same data squares Z. There are too few parameters for Hamiltonian chains.
        const int Groups = 7,
            Each = 8;
        const double Spread = 0.65;
        var y = Data(Groups, Each, Spread);
        double Second(Point p)
        {
            var total = 0.0;
            for (var group = 0; group < Groups; group++)
                total += LogDensity.Normal(y.AsSpan(group * Each, Each), p.Vector("v")[group], 1 / Sqrt(p["within2"]));
            return total;
        }
        var (model, logEvidence, smallModeLogEvidence) = RandomIntercepts(
            Groups,
            Each,
            Spread,
            isNonCentredByHand: false,
            top =>
                top.Parameter("between2", Precision)
                    .Parameter("within2", Precision)
                    .Parameter("v", Groups, p => Prior.Normal(0, 1 / Sqrt(p["between2"]))),
            Second
        );
        Assert.InRange(logEvidence - smallModeLogEvidence, 0.2, 3);
        Check.Reliable(2 * logEvidence, model.Estimate(Serial));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Each_mode_of_a_variance_keeps_both_modes_of_a_free_sign()
    {
        static double Signs(Point p) =>
            LogDensity.LogSumExp(LogDensity.Normal(p["t"], 1, 0.05), LogDensity.Normal(p["t"], -1, 0.05));
        var (model, logEvidence, _) = RandomIntercepts(
            60,
            4,
            0.6,
            isNonCentredByHand: false,
            top => top.Parameter("t", Prior.Normal(0, 1)),
            Signs
        );
        Check.Reliable(logEvidence + Log(2) + LogDensity.Normal(1, 0, Sqrt(1.0025)), model.Estimate(Serial));
    }

    [Fact]
    public void Importance_sampling_takes_a_reference_for_each_mode()
    {
        var (model, logEvidence, _) = RandomIntercepts(60, 4, 0.6, isNonCentredByHand: false);

        Check.Reliable(logEvidence, model.Estimate(Serial with { Method = new Importance() }));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_run_that_is_stopped_between_the_modes_is_not_reliable()
    {
        var model = RandomIntercepts(60, 4, 0.6, isNonCentredByHand: false).Model;
        var whole = model.Estimate(Serial);
        var result = model.Estimate(Serial with { MaxEvaluations = (whole.Evaluations + whole.Gradients) / 2 });
        Assert.Equal(Verdict.Suspect, result.Verdict);
    }

    private static double[] Data(int groups, int each, double spread)
    {
        var effects = new RandomKey(groups).Normals(groups);
        return [.. new RandomKey(each).Normals(groups * each).Select((e, i) => e + spread * effects[i / each])];
    }

    /// <summary>
    /// Given both precisions, the group means and the sums of squares within groups are independent, which leaves a
    /// quadrature in two dimensions. The last value is the part of ln Z at standard deviations below 0.1.
    /// </summary>
    private static (Model Model, double LogEvidence, double SmallModeLogEvidence) RandomIntercepts(
        int groups,
        int each,
        double spread,
        bool isNonCentredByHand,
        Func<Model, Model>? declareMore = null,
        Func<Point, double>? extraTerm = null
    )
    {
        var y = Data(groups, each, spread);
        var top = Model.Named("intercepts").Parameter("between", Precision).Parameter("within", Precision);
        var priors = isNonCentredByHand
            ? top.Parameter("u", groups, Prior.Normal(0, 1))
            : top.Parameter("u", groups, p => Prior.Normal(0, 1 / Sqrt(p["between"])));
        double Term(Point p, int i) =>
            LogDensity.Normal(y[i], p[2 + i / each] / (isNonCentredByHand ? Sqrt(p[0]) : 1), 1 / Sqrt(p[1]));
        var model = (declareMore?.Invoke(priors) ?? priors).LogLikelihood(y.Length, (p, i) =>
            Term(p, i) + (i == 0 && extraTerm is not null ? extraTerm(p) : 0)
        );

        var betweenSquares = y.Chunk(each).Sum(group => each * Pow(group.Average(), 2));
        var withinSquares = y.Sum(value => value * value) - betweenSquares;
        double LogJoint(double logBetween, double logWithin)
        {
            var variance = each * Exp(-logBetween) + Exp(-logWithin);
            var ofMeans = groups * Log(variance) + betweenSquares / variance;
            var ofRest = withinSquares * Exp(logWithin) - (y.Length - groups) * logWithin;
            return LogPrior(logBetween) + LogPrior(logWithin) - (y.Length * Log(2 * PI) + ofMeans + ofRest) / 2;
        }
        static double LogPrior(double logPrecision) => Log(5e-5) + logPrecision - 5e-5 * Exp(logPrecision);

        const double Step = 0.025;
        static IEnumerable<double> Grid(double low, double high) =>
            Enumerable.Range(0, (int)((high - low) / Step)).Select(i => low + (i + 0.5) * Step);
        double Above(double low) =>
            LogSpace.Sum([.. Grid(low, 14).SelectMany(_ => Grid(-2, 2), LogJoint)]) + 2 * Log(Step);
        return (model, Above(-4), Above(Log(100)));
    }
}
