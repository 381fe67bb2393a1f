using static System.Math;

namespace Evidence;

// Terms that take a linear predictor as it is, so that no probability is rounded to 0 or 1 on the way.
public static partial class LogDensity
{
    /// <summary>Successes in independent trials with the given log odds, with the binomial coefficient.</summary>
    public static double BinomialLogit(double successes, double trials, double logOdds) =>
        !IsCount(trials) ? double.NaN
        : !IsCount(successes) || successes > trials ? Outside(successes)
        : LogChoose(trials, successes)
            + (successes == 0 ? 0 : successes * BernoulliLogit(1, logOdds))
            + (successes == trials ? 0 : (trials - successes) * BernoulliLogit(0, logOdds));

    /// <summary>Independent counts of successes, each with its own number of trials and log odds.</summary>
    public static double BinomialLogit(
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        ReadOnlySpan<double> logOdds
    )
    {
        RequireSameLength(successes, trials);
        RequireSameLength(successes, logOdds);
        double total = 0;
        for (int i = 0; i < successes.Length; i++)
            total += BinomialLogit(successes[i], trials[i], logOdds[i]);
        return total;
    }

    /// <summary>A Poisson count, given the logarithm of its mean.</summary>
    public static double PoissonLog(double count, double logMean) =>
        !IsCount(count) || double.IsPositiveInfinity(logMean)
            ? Outside(count)
            : (count == 0 ? 0 : count * logMean) - Exp(logMean) - LogFactorial(count);

    /// <summary>Independent Poisson counts, each with the logarithm of its own mean.</summary>
    public static double PoissonLog(ReadOnlySpan<double> counts, ReadOnlySpan<double> logMeans) =>
        Sum(counts, logMeans, 0, static (count, logMean, _) => PoissonLog(count, logMean));

    /// <summary>An outcome of 1 with probability Φ(predictor), or else 0.</summary>
    public static double BernoulliProbit(double outcome, double predictor) =>
        outcome is 0 or 1 ? StandardNormal.LogBelow(outcome == 1 ? predictor : -predictor) : Outside(outcome);

    /// <summary>Independent outcomes of 0 or 1, each with its own predictor.</summary>
    public static double BernoulliProbit(ReadOnlySpan<double> outcomes, ReadOnlySpan<double> predictors) =>
        Sum(outcomes, predictors, 0, static (outcome, predictor, _) => BernoulliProbit(outcome, predictor));

    /// <summary>A category, counted from 0, among some whose probabilities sum to 1.</summary>
    public static double Categorical(double category, ReadOnlySpan<double> probabilities) =>
        !SumsToOne(probabilities) || HasNegative(probabilities) ? double.NaN
        : IsAmong(category, probabilities.Length) ? Log(probabilities[(int)category])
        : Outside(category);

    /// <summary>
    /// A category, counted from 0, whose probability is proportional to exp of its predictor: the softmax.
    /// </summary>
    public static double CategoricalLogit(double category, ReadOnlySpan<double> predictors) =>
        IsAmong(category, predictors.Length) ? predictors[(int)category] - LogSumExp(predictors) : Outside(category);

    /// <summary>
    /// A rating, counted from 0: the number of rising cutpoints that lie below the predictor plus logistic noise.
    /// </summary>
    public static double OrderedLogit(double category, double predictor, ReadOnlySpan<double> cutpoints)
    {
        // Two that fall give the rating between them a negative probability, whether or not it was observed.
        for (int i = 1; i < cutpoints.Length; i++)
            if (cutpoints[i] < cutpoints[i - 1])
                return double.NaN;
        if (!IsAmong(category, cutpoints.Length + 1))
            return Outside(category);

        // σ(b − η) − σ(a − η) = σ(b − η) σ(η − a) (1 − exp(a − b)), which cancels nothing.
        int upper = (int)category;
        double total = 0;
        if (upper < cutpoints.Length)
            total += BernoulliLogit(1, cutpoints[upper] - predictor);
        if (upper > 0)
            total += BernoulliLogit(1, predictor - cutpoints[upper - 1]);
        if (upper > 0 && upper < cutpoints.Length)
            total += Log(-LogSpace.ExpMinusOne(cutpoints[upper - 1] - cutpoints[upper]));
        return total;
    }

    private static bool IsAmong(double category, int count) => IsCount(category) && category < count;
}
