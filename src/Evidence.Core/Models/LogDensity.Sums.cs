using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence;

public static partial class LogDensity
{
    /// <summary>Independent normal values with one mean and sd.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Normal(ReadOnlySpan<double> values, double mean, double sd)
    {
        Vector<double> squares = default;
        int i = 0;
        for (; i + Simd.Width <= values.Length; i += Simd.Width)
        {
            Vector<double> residual = (Simd.Load(values, i) - new Vector<double>(mean)) * (1 / sd);
            squares += residual * residual;
        }
        double total = -0.5 * Vector.Sum(squares) - values.Length * (Math.Log(sd) + StandardNormal.LogConstant);
        for (; i < values.Length; i++)
            total -= 0.5 * ((values[i] - mean) / sd) * ((values[i] - mean) / sd);
        return total;
    }

    /// <summary>Independent normal values, each with its own mean.</summary>
    public static double Normal(ReadOnlySpan<double> values, ReadOnlySpan<double> means, double sd)
    {
        RequireSameLength(values, means);
        return -0.5 * (Simd.SquaredDistance(values, means) / sd / sd)
            - values.Length * (Math.Log(sd) + StandardNormal.LogConstant);
    }

    /// <summary>Independent normal values, each with its own mean and sd.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Normal(ReadOnlySpan<double> values, ReadOnlySpan<double> means, ReadOnlySpan<double> sds)
    {
        RequireSameLength(values, means);
        RequireSameLength(values, sds);
        Vector<double> terms = default;
        int i = 0;
        for (; i + Simd.Width <= values.Length; i += Simd.Width)
        {
            Vector<double> sd = Simd.Load(sds, i),
                residual = (Simd.Load(values, i) - Simd.Load(means, i)) / sd;
            terms -= 0.5 * residual * residual + Vector.Log(sd);
        }
        double total = Vector.Sum(terms) - i * StandardNormal.LogConstant;
        for (; i < values.Length; i++)
            total += Normal(values[i], means[i], sds[i]);
        return total;
    }

    /// <summary>Independent normal values with one mean, each with its own sd.</summary>
    public static double Normal(ReadOnlySpan<double> values, double mean, ReadOnlySpan<double> sds) =>
        Sum(values, sds, mean, static (value, sd, mean) => Normal(value, mean, sd));

    /// <summary>Independent log-normal values.</summary>
    public static double LogNormal(ReadOnlySpan<double> values, double mu, double sigma) =>
        Sum(values, mu, sigma, LogNormal);

    /// <summary>Independent Cauchy values.</summary>
    public static double Cauchy(ReadOnlySpan<double> values, double location, double scale) =>
        Sum(values, location, scale, Cauchy);

    /// <summary>Independent Laplace values.</summary>
    public static double Laplace(ReadOnlySpan<double> values, double location, double scale) =>
        Sum(values, location, scale, Laplace);

    /// <summary>Independent exponential values.</summary>
    public static double Exponential(ReadOnlySpan<double> values, double rate) =>
        Sum(values, rate, 0, static (value, rate, _) => Exponential(value, rate));

    /// <summary>Independent gamma values.</summary>
    public static double Gamma(ReadOnlySpan<double> values, double shape, double rate) =>
        Sum(values, shape, rate, Gamma);

    /// <summary>Independent Weibull values.</summary>
    public static double Weibull(ReadOnlySpan<double> values, double shape, double scale) =>
        Sum(values, shape, scale, Weibull);

    /// <summary>Independent beta values.</summary>
    public static double Beta(ReadOnlySpan<double> values, double a, double b) => Sum(values, a, b, Beta);

    /// <summary>Independent outcomes of 0 or 1 with one probability.</summary>
    public static double Bernoulli(ReadOnlySpan<double> outcomes, double probability) =>
        Sum(outcomes, probability, 0, static (outcome, probability, _) => Bernoulli(outcome, probability));

    /// <summary>Independent outcomes of 0 or 1, each with its own probability.</summary>
    public static double Bernoulli(ReadOnlySpan<double> outcomes, ReadOnlySpan<double> probabilities) =>
        Sum(outcomes, probabilities, 0, static (outcome, probability, _) => Bernoulli(outcome, probability));

    /// <summary>Independent counts of successes, each in its own number of trials, with one probability.</summary>
    public static double Binomial(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, double probability) =>
        Sum(successes, trials, probability, Binomial);

    /// <summary>Independent Student t values with one location.</summary>
    public static double StudentT(ReadOnlySpan<double> values, double freedom, double location, double scale) =>
        values.Length * StudentTConstant(freedom, scale)
        - 0.5
            * (freedom + 1)
            * Sum(values, location, scale * Math.Sqrt(freedom), static (value, location, width) =>
                LogOnePlusSquare((value - location) / width)
            );

    /// <summary>Independent Student t values, each with its own location.</summary>
    public static double StudentT(
        ReadOnlySpan<double> values,
        double freedom,
        ReadOnlySpan<double> locations,
        double scale
    )
    {
        RequireSameLength(values, locations);
        double total = 0,
            width = scale * Math.Sqrt(freedom);
        for (int i = 0; i < values.Length; i++)
            total += LogOnePlusSquare((values[i] - locations[i]) / width);
        return values.Length * StudentTConstant(freedom, scale) - 0.5 * (freedom + 1) * total;
    }

    /// <summary>Independent outcomes of 0 or 1, each with its own log odds.</summary>
    [MethodImpl(Simd.Hot)]
    public static double BernoulliLogit(ReadOnlySpan<double> outcomes, ReadOnlySpan<double> logOdds)
    {
        RequireSameLength(outcomes, logOdds);
        Vector<double> terms = default,
            one = Vector<double>.One;
        int i = 0;
        for (; i + Simd.Width <= outcomes.Length; i += Simd.Width)
        {
            Vector<double> outcome = Simd.Load(outcomes, i),
                against = (one - 2 * outcome) * Simd.Load(logOdds, i);
            if (outcome * (one - outcome) != Vector<double>.Zero)
                break;
            terms -= Vector.Max(against, Vector<double>.Zero) + Vector.Log(one + Simd.Exp(-Vector.Abs(against)));
        }
        double total = Vector.Sum(terms);
        for (; i < outcomes.Length; i++)
            total += BernoulliLogit(outcomes[i], logOdds[i]);
        return total;
    }

    /// <summary>Independent Poisson counts with one mean.</summary>
    public static double Poisson(ReadOnlySpan<double> counts, double mean) =>
        Sum(counts, mean, 0, static (count, mean, _) => Poisson(count, mean));

    /// <summary>Independent Poisson counts, each with its own mean.</summary>
    public static double Poisson(ReadOnlySpan<double> counts, ReadOnlySpan<double> means) =>
        Sum(counts, means, 0, static (count, mean, _) => Poisson(count, mean));

    private static double Sum(
        ReadOnlySpan<double> values,
        double first,
        double second,
        Func<double, double, double, double> term
    )
    {
        double total = 0;
        foreach (double value in values)
            total += term(value, first, second);
        return total;
    }

    private static double Sum(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> own,
        double shared,
        Func<double, double, double, double> term,
        [CallerArgumentExpression(nameof(own))] string name = "",
        [CallerMemberName] string caller = ""
    )
    {
        RequireSameLength(values, own, name, caller);
        double total = 0;
        for (int i = 0; i < values.Length; i++)
            total += term(values[i], own[i], shared);
        return total;
    }
}
