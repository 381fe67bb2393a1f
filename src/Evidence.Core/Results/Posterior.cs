using Evidence.Stages;

namespace Evidence;

/// <summary>Weighted draws from a posterior, on the user's scale.</summary>
public sealed partial class Posterior
{
    private readonly string[] names;
    private readonly double[] weights;
    private ParameterSummary[]? summary;

    /// <summary>Takes over the arrays. The weights sum to 1.</summary>
    internal Posterior(string[] names, Points values, double[] weights) => (this.names, Values, this.weights) = (names, values, weights);

    /// <summary>A name for each value: theta[1], theta[2] and so on for a vector.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>The number of draws.</summary>
    public int Count => weights.Length;

    /// <summary>The weight of each draw. They sum to 1, and every average must use them.</summary>
    public IReadOnlyList<double> Weights => Array.AsReadOnly(weights);

    /// <summary>The mean, spread and quantiles of each value.</summary>
    public IReadOnlyList<ParameterSummary> Summary => summary ??= Array.ConvertAll(names, name => ParameterSummary.Of(name, this[name], weights));

    internal Points Values { get; }

    internal ReadOnlySpan<double> Shares => weights;

    /// <summary>The model, and the same draws in its normal coordinates; null for draws read from a file with no model.</summary>
    internal (Model Model, Population Draws)? Source { get; private init; }

    /// <summary>A copy of one value's draws.</summary>
    public double[] this[string name] => Array.IndexOf(names, name) is >= 0 and int axis
        ? Values.Column(axis)
        : throw new EvidenceException($"There are no draws of \"{name}\". There are draws of: {Format.Names(names)}.");

    /// <summary>Keeps the draws of positive weight; null if there are none.</summary>
    internal static Posterior? Of(Model model, Population draws, Weights? weights)
    {
        double[] shares = weights?.Shares() ?? Arrays.Filled(draws.Count, 1.0 / draws.Count);
        int[] kept = Arrays.Where(draws.Count, i => shares[i] > 0);
        Population positive = kept.Length == draws.Count ? draws : draws.Pick(kept);
        return kept.Length == 0 ? null : new(model.Prior.Layout.ValueNames(), model.Prior.ToValues(positive.Points), Arrays.Pick(shares, kept)) { Source = (model, positive) };
    }
}

/// <summary>The posterior of one value in a few numbers.</summary>
public sealed record ParameterSummary
{
    internal ParameterSummary(string name) => Name = name;

    /// <summary>The value's name.</summary>
    public string Name { get; }

    /// <summary>The posterior mean.</summary>
    public double Mean { get; internal init; }

    /// <summary>The posterior standard deviation.</summary>
    public double StandardDeviation { get; internal init; }

    /// <summary>The 2.5 % quantile.</summary>
    public double Lower { get; internal init; }

    /// <summary>The 50 % quantile.</summary>
    public double Median { get; internal init; }

    /// <summary>The 97.5 % quantile.</summary>
    public double Upper { get; internal init; }

    internal static ParameterSummary Of(string name, ReadOnlySpan<double> values, ReadOnlySpan<double> shares)
    {
        (double mean, double variance) = Statistics.Moments(values, shares);
        double[] quantiles = Statistics.Quantiles(values, shares, 0.025, 0.5, 0.975);
        return new(name) { Mean = mean, StandardDeviation = Math.Sqrt(variance), Lower = quantiles[0], Median = quantiles[1], Upper = quantiles[2] };
    }
}
