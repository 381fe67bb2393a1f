using System.Runtime.CompilerServices;
using static System.Math;
using static MathNet.Numerics.SpecialFunctions;

namespace Evidence;

/// <summary>
/// Likelihood terms as natural logarithms, with every constant kept. A value outside the support gives −∞. An
/// impossible argument, such as a negative sd, gives NaN, which stops a run. The forms that take spans return the sum.
/// </summary>
public static partial class LogDensity
{
    private const double Never = double.NegativeInfinity;

    /// <summary>Normal, given its standard deviation.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Normal(double value, double mean, double sd) =>
        StandardNormal.LogDensity((value - mean) / sd) - Log(sd);

    /// <summary>The size of a normal variable of mean zero.</summary>
    public static double HalfNormal(double value, double sd) => value < 0 ? Never : Log(2) + Normal(value, 0, sd);

    /// <summary>A value whose natural logarithm is Normal(mu, sigma).</summary>
    public static double LogNormal(double value, double mu, double sigma) =>
        value <= 0 ? Never : Normal(Log(value), mu, sigma) - Log(value);

    /// <summary>Student's t, shifted and scaled.</summary>
    public static double StudentT(double value, double freedom, double location, double scale) =>
        StudentTConstant(freedom, scale)
        - 0.5 * (freedom + 1) * LogOnePlusSquare((value - location) / (scale * Sqrt(freedom)));

    /// <summary>Cauchy.</summary>
    public static double Cauchy(double value, double location, double scale) =>
        -Log(PI * scale) - LogOnePlusSquare((value - location) / scale);

    /// <summary>Laplace, the double exponential.</summary>
    public static double Laplace(double value, double location, double scale) =>
        -Log(2 * scale) - Abs(value - location) / scale;

    /// <summary>Flat between two bounds.</summary>
    public static double Uniform(double value, double low, double high) =>
        double.IsNaN(value) || !(low < high) ? double.NaN
        : value < low || value > high ? Never
        : -Log(high - low);

    /// <summary>Exponential, of mean 1/rate.</summary>
    public static double Exponential(double value, double rate) => value < 0 ? Never : Log(rate) - rate * value;

    /// <summary>Gamma, of mean shape/rate.</summary>
    public static double Gamma(double value, double shape, double rate) =>
        value < 0 ? Never : shape * Log(rate) - LogGamma(shape) + TimesLog(shape - 1, value) - rate * value;

    /// <summary>The reciprocal of a Gamma(shape, rate: scale) variable.</summary>
    public static double InverseGamma(double value, double shape, double scale) =>
        value <= 0 ? Never : shape * Log(scale) - LogGamma(shape) - (shape + 1) * Log(value) - scale / value;

    /// <summary>Weibull.</summary>
    public static double Weibull(double value, double shape, double scale) =>
        value < 0 ? Never : Log(shape) - Log(scale) + TimesLog(shape - 1, value / scale) - Pow(value / scale, shape);

    /// <summary>Beta on (0, 1).</summary>
    public static double Beta(double value, double a, double b) =>
        value < 0 || value > 1
            ? Never
            : TimesLog(a - 1, value) + TimesLogRest(b - 1, value) + LogGamma(a + b) - LogGamma(a) - LogGamma(b);

    /// <summary>An outcome of 1 with the given probability, or else 0.</summary>
    public static double Bernoulli(double outcome, double probability) =>
        probability is >= 0 and <= 1
            ? outcome == 1
                ? Log(probability)
                : outcome == 0
                    ? LogSpace.LogOnePlus(-probability)
                    : Outside(outcome)
            : double.NaN;

    /// <summary>An outcome that is true with the given probability.</summary>
    public static double Bernoulli(bool outcome, double probability) => Bernoulli(outcome ? 1 : 0, probability);

    /// <summary>An outcome of 1 with the given log odds, or else 0.</summary>
    public static double BernoulliLogit(double outcome, double logOdds) =>
        outcome is 0 or 1 ? -LogSpace.Add(0, outcome == 1 ? -logOdds : logOdds) : Outside(outcome);

    /// <summary>Successes in independent trials, with the binomial coefficient.</summary>
    public static double Binomial(double successes, double trials, double probability) =>
        !IsCount(trials) || probability is not (>= 0 and <= 1) ? double.NaN
        : !IsCount(successes) || successes > trials ? Outside(successes)
        : LogChoose(trials, successes)
            + TimesLog(successes, probability)
            + TimesLogRest(trials - successes, probability);

    /// <summary>A Poisson count.</summary>
    public static double Poisson(double count, double mean) =>
        !(mean >= 0) ? double.NaN
        : !IsCount(count) || double.IsInfinity(mean) ? Outside(count)
        : TimesLog(count, mean) - mean - LogFactorial(count);

