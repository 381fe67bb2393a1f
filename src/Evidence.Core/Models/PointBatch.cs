namespace Evidence;

/// <summary>
/// Several points at once, on the user's scale, for a likelihood that is vectorised or native.
/// It is a view that is valid during the call that received it.
/// </summary>
public sealed class PointBatch
{
    private readonly Layout layout;
    private readonly Points points;
    private readonly int start;

    internal PointBatch(Layout layout, Points points, int start, int count) =>
        (this.layout, this.points, this.start, Count) = (layout, points, start, count);

    /// <summary>The number of points.</summary>
    public int Count { get; }

    /// <summary>The number of values in each point, counting each element of a vector.</summary>
    public int Dimension => points.Dimension;

    /// <summary>Every value, point after point, each point's in order of declaration.</summary>
    public ReadOnlySpan<double> Values => points.Values.AsSpan(start * points.Dimension, Count * points.Dimension);

    internal Layout Layout => layout;

    /// <summary>
    /// The run's threads, which heed a stop, where a batch is large and comes on the run's own thread.
    /// </summary>
    internal IScheduler Scheduler { get; init; } = SerialScheduler.Instance;

    /// <summary>One point, counted from 0.</summary>
    public Point this[int index] =>
        (uint)index < (uint)Count
            ? new(layout, points.Values, (start + index) * points.Dimension)
            : throw new EvidenceException($"There is no point {index}: the batch has {Count}, counted from 0.");

    /// <summary>A parameter that is one number, at every point, in a new array.</summary>
    public double[] this[string name]
    {
        get
        {
            double[] column = new double[Count];
            for (int i = 0; i < column.Length; i++)
                column[i] = this[i][name];
            return column;
        }
    }

    /// <summary>A copy of <see cref="Values"/>, which native code can take as an array of doubles.</summary>
    public double[] ToArray() => Values.ToArray();

    internal PointBatch Slice(int first, int count) => new(layout, points, start + first, count);
}
