namespace Evidence;

/// <summary>A sum over observations.</summary>
public sealed record PredictiveScore
{
    private PredictiveScore(double value, double? standardError) => (Value, StandardError) = (value, standardError);

    /// <summary>The sum.</summary>
    public double Value { get; }

    /// <summary>
    /// How much it would vary between data sets: √(n × the variance of its terms). Null for one observation.
    /// </summary>
    public double? StandardError { get; }

    /// <summary>The sum to the second digit of its error.</summary>
    public override string ToString() => Format.Difference(Value, StandardError);

    internal static PredictiveScore? Of<T>(IEnumerable<T> observations, Func<T, double> term)
    {
        double[] terms = [.. observations.Select(term)];
        return terms.Length == 0 ? null : new(terms.Sum(), Errors.Root(terms.Length * Statistics.Variance(terms)));
    }
}
