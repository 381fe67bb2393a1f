namespace Evidence;

public sealed partial class Model
{
    /// <summary>The number of observations; null if the likelihood is one total.</summary>
    internal int? Observations =>
        Likelihood.Term is null ? Parts.Joint?.Terms?.Count : Likelihood.Selection?.Length ?? Likelihood.Count;

    /// <summary>
    /// Sets the observed data and a function that makes up data like them, which allows prior and posterior predictive
    /// checks. The function must take all its randomness from the key, and is called from several threads at once.
    /// </summary>
    public Model Simulator(IReadOnlyList<double> observed, Func<Point, RandomKey, double[]> simulate)
    {
        ArgumentNullException.ThrowIfNull(observed);
        ArgumentNullException.ThrowIfNull(simulate);
        return observed.Count == 0
            ? throw new EvidenceException("Simulator: there are no observed data.")
            : new(Capturing(simulate).Parts with { Simulator = new([.. observed], simulate) });
    }

    /// <summary>
    /// Adds a statistic of a data set to the predictive checks, beside the mean, standard deviation, minimum and
    /// maximum.
    /// </summary>
    public Model Statistic(string name, Func<double[], double> statistic)
    {
        ArgumentNullException.ThrowIfNull(statistic);
        return string.IsNullOrWhiteSpace(name)
            ? throw new EvidenceException("A statistic needs a name.")
            : new(Capturing(statistic).Parts with { Statistics = [.. Parts.Statistics, new(name, statistic)] });
    }

    /// <summary>The number of observations, or a refusal that says how to give them.</summary>
    internal int RequireTerms(string purpose, string otherwise) =>
        Observations
        ?? throw new EvidenceException(
            $"{purpose} needs a pointwise log-likelihood, one term for each observation, "
                + $"but \"{Name}\" gives only the total. In place of .LogLikelihood(p => total), write\n"
                + $"  .LogLikelihood(count, (p, i) => the log density of observation i)\n{otherwise}"
        );
}

/// <summary>The observed data, and how to make up more.</summary>
internal sealed record Simulator(double[] Observed, Func<Point, RandomKey, double[]> Simulate);

/// <summary>A number that sums up a data set.</summary>
internal sealed record DataStatistic(string Name, Func<double[], double> Of);
