using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Search;

/// <summary>
/// Nearest-better clustering (Preuss, 2010): a draw that is better than all its neighbours may lie on a mode of its
/// own.
/// </summary>
internal static class NearestBetter
{
    /// <summary>By chance alone, one draw in five beats this many neighbours.</summary>
    private const int FewestNeighbours = 4;

    /// <summary>The draws looked at for each one asked for.</summary>
    public const int DrawsEach = 20;

    /// <summary>
    /// The cost is the square of the draws times the dimension, and this holds it to some milliseconds.
    /// </summary>
    private const int MostWork = 40_000;

    /// <summary>The draw of highest likelihood.</summary>
    public static Population Best(Population draws) =>
        draws.Slice(draws.LogLikelihoods.IndexOf(Simd.Max(draws.LogLikelihoods)), 1);

    /// <summary>At most this many draws of highest likelihood.</summary>
    public static Population Best(Population draws, int count) =>
        draws.Pick(Arrays.Order(draws.LogLikelihoods).AsSpan()[^Math.Min(count, draws.Count)..]);

    /// <summary>
    /// At most <paramref name="count"/> draws, by prominence: how many others are nearer than the nearest better one.
    /// </summary>
    public static Population LocalBests(Population all, int count, IScheduler scheduler)
    {
        if (count <= 1)
            return Best(all);
        int size = Math.Min(all.Count, Math.Min(DrawsEach * count, MostWork / (10 + all.Points.Dimension)));
        int[] spread = [.. Enumerable.Range(1, size - 1).Select(i => (int)((long)i * all.Count / size))];
        Population draws = Population.Concat(Best(all), all.Pick(spread));
        draws = draws.Pick(Arrays.Order(draws.LogLikelihoods));

        Tile[] tiles = new Tile[(size + Tile.Size - 1) / Tile.Size];
        for (int i = 0; i < tiles.Length; i++)
        {
            tiles[i] = new(draws.Points.Dimension);
            tiles[i].Read(draws.Points, i * Tile.Size);
        }

        // The worst quarter are not worth a climb.
        int skipped = size / 4;
        double[] prominences = new double[size];
        scheduler.Ranges(size - skipped, Tile.Size, (start, length) =>
            Rank(draws.Points, tiles, skipped + start, length, prominences)
        );

        int[] order = Arrays.Order(prominences);
        int kept = 1;
        while (kept < Math.Min(count, size) && -prominences[order[kept]] >= FewestNeighbours)
            kept++;
        return draws.Pick(order.AsSpan(0, kept));
    }

    /// <summary>Fills in minus the prominence of some of the points, which are in rising order of likelihood.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Rank(Points points, Tile[] tiles, int start, int length, double[] prominences)
    {
        double[] distances = new double[tiles.Length * Tile.Size];
        for (int i = start; i < start + length; i++)
        {
            for (int tile = 0; tile < tiles.Length; tile++)
                tiles[tile].SquaredDistances(points[i], distances.AsSpan(tile * Tile.Size));
            prominences[i] = -CountNearer(distances.AsSpan(0, i), distances.AsSpan(i + 1, points.Count - i - 1));
        }
    }

    /// <summary>How many of the worse draws are nearer than all the better ones, to within a vector's width.</summary>
    [MethodImpl(Simd.Hot)]
    private static long CountNearer(ReadOnlySpan<double> worse, ReadOnlySpan<double> better)
    {
        Vector<double> least = new(double.PositiveInfinity);
        int i = 0;
        for (; i + Simd.Width <= better.Length; i += Simd.Width)
            least = Vector.MinNative(least, Simd.Load(better, i));
        double nearest = double.PositiveInfinity;
        for (int lane = 0; lane < Simd.Width; lane++)
            nearest = double.MinNative(nearest, least[lane]);
        for (; i < better.Length; i++)
            nearest = double.MinNative(nearest, better[i]);
        Vector<long> counts = default;
        for (i = 0; i + Simd.Width <= worse.Length; i += Simd.Width)
            counts -= Vector.LessThan(Simd.Load(worse, i), new Vector<double>(nearest));
        return Vector.Sum(counts);
    }
}
