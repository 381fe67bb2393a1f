using System.Runtime.CompilerServices;
using Evidence.Stages;

namespace Evidence;

/// <summary>A user's log-likelihood: one total, or a sum of terms for independent observations.</summary>
internal sealed record Likelihood(Layout Layout)
{
    /// <summary>Values this low stand in for −∞ in much existing code, and are read as that.</summary>
    public const double StandIn = -1e100;

    public Func<Point, double>? Total { get; init; }

    public Func<Point, int, double>? Term { get; init; }

    /// <summary>The number of observations, where there are terms.</summary>
    public int Count { get; init; }

    /// <summary>The observations whose terms are summed; null for all.</summary>
    public int[]? Selection { get; init; }

    /// <summary>Fills <paramref name="results"/> with the values at the points from <paramref name="start"/> on, as the user's code gave them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Points values, int start, Span<double> results)
    {
        int i = 0;
        try
        {
            for (; i < results.Length; i++) results[i] = Total is null ? SumTerms(PointAt(values, start + i)) : Total(PointAt(values, start + i));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            string cause = error is EvidenceException ? "failed" : $"threw {error.GetType().Name}";
            throw new EvidenceException($"The likelihood {cause}: {error.Message}\nThe point was {PointAt(values, start + i)}.", error);
        }
    }

    public Point PointAt(Points values, int index) => new(Layout, values.Values, index * values.Dimension);

    [MethodImpl(Simd.Hot)]
    private double SumTerms(Point point)
    {
        Func<Point, int, double> term = Term!;
        double total = 0;
        if (Selection is null) for (int i = 0; i < Count; i++) total += term(point, i);
        else foreach (int i in Selection) total += term(point, i);
        return total;
    }
}
