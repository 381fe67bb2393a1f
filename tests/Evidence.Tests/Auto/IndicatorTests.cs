namespace Evidence.Tests;

/// <summary>Models that choose among many subsets, whose Z is a sum that can be written out.</summary>
public class IndicatorTests
{
    private static readonly EstimateOptions Serial = new() { Threads = 1 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Dozens_of_coupled_indicators_take_few_calls(bool hasUnknownShare)
    {
        // Of each pair, one is wanted and not both, as with two predictors that say the same.
        const int Pairs = 12;
        const double Gain = 3;
        var top = Model.Named("pairs").Parameter("share", Prior.Uniform(0, 1));
        var model = (
            hasUnknownShare
                ? top.Parameter("on", 2 * Pairs, p => Prior.Bernoulli(p["share"]))
                : top.Parameter("on", 2 * Pairs, Prior.Bernoulli(0.3))
        ).LogLikelihood(Pairs, (p, i) => p[1 + 2 * i] != p[2 + 2 * i] ? Gain : 0);
        static double Given(double share) => Pairs * Log(1 + 2 * share * (1 - share) * (Exp(Gain) - 1));
        var truth = hasUnknownShare
            ? LogSpace.Mean([.. Enumerable.Range(0, 1000).Select(i => Given((i + 0.5) / 1000))])
            : Given(0.3);

        var result = model.Estimate(Serial with { Method = Known.Sampling });

        Check.Reliable(truth, result);
        Assert.InRange(result.Evaluations, 1, 300_000);
    }

    [Fact]
    public void Slopes_with_spike_and_slab_priors_are_integrated_out_given_their_components()
    {
        const int Slopes = 8,
            Rows = 12;
        const double Spike = 0.02,
            Noise = 0.5;
        var x = new RandomKey(1).NormalPoints(Rows, Slopes);
        double[] y = [.. new RandomKey(2).Normals(Rows).Select((e, i) => x[i][0] - x[i][3] + Noise * e)];
        var design = x.Values;
        var model = Model
            .Named("sparse")
            .Parameter("slope", Slopes, Prior.Mixture((0.8, Prior.Normal(0, Spike)), (0.2, Prior.Normal(0.1, 1))))
            .LogLikelihood(Rows, (p, i) =>
            {
                var mean = 0.0;
                for (var j = 0; j < Slopes; j++)
                    mean += p[j] * design[i * Slopes + j];
                return LogDensity.Normal(y[i], mean, Noise);
            });
        double Term(int subset, double shift)
        {
            var slabs = Arrays.Where(Slopes, j => (subset >> j & 1) == 1);
            var covariance = CovarianceMatrix.Of(Rows, (a, b) =>
                Enumerable.Range(0, Slopes).Sum(j => x[a][j] * x[b][j] * (slabs.Contains(j) ? 1 : Spike * Spike))
                + (a == b ? Noise * Noise : 0)
            );
            double[] mean = [.. Enumerable.Range(0, Rows).Select(i => shift * x[i][0] + slabs.Sum(j => 0.1 * x[i][j]))];
            return slabs.Length * Log(0.2)
                + (Slopes - slabs.Length) * Log(0.8)
                + LogDensity.MultivariateNormal(y, mean, covariance);
        }

        double[] terms = [.. Enumerable.Range(0, 1 << Slopes).Select(subset => Term(subset, 0))];
        // Given a subset, the first slope's mean is its prior's, plus its variance times ∂ ln Z/∂ mean.
        double FirstSlope(int subset) =>
            (subset % 2 == 1 ? 0.1 : 0)
            + (subset % 2 == 1 ? 1 : Spike * Spike) * (Term(subset, 1e-4) - Term(subset, -1e-4)) / 2e-4;

        var result = model.Estimate(Serial);

        Check.Reliable(LogSpace.Sum(terms), result);
        Assert.Equal(["slope"], result.Integrated);
        var first = result.Posterior!.Summary[0];
        Check.WithinErrors(
            LogSpace.Normalize(terms).Select((share, subset) => share * FirstSlope(subset)).Sum(),
            first.Mean,
            first.StandardDeviation * Sqrt(result.Posterior.Weights.Sum(weight => weight * weight))
        );
    }
}
