using FsCheck.Xunit;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Peer = MathNet.Numerics.Distributions;

namespace Evidence.Tests;

/// <summary>The terms for regressions, censored data, mixtures and known covariances.</summary>
[Properties(Replay = "(2026,1221)", MaxTest = 50)]
public class LikelihoodTermTests
{
    private static readonly CovarianceMatrix Known = CovarianceMatrix.Of(3, (i, j) => Pow(0.6, Abs(i - j)));

    private static readonly Dictionary<string, Func<Point, double>> Traced = new()
    {
        ["BinomialLogit"] = p => LogDensity.BinomialLogit([0, 3, 7], [4, 7, 7], p.Vector("x")),
        ["PoissonLog"] = p => LogDensity.PoissonLog([0, 3, 200], p.Vector("x")),
        ["BernoulliProbit"] = p => LogDensity.BernoulliProbit([0, 1, 1], p.Vector("x")),
        ["Categorical"] = p => LogDensity.Categorical(1, [1 / (1 + Exp(p[0])), 1 / (1 + Exp(-p[0]))]),
        ["CategoricalLogit"] = p => LogDensity.CategoricalLogit(2, p.Vector("x")),
        ["OrderedLogit"] = p =>
            Enumerable.Range(0, 3).Sum(k => (1 + k) * LogDensity.OrderedLogit(k, p[0], [p[1], p[1] + Exp(p[2])])),
        ["Normal tails"] = p =>
            LogDensity.Above(30, Prior.Normal(p[0], Exp(p[1]))) + LogDensity.Between(-1, 0.5, Prior.Normal(p[2], 1)),
        ["Lifetimes"] = p =>
            LogDensity.Above(2, Prior.Weibull(Exp(p[0]), Exp(p[1])))
            + LogDensity.AtMost(2, Prior.Exponential(Exp(p[2])))
            + LogDensity.Between(0, 2, Prior.LogNormal(p[0], Exp(p[1])))
            + LogDensity.Between(1, double.PositiveInfinity, Prior.Gamma(Exp(p[0]), Exp(p[2]))),
        ["Other tails"] = p =>
            LogDensity.Above(2, Prior.Poisson(Exp(p[0])))
            + LogDensity.AtMost(p[1], Prior.StudentT(3, p[2], 1))
            + LogDensity.Above(1, Prior.Normal(p[0], 1).Truncated(0)),
        ["NormalMixture"] = p =>
            LogDensity.NormalMixture([0.3, 2, -1], [0.3, 0.7], [p[0], p[1]], [1, Exp(p[2])])
            + LogDensity.NormalMixture(0.3, [0.3, 0.7], [p[0], p[1]], [1, 2]),
        ["Known covariance"] = p =>
            LogDensity.MultivariateNormal([1, 2, 0], p.Vector("x"), Known)
            + LogDensity.MultivariateNormal([1, 2, 0], p.Vector("x"), Known, p[0], Exp(p[1])),
        ["Covariance of parameters"] = p =>
        {
            var covariance = CovarianceMatrix.Of([Exp(p[0]), 2], [Tanh(p[1])]);
            var kernel = CovarianceMatrix.Of(2, (i, j) => Exp(-Abs(i - j) * Exp(p[2])));
            return LogDensity.MultivariateNormal([1, 2], [p[2], 0], covariance)
                + LogDensity.MultivariateNormal([1, 2], [0, 0], kernel, p[0], 0.5);
        },
        ["Scratch space"] = p =>
        {
            Span<double> small = stackalloc double[2];
            var large = new double[2];
            (small[0], large[1]) = (p[0], p[1] * p[2]);
            return LogDensity.Normal(small, large, 1);
        },
    };

