using Evidence.Estimators;

namespace Evidence.Tests.Latent;

/// <summary>
/// Random small models with guards, branches, kinks, jumps and labels, whose data are so weak that draws of the prior
/// give ln Z. Whatever is integrated out, the default method must agree.
/// </summary>
public class GeneratedModelTests
{
    private const int Models = 150;

    private static readonly Prior[] Outer =
    [
        Prior.HalfNormal(1),
        Prior.Uniform(-1, 2),
        Prior.Normal(0, 1),
        Prior.Bernoulli(0.4),
        Prior.LogNormal(0, 0.4),
        Prior.DiscreteUniform(-1, 2),
    ];

    private static readonly Func<Point, Prior>[] Latent =
    [
        _ => Prior.Normal(0, 1),
        p => Prior.Normal(0, 0.3 + Abs(p[0])),
        p => Prior.StudentT(5, p[0], 1),
        p => Prior.Gamma(2 + Abs(p[0]), 2),
        p => Prior.Poisson(0.5 + Tanh(Abs(p[0]))),
        p => Prior.Categorical(0.3, 0.1 + Abs(p[0]), 0.4),
    ];

    [Fact]
    [Trait("Category", "Slow")]
    public void The_default_method_agrees_with_draws_of_the_prior()
    {
        EstimateOptions options = new() { Threads = 1 },
            naive = options with { Method = new Naive(), Tolerance = 0.01, MaxEvaluations = 200_000 };
        List<double> squares = [];
        var integrated = 0;
        foreach (var seed in Enumerable.Range(1, Models))
        {
            var model = new Generator(new(seed)).Model();
            var truth = model.Estimate(naive with { Seed = seed });
            if (truth is not { Verdict: Verdict.Reliable, StandardError: > 0 })
                continue;

            var result = model.Estimate(options with { Seed = seed });

            Assert.True(result.Verdict == Verdict.Reliable, $"Model {seed}: {result}");
            var error = double.Hypot(result.StandardError!.Value, truth.StandardError.Value);
            Check.WithinErrors(truth.LogEvidence!.Value, result.LogEvidence!.Value, error);
            squares.Add(Pow((result.LogEvidence.Value - truth.LogEvidence.Value) / error, 2));
            integrated += Min(result.Integrated.Count, 1);
        }
        Assert.InRange(integrated, Models / 4, Models);
        Check.WithinErrors(squares.Count, squares.Sum(), Sqrt(2 * squares.Count));
    }

    private sealed class Generator(Random random)
    {
        private readonly int outer = random.Next(1, 3),
            latent = random.Next(3, 7);

        public Model Model()
        {
            var model = Enumerable
                .Range(0, outer)
                .Aggregate(Evidence.Model.Named("generated"), (sofar, i) => sofar.Parameter($"h{i}", Pick(Outer)));
            var terms = Enumerable.Range(0, latent + 2).Select(i => Term(i % latent, random.Next(3))).ToArray();
            return model.Parameter("u", latent, Pick(Latent)).LogLikelihood(terms.Length, (p, i) => terms[i](p));
        }

        private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        private double Number() => 2 * random.NextDouble() - 1;

        private Func<Point, double> Coefficient()
        {
            var (place, k) = (random.Next(outer), Number());
            return Pick<Func<Point, double>>(_ => k, p => k * p[place], p => Tanh(p[place]), p => Floor(p[place]));
        }

        private Func<Point, double> Predictor(int group)
        {
            var (slope, offset) = (Coefficient(), Coefficient());
            var (own, other, k) = (outer + group, outer + random.Next(latent), Number());
            return Pick<Func<Point, double>>(
                p => k * p[own] + offset(p),
                p => slope(p) * p[own] + offset(p),
                p => slope(p) * p[own] + k * p[other],
                p => Max(p[own], k) + offset(p)
            );
        }

        private Func<Point, double> Term(int group, int depth)
        {
            var (mean, y) = (Predictor(group), 2 * Number());
            if (depth == 0)
                return Pick<Func<Point, double>>(
                    p => LogDensity.Normal(y, mean(p), 1.5),
                    p => LogDensity.PoissonLog(Floor(Abs(y)), 0.4 * mean(p)),
                    p => LogDensity.StudentT(y, 4, mean(p), 1.3),
                    p => LogDensity.Laplace(y, mean(p), 2),
                    p => mean(p) > -3 ? LogDensity.Normal(1, Log(mean(p) + 3), 0.8) : double.NegativeInfinity
                );
            var (first, second, test) = (Term(group, depth - 1), Term(group, depth - 1), Pick(mean, Coefficient()));
            return Pick<Func<Point, double>>(
                p => test(p) > -1.2 ? first(p) : double.NegativeInfinity,
                p => test(p) > 0.3 * y ? first(p) : second(p),
                p => LogDensity.LogSumExp(Log(0.3) + first(p), Log(0.7) + second(p))
            );
        }
    }
}
