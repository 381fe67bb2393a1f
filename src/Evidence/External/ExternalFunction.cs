using System.Diagnostics;

namespace Evidence.Foreign;

/// <summary>Calls an external function for one model's parameters, and says at which point it failed.</summary>
internal sealed class ExternalFunction(IWorkerSource workers, Signature signature)
{
    /// <summary>Enough to dilute the cost of a request, and few enough for a stop to be prompt.</summary>
    private const int DrawsAtOnce = 4;

    /// <summary>Thousands of draws may each have thousands of values, and a message holds under 2 GB.</summary>
    private const int RowsAtOnce = 256;

    /// <summary>How long a batch that failed is gone through again, in search of the point.</summary>
    private static readonly TimeSpan LongestSearch = TimeSpan.FromSeconds(5);

    private readonly DerivedStore store = new(signature.Derived.Length);

    /// <summary>The quantities of a layout, from the columns that start at <paramref name="first"/>.</summary>
    public static DerivedValues[] Quantities(Layout layout, Points rows, int first = 0)
    {
        return [.. layout.Slots.Select(Quantity)];

        DerivedValues Quantity(Slot slot) =>
            new(slot.Name, slot.IsVector, rows.PickColumns([.. Enumerable.Range(first + slot.Offset, slot.Length)]))
            {
                Labels = slot.Shape is null ? null : [.. Enumerable.Range(0, slot.Length).Select(slot.Indices)],
            };
    }

    /// <summary>The answer to a request at any number of points.</summary>
    public Points Rows(Request request, PointBatch points, int width)
    {
        Points rows = new(points.Count, width);
        points.Scheduler.Ranges(points.Count, signature.BatchSize ?? RowsAtOnce, (start, count) =>
            Ask(request, points.Slice(start, count), width).Values.CopyTo(rows.Values, start * width)
        );
        return rows;
    }

    public double[] LogLikelihoods(PointBatch points)
    {
        double[] results = new double[points.Count];
        int size = signature.BatchSize ?? Math.Max(points.Count, 1);
        SerialScheduler.Instance.Ranges(points.Count, size, (start, count) =>
        {
            PointBatch batch = points.Slice(start, count);
            Points rows = Values(batch);
            rows.ReadColumn(0, 0, results.AsSpan(start, count));
            if (signature.Derived.Length > 0)
                store.Add(batch, rows);
        });
        return results;
    }

    /// <summary>
    /// The derived quantities as they came with the likelihood. At draws that another rank or an earlier attempt
    /// called, the function is called again.
    /// </summary>
    public DerivedValues[] Derived(PointBatch draws)
    {
        Points rows = new(draws.Count, signature.Derived.Length);
        int[] missing = store.TakeAll(draws, rows);
        Points points = new Points(draws.Count, draws.Dimension, draws.ToArray()).Pick(missing);
        try
        {
            draws.Scheduler.Ranges(missing.Length, signature.BatchSize ?? DrawsAtOnce, (start, count) =>
            {
                Points again = Values(new(draws.Layout, points, start, count));
                for (int i = 0; i < count; i++)
                    again[i][1..].CopyTo(rows.Row(missing[start + i]));
            });
        }
        catch (RunStoppedException)
        {
            throw new EvidenceException(
                "The run was stopped before the likelihood could be called again "
                    + $"at {Format.Count(missing.Length)} draws."
            );
        }
        return Quantities(signature.Derived, rows);
    }

    /// <summary>
    /// A trajectory may pass absurd points, so an exception gives NaN, as it does in a gradient written in C#.
    /// </summary>
    public double[] Gradients(PointBatch points)
    {
        int width = points.Layout.Length;
        try
        {
            return workers.Call(Request.Gradients, points, width);
        }
        catch (WorkerException failure) when (!failure.IsFatal)
        {
            return points.Count == 1
                ? [.. Enumerable.Repeat(double.NaN, width)]
                : [.. Enumerable.Range(0, points.Count).SelectMany(i => Gradients(points.Slice(i, 1)))];
        }
        catch (WorkerException failure)
        {
            throw Located(failure, points, point => workers.Call(Request.Gradients, point, width));
        }
    }

    /// <summary>For each point, its log-likelihood and then its derived quantities.</summary>
    private Points Values(PointBatch points) => Ask(Request.Values, points, 1 + signature.Derived.Length);

    private Points Ask(Request request, PointBatch points, int width)
    {
        try
        {
            return new(points.Count, width, workers.Call(request, points, width));
        }
        catch (WorkerException failure)
        {
            throw Located(failure, points, point => workers.Call(request, point, width));
        }
    }

    /// <summary>A crash or a vectorised function does not tell the point, so each is tried alone.</summary>
    private static EvidenceException Located(WorkerException failure, PointBatch points, Action<PointBatch> call)
    {
        int? place = points.Count == 1 ? 0 : failure.Place;
        Stopwatch clock = new();
        for (int i = 0; place is null && i < points.Count && failure.MayRepeat; i++)
        {
            if (clock.Elapsed > LongestSearch)
                break;
            try
            {
                // The first call may have to start a worker, which is not counted.
                call(points.Slice(i, 1));
                clock.Start();
            }
            catch (WorkerException alone) when (alone.IsFatal == failure.IsFatal)
            {
                (failure, place) = (alone, i);
            }
            catch (Exception other) when (other is WorkerException or EvidenceException)
            {
                break;
            }
        }
        return new(
            place is int found
                ? $"{failure.Message}\nThe point was {points[found].Abridged()}."
                : $"{failure.Message}\nThe batch of {points.Count} points began with {points[0].Abridged()}."
        )
        {
            // A worker that was killed from outside tells nothing of its point.
            At = place is int at && failure.MayRepeat ? points[at].Kept() : null,
        };
    }
}
