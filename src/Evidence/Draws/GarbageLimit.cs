using Evidence.Estimators;

namespace Evidence;

/// <summary>
/// Each pass over a large table leaves its blocks behind, and the runtime lets such garbage grow to several times what
/// is live: 4 GB for a table of 400 MB. Collecting whenever a fixed amount has built up holds the peak near the table's
/// own size, and is quick, since the heap is a few large arrays.
/// </summary>
internal static class GarbageLimit
{
    private const long LargeTable = 64 << 20, Allowed = 256 << 20;

    public static PosteriorRun On(PosteriorRun run)
    {
        if ((long)sizeof(double) * run.Values.Values.Length < LargeTable) return run;
        long live = 0;
        return run with { Draws = run.Draws with { Locate = rows => { Sweep(); return run.Draws.Locate(rows); } } };

        void Sweep()
        {
            if (GC.GetTotalMemory(forceFullCollection: false) < live + Allowed) return;
            GC.Collect();
            live = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
