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

    private readonly Dictionary<ulong, double[]> values = [];

    /// <summary>Each row starts with the log-likelihood, which is not kept.</summary>
    public void Add(PointBatch points, Points rows)
    {
        lock (values)
        {
            if ((long)values.Count * (width + WordsPerEntry) > MostWords)
                values.Clear();
            for (int i = 0; i < points.Count; i++)
                values.TryAdd(Digest(points, i), rows[i][1..].ToArray());
        }
    }

    /// <summary>Fills the rows of the points that it has, empties itself, and gives the places of the others.</summary>
    public int[] TakeAll(PointBatch points, Points rows)
    {
        List<int> missing = [];
        lock (values)
        {
            for (int i = 0; i < points.Count; i++)
            {
                if (values.TryGetValue(Digest(points, i), out double[]? known))
                    known.CopyTo(rows.Row(i));
                else
                    missing.Add(i);
            }
            values.Clear();
        }
        return [.. missing];
    }

    private static ulong Digest(PointBatch points, int index) =>
        Checksum.Of(MemoryMarshal.AsBytes(points.Slice(index, 1).Values)).Value;
}
