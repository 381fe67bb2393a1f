using System.Runtime.InteropServices;
using Evidence.Formats;

namespace Evidence.Foreign;

/// <summary>
/// The derived quantities of the points called so far, by a digest of each point. Which of them will be the posterior
/// draws is known only at the end, when a slow function should not have to be called again.
/// </summary>
/// <param name="width">The number of derived values at a point.</param>
internal sealed class DerivedStore(int width)
{
    /// <summary>
    /// About 100 MB. A run that fills it has a fast function, and its draws are among its latest points.
    /// </summary>
    private const int MostWords = 12_000_000,
        WordsPerEntry = 8;

    private readonly Dictionary<ulong, int> places = [];
    private readonly List<double> values = [];

    /// <summary>Each row starts with the log-likelihood, which is not kept.</summary>
    public void Add(PointBatch points, Points rows)
    {
        lock (places)
        {
            if (values.Count + WordsPerEntry * places.Count > MostWords)
                Clear();
            for (int i = 0; i < points.Count; i++)
            {
                if (places.TryAdd(Digest(points, i), values.Count))
                    values.AddRange(rows[i][1..]);
            }
        }
    }

    /// <summary>Fills the rows of the points that it has, empties itself, and gives the places of the others.</summary>
    public int[] TakeAll(PointBatch points, Points rows)
    {
        List<int> missing = [];
        lock (places)
        {
            for (int i = 0; i < points.Count; i++)
            {
                if (places.TryGetValue(Digest(points, i), out int place))
                    CollectionsMarshal.AsSpan(values).Slice(place, width).CopyTo(rows.Row(i));
                else
                    missing.Add(i);
            }
            Clear();
        }
        return [.. missing];
    }

    private static ulong Digest(PointBatch points, int index) =>
        Checksum.Of(MemoryMarshal.AsBytes(points.Slice(index, 1).Values)).Value;

    private void Clear()
    {
        places.Clear();
        values.Clear();
    }
}
