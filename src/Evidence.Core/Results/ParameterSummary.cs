using System.Collections.ObjectModel;

namespace Evidence;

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

    /// <summary>
    /// For a discrete parameter, the probability of each value that was drawn, in rising order of value. It is empty
    /// for other parameters, and beyond a thousand values.
    /// </summary>
    public IReadOnlyDictionary<double, double> Probabilities { get; private init; } =
        ReadOnlyDictionary<double, double>.Empty;

    /// <summary>
    /// Whether the sd exceeds the whole 95 % interval. The moments then rest on a few far draws, and may be infinite,
    /// as a half-Cauchy's are. A discrete value that is seldom taken is no such tail.
    /// </summary>
    internal bool IsHeavyTailed => Upper > Lower && StandardDeviation > Upper - Lower;

    /// <summary>The name, the mean and sd or else the median, and the central 95 % interval.</summary>
    public override string ToString() =>
        (
            IsHeavyTailed
                ? $"{Name}: median {Rounded(Median)}, "
                : $"{Name}: mean {Rounded(Mean)}, sd {Rounded(StandardDeviation)}, "
        ) + $"95 % from {Rounded(Lower)} to {Rounded(Upper)}";

    /// <summary>
    /// A number on this value's scale. The quantiles set the digits, since a heavy tail can make the moments huge.
    /// </summary>
    internal string Rounded(double value) =>
        Format.Rounded(value, Lower > 0 && Upper > 100 * Lower ? value / 10 : (Upper - Lower) / 40);

    internal ParameterSummary WithProbabilities(double[] values, double[] weights)
    {
        const int MostValues = 1000;
        SortedDictionary<double, double> totals = [];
        for (int i = 0; i < values.Length; i++)
            totals[values[i]] = totals.GetValueOrDefault(values[i]) + weights[i];
        return totals.Count > MostValues ? this : this with { Probabilities = totals.AsReadOnly() };
    }

    /// <summary>The summary of those draws that are finite; all NaN if none is.</summary>
    internal static ParameterSummary OfFinite(string name, double[] values, ReadOnlySpan<double> weights)
    {
        if (Array.TrueForAll(values, double.IsFinite))
            return Of(name, values, weights);
        (double[] finite, double[] theirWeights) = Finite(values, weights);
        return Of(name, finite, theirWeights);
    }

    /// <summary>The finite values, with their weights scaled to sum to 1; one NaN if there are none.</summary>
    internal static (double[] Values, double[] Weights) Finite(double[] values, ReadOnlySpan<double> weights)
    {
        int[] finite = Arrays.Where(values.Length, i => double.IsFinite(values[i]));
        if (finite.Length == 0)
            return ([double.NaN], [1]);
        double[] kept = Arrays.Pick(weights, finite);
        double total = Simd.Sum(kept);
        return (Arrays.Pick(values, finite), Array.ConvertAll(kept, weight => weight / total));
    }

    internal static ParameterSummary Of(string name, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        (double mean, double variance) = Statistics.Moments(values, weights);
        double[] quantiles = Statistics.Quantiles(values, weights, 0.025, 0.5, 0.975);
        return new(name)
        {
            Mean = mean,
            StandardDeviation = Math.Sqrt(variance),
            Lower = quantiles[0],
            Median = quantiles[1],
            Upper = quantiles[2],
        };
    }
}