    /// <summary>An overdispersed count, of variance mean + mean²/dispersion.</summary>
    public static double NegativeBinomial(double count, double mean, double dispersion) =>
        !(mean >= 0 && dispersion > 0) ? double.NaN
        : !IsCount(count) || double.IsInfinity(mean) ? Outside(count)
        : LogRising(dispersion, count)
            - LogFactorial(count)
            + TimesLog(count, mean / (mean + dispersion))
            - dispersion * LogSpace.LogOnePlus(mean / dispersion);

    /// <summary>Counts in categories whose probabilities sum to 1, with the multinomial coefficient.</summary>
    public static double Multinomial(ReadOnlySpan<double> counts, ReadOnlySpan<double> probabilities)
    {
        RequireSameLength(counts, probabilities);
        if (!SumsToOne(probabilities))
            return double.NaN;
        double total = LogFactorial(Simd.Sum(counts));
        for (int i = 0; i < counts.Length; i++)
        {
            if (!IsCount(counts[i]))
                return Outside(counts[i]);
            total += TimesLog(counts[i], probabilities[i]) - LogFactorial(counts[i]);
        }
        return total;
    }

    /// <summary>Weights that sum to 1.</summary>
    public static double Dirichlet(ReadOnlySpan<double> shares, ReadOnlySpan<double> concentrations)
    {
        RequireSameLength(shares, concentrations);
        if (!SumsToOne(shares) || HasNegative(shares))
            return Outside(Simd.Sum(shares));
        double total = LogGamma(Simd.Sum(concentrations));
        for (int i = 0; i < shares.Length; i++)
            total += TimesLog(concentrations[i] - 1, shares[i]) - LogGamma(concentrations[i]);
        return total;
    }

    /// <summary>A normal vector. The covariance is factorised on every call.</summary>
    public static double MultivariateNormal(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> mean,
        double[,] covariance
    )
    {
        RequireSameLength(values, mean);
        double[] factor = MultivariateNormalFamily.Factor(covariance, mean.Length, "LogDensity.MultivariateNormal"),
            whitened = new double[mean.Length];
        Triangular.Whiten(factor, values, mean, whitened);
        double total = 0;
        for (int i = 0; i < mean.Length; i++)
            total += StandardNormal.LogDensity(whitened[i]) - Log(factor[i * mean.Length + i]);
        return total;
    }

    /// <summary>
    /// ln of the sum of the terms' exponentials, without overflow: the likelihood of a mixture from those of its
    /// weighted parts.
    /// </summary>
    public static double LogSumExp(params ReadOnlySpan<double> terms)
    {
        double total = Never;
        foreach (double term in terms)
            total = LogSpace.Add(total, term);
        return total;
    }

    internal static bool IsCount(double value) => value >= 0 && double.IsInteger(value);

    /// <summary>The rounding of probabilities that were written with six digits, or taken from 1.</summary>
    private const double Rounding = 1e-5;

    internal static bool SumsToOne(ReadOnlySpan<double> probabilities) => Abs(Simd.Sum(probabilities) - 1) < Rounding;

    private static bool HasNegative(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            if (value < -Rounding)
                return true;
        return false;
    }

    /// <summary>A missing datum must not pass for an impossible one.</summary>
    private static double Outside(double value) => double.IsNaN(value) ? value : Never;

    private static double LogGamma(double value) => value > 0 ? GammaLn(value) : double.NaN;

    private static double LogFactorial(double count) =>
        count < 171 ? FactorialLn((int)Max(count, 0)) : GammaLn(count + 1);

    private static double LogChoose(double count, double chosen) =>
        LogFactorial(count) - LogFactorial(chosen) - LogFactorial(count - chosen);

    /// <summary>
    /// ln Γ(x + n)/Γ(x). At large x the two logs would cancel, so Stirling's series is differenced instead.
    /// </summary>
    private static double LogRising(double start, double count) =>
        start < 1e4
            ? LogGamma(start + count) - LogGamma(start)
            : (start - 0.5) * LogSpace.LogOnePlus(count / start)
                + count * (Log(start + count) - 1 - 1 / (12 * start * (start + count)));

    private static double StudentTConstant(double freedom, double scale) =>
        LogRising(0.5 * freedom, 0.5) - 0.5 * Log(PI * freedom) - Log(scale);

    internal static double LogOnePlusSquare(double value) =>
        Abs(value) > 1e100 ? 2 * Log(Abs(value)) : LogSpace.LogOnePlus(value * value);

    private static double TimesLog(double factor, double value) => factor == 0 && value >= 0 ? 0 : factor * Log(value);

    private static double TimesLogRest(double factor, double value) =>
        factor == 0 ? 0 : factor * LogSpace.LogOnePlus(-value);

    private static void RequireSameLength(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> others,
        [CallerArgumentExpression(nameof(others))] string name = "",
        [CallerMemberName] string term = ""
    )
    {
        if (values.Length != others.Length)
            throw new EvidenceException(
                $"LogDensity.{term}: there are {values.Length} observations, but {name} has length {others.Length}."
            );
    }
}
