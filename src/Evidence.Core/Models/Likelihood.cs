using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>
/// A user's log-likelihood: one total, a sum of terms for independent observations, or the totals of a batch of points.
/// </summary>
internal sealed record Likelihood(Layout Layout)
{
    /// <summary>Values this low stand in for −∞ in much existing code, and are read as that.</summary>
    public const double StandIn = -1e100;

    /// <summary>Summing many terms in another order changes a total by less than this.</summary>
    private const double Rounding = 1e-9,
        RelativeRounding = 1e-12;

    public Func<Point, double>? Total { get; init; }

    public Func<Point, int, double>? Term { get; init; }

    public Func<PointBatch, double[]>? Totals { get; init; }

    /// <summary>Where this is false the value is −∞, and the rest of the user's code is not called.</summary>
    public Func<Point, bool>? Constraint { get; init; }

    /// <summary>The points in one call of the user's code. Work is divided only at multiples of it.</summary>
    public int Grain { get; init; } = 1;

    /// <summary>Whether <see cref="Totals"/> takes whole pieces of work, and names the point in its errors.</summary>
    public bool IsExternal { get; init; }

    /// <summary>The files of the user's code that other processes have loaded for it so far.</summary>
    public Func<(string Name, string Checksum)[]>? LoadedFiles { get; init; }

    /// <summary>The number of observations, where there are terms.</summary>
    public int Count { get; init; }

    /// <summary>The observations whose terms are summed; null for all.</summary>
    public int[]? Selection { get; init; }

    /// <summary>The multiplications in one call, where a graph shows them; else 0.</summary>
    public double Cost { get; init; }

    /// <summary>Its graph, where it was made from one.</summary>
    public TracedLikelihood? Traced { get; init; }

    /// <summary>
    /// Where this is an integral over some values, the user's likelihood, and a fingerprint of all that went into it.
    /// </summary>
    public (Likelihood Likelihood, long Fingerprint)? Source { get; init; }

    /// <summary>The same code on all its observations, by which two uses of one likelihood are known.</summary>
    public Likelihood Whole => Selection is null ? this : this with { Selection = null };

    /// <summary>Roughly how many numbers and terms it reads.</summary>
    public long DataSize() =>
        Count + ((Total ?? (Delegate?)Term) is { } code ? Evidence.Differentiation.CapturedData.Size(code) : 0);

    /// <summary>Whether two calls at one point gave the same value, but for rounding.</summary>
    public static bool Agree(double first, double again) =>
        first.Equals(again)
        || Math.Abs(first - again) <= Rounding + RelativeRounding * Math.Min(Math.Abs(first), Math.Abs(again));

    /// <summary>
    /// Fills <paramref name="results"/> with the values at the points from <paramref name="start"/> on, as the user's
    /// code gave them.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Points values, int start, Span<double> results)
    {
        if (Constraint is not null)
        {
            EvaluateWhereAllowed(values, start, results);
            return;
        }
        if (IsExternal)
        {
            Totals!(new(Layout, values, start, results.Length)).CopyTo(results);
            return;
        }
        if (Totals is not null)
        {
            for (int done = 0, count; done < results.Length; done += count)
            {
                count = Math.Min(Grain, results.Length - done);
                CallBatch(new(Layout, values, start + done, count)).CopyTo(results[done..]);
            }
            return;
        }
        int i = 0;
        try
        {
            for (; i < results.Length; i++)
                results[i] = Total is null ? SumTerms(PointAt(values, start + i)) : Total(PointAt(values, start + i));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Failure(error, PointAt(values, start + i));
        }
    }

    public Point PointAt(Points values, int index) => new(Layout, values.Values, index * values.Dimension);

    /// <summary>Whether the constraint, if there is one, holds at a point.</summary>
    public bool Allows(Points values, int index)
    {
        try
        {
            return Constraint?.Invoke(PointAt(values, index)) != false;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new EvidenceException(
                $"The constraint failed: {error.Message}\nThe point was {PointAt(values, index).Abridged()}.",
                error
            );
        }
    }

    private static EvidenceException Failure(Exception error, Point point, bool isAtFault = true) =>
        new(
            $"The likelihood {(error is EvidenceException ? "failed" : "threw " + error.GetType().Name)}: "
                + $"{error.Message}\n{(isAtFault ? "The point was" : "The batch began with")} {point.Abridged()}.",
            error
        )
        {
            At = isAtFault ? point.Kept() : null,
        };

    /// <summary>A batch function gets what is left of each of its batches, so that they are still cut alike.</summary>
    private void EvaluateWhereAllowed(Points values, int start, Span<double> results)
    {
        Likelihood free = this with { Constraint = null };
        results.Fill(double.NegativeInfinity);
        for (int done = 0, count; done < results.Length; done += count)
        {
            count = Totals is null || IsExternal ? results.Length : Math.Min(Grain, results.Length - done);
            int first = start + done;
            int[] allowed = Array.ConvertAll(Arrays.Where(count, i => Allows(values, first + i)), i => first + i);
            double[] found = new double[allowed.Length];
            if (allowed.Length > 0)
                free.Evaluate(values.Pick(allowed), 0, found);
            for (int i = 0; i < allowed.Length; i++)
                results[allowed[i] - start] = found[i];
        }
    }

    /// <summary>An exception does not tell the point, so each is then tried alone.</summary>
    private double[] CallBatch(PointBatch batch)
    {
        double[]? totals;
        try
        {
            totals = Totals!(batch);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            for (int i = 0; i < batch.Count && batch.Count > 1; i++)
                CallBatch(batch.Slice(i, 1));
            throw Failure(error, batch[0], isAtFault: batch.Count == 1);
        }
        return totals?.Length == batch.Count
            ? totals
            : throw Failure(
                new EvidenceException($"It gave {totals?.Length ?? 0} values for a batch of {batch.Count} points."),
                batch[0],
                isAtFault: false
            );
    }

    [MethodImpl(Simd.Hot)]
    private double SumTerms(Point point)
    {
        Func<Point, int, double> term = Term!;
        double total = 0;
        if (Selection is null)
            for (int i = 0; i < Count; i++)
                total += term(point, i);
        else
            foreach (int i in Selection)
                total += term(point, i);
        return total;
    }
}