    public static TheoryData<string> Names => [.. Traced.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_term_has_its_gradient(string name) => Slopes.Match(Slopes.Of(Traced[name]), 1e-4);

    [Property]
    public void Terms_on_a_link_scale_are_the_plain_ones(int seed, byte count)
    {
        var x = new RandomKey(seed).Normals(3);
        Check.Close(
            Peer.Binomial.PMFLn(SpecialFunctions.Logistic(x[0]), 255, count),
            LogDensity.BinomialLogit(count, 255, x[0])
        );
        Check.Close(Peer.Poisson.PMFLn(Exp(x[0]), count), LogDensity.PoissonLog(count, x[0]));
        Check.Close(
            Peer.Bernoulli.PMFLn(Peer.Normal.CDF(0, 1, x[0]), count % 2),
            LogDensity.BernoulliProbit(count % 2, x[0])
        );
        double[] shares = [.. x.Select(value => Exp(value) / x.Sum(Exp))];
        Check.Close(Log(shares[count % 3]), LogDensity.CategoricalLogit(count % 3, x));
        Check.Close(Log(shares[count % 3]), LogDensity.Categorical(count % 3, shares));
        double[] below = [0, .. x.Order().Select(cut => SpecialFunctions.Logistic(cut - 0.4)), 1];
        Check.Close(
            Log(below[count % 4 + 1] - below[count % 4]),
            LogDensity.OrderedLogit(count % 4, 0.4, [.. x.Order()])
        );
    }

    [Fact]
    public void A_negative_probability_is_refused_though_its_category_was_not_observed()
    {
        var shares = Model
            .Named("shares")
            .Parameter("p", 2, Prior.Uniform(0, 1))
            .LogLikelihood(2, (p, i) => LogDensity.Categorical(i, [p[0], p[1], 1 - p[0] - p[1]]));
        Check.Refused(() => shares.Estimate(), "probabilities[2]", "from 0 to 1");
        var ratings = Model
            .Named("ratings")
            .Parameter("cut", 2, Prior.Normal(0, 3))
            .LogLikelihood(2, (p, i) => LogDensity.OrderedLogit(2 * i, 0, p.Vector("cut")));
        Check.Refused(() => ratings.Estimate(), "do not rise");
        Assert.Equal(double.NegativeInfinity, LogDensity.Dirichlet([1.2, -0.2], [2, 2]));
    }

    [Fact]
    public void Extreme_predictors_keep_their_digits_and_bad_data_are_told_apart()
    {
        Check.Close(-1600 + Log(10), LogDensity.BinomialLogit(3, 5, 800));
        Check.Close(-2400 - Log(6), LogDensity.PoissonLog(3, -800));
        Check.Close(-799 + Log(1 - Exp(-1)), LogDensity.OrderedLogit(1, 800, [0, 1]));
        Check.Close(-804.6084420137538, LogDensity.BernoulliProbit(0, 40));
        Check.Close(-1e6, LogDensity.Above(1000, Prior.Weibull(2, 1)), 1e-9);
        Assert.Equal(double.NegativeInfinity, LogDensity.OrderedLogit(3, 0, [0, 1]));
        Assert.Equal(double.NegativeInfinity, LogDensity.AtMost(-1, Prior.Gamma(2, 1)));
        Assert.Equal(double.NaN, LogDensity.OrderedLogit(1, 0, [1, 0]));
        Assert.Equal(double.NaN, LogDensity.Categorical(double.NaN, [1]));
        Assert.Equal(double.NaN, LogDensity.Above(double.NaN, Prior.Poisson(1)));
        Assert.Equal(double.NaN, LogDensity.NormalMixture(double.NaN, [1], [0], [1]));
        Assert.Equal(double.NaN, LogDensity.NormalMixture(0, [1], [0], [-1]));
        Check.Refused(() => LogDensity.Above(0, Prior.Improper.Flat), "improper");
    }

    [Property]
    public void Tails_are_those_of_the_distribution_function(int seed)
    {
        var x = Array.ConvertAll(new RandomKey(seed).Uniforms(4), uniform => 0.5 + 2 * uniform);
        (Prior, Func<double, double>)[] laws =
        [
            (Prior.Normal(x[0], x[1]), value => Peer.Normal.CDF(x[0], x[1], value)),
            (Prior.Weibull(x[0], x[1]), value => Peer.Weibull.CDF(x[0], x[1], value)),
            (Prior.Gamma(x[0], x[1]), value => Peer.Gamma.CDF(x[0], x[1], value)),
            (Prior.Rayleigh(x[0]), value => Peer.Rayleigh.CDF(x[0], value)),
            (Prior.Laplace(x[0], x[1]), value => Peer.Laplace.CDF(x[0], x[1], value)),
            (Prior.PowerLaw(-1 - x[0], 0.1, double.PositiveInfinity), value => Peer.Pareto.CDF(0.1, x[0], value)),
            (Prior.ModifiedJeffreys(x[0], 9), value => Log(1 + value / x[0]) / Log(1 + 9 / x[0])),
            (Prior.Poisson(x[0]), value => Peer.Poisson.CDF(x[0], Floor(value))),
        ];
        foreach (var (law, below) in laws)
        {
            Check.Close(below(x[2]), Exp(LogDensity.AtMost(x[2], law)), 1e-9);
            Check.Close(1 - below(x[2]), Exp(LogDensity.Above(x[2], law)), 1e-9);
            Check.Close(below(x[2] + x[3]) - below(x[2]), Exp(LogDensity.Between(x[2], x[2] + x[3], law)), 1e-9);
        }
    }

    [Property]
    public void A_mixture_is_the_sum_of_its_parts(int seed, byte count)
    {
        var values = new RandomKey(seed).Normals(count % 20);
        Check.Close(
            values.Sum(x => Log(0.2 * Peer.Normal.PDF(1, 0.1, x) + 0.8 * Peer.Normal.PDF(-1, 2, x))),
            LogDensity.NormalMixture(values, [0.2, 0, 0.8], [1, 0, -1], [0.1, 1, 2])
        );
    }

    [Property]
    public void A_kept_covariance_gives_the_normal_density(int seed, byte count)
    {
        var size = 1 + count % 19;
        var key = new RandomKey(seed);
        var root = CreateMatrix.Dense(size, size + 2, key.Split(0).Normals(size * (size + 2)));
        var (matrix, values, mean) = (root * root.Transpose(), key.Split(1).Normals(size), key.Split(2).Normals(size));
        var residual = CreateVector.Dense(values) - CreateVector.Dense(mean);
        double Density(Matrix<double> of) =>
            -0.5 * (residual * of.Solve(residual) + Log(of.Determinant()) + size * Log(Tau));
        var covariance = CovarianceMatrix.Of(matrix.ToArray());
        Check.Close(Density(matrix), LogDensity.MultivariateNormal(values, mean, covariance), 1e-8);
        Check.Close(
            Density(4 * matrix + CreateMatrix.DenseDiagonal(size, 0.09)),
            LogDensity.MultivariateNormal(values, mean, covariance, 2, 0.3),
            1e-8
        );
    }

    [Theory]
    [InlineData(1e-100)]
    [InlineData(0.01)]
    [InlineData(30)]
    [InlineData(1e100)]
    public void A_determinant_too_large_or_small_for_a_double_has_its_logarithm(double scale)
    {
        var (values, mean) = (Arrays.Filled(300, scale), new double[300]);
        var identity = CovarianceMatrix.Of(300, (i, j) => i == j ? 1 : 0);
        Check.Close(
            LogDensity.Normal(values, mean, 5 * scale),
            LogDensity.MultivariateNormal(values, mean, identity, 3 * scale, 4 * scale),
            1e-8
        );
    }

    [Fact]
    public void A_matrix_that_is_no_covariance_is_refused()
    {
        var singular = CovarianceMatrix.Of(2, (_, _) => 1);
        Check.Close(-Log(Tau) - 0.5 * Log(3), LogDensity.MultivariateNormal([0, 0], [0, 0], singular, 1, 1));
        Check.Refused(() => LogDensity.MultivariateNormal([0, 0], [0, 0], singular), "positive definite");
        Check.Refused(() => LogDensity.MultivariateNormal([0], [0], singular), "2 by 2");
        Check.Refused(
            () => LogDensity.MultivariateNormal([0, 0], [0, 0], CovarianceMatrix.Of([1, 1], [2]), 1, 1),
            "negative"
        );
        Check.Refused(() => CovarianceMatrix.Of(2, (i, _) => 1 + i), "symmetric");
    }
}
