using Evidence.Estimators;

namespace Evidence;

/// <summary>
/// Each pass over a large table leaves its blocks behind, and the runtime lets such garbage grow to several times what
/// is live: 4 GB for a table of 400 MB. Collecting whenever a fixed amount has built up holds the peak near the table's
/// own size, and is quick, since the heap is a few large arrays.
/// </summary>
internal sealed class GarbageLimit(IScheduler inner) : IScheduler
{
    private const long LargeTable = 64 << 20,
        Allowed = 200 << 20;

    private long live;

    /// <summary>For a large table, a run and a scheduler that look at the heap between blocks of work.</summary>
    public static (PosteriorRun Run, IScheduler Scheduler) On(PosteriorRun run, IScheduler scheduler)
    {
        if ((long)sizeof(double) * run.Values.Values.Length < LargeTable)
            return (run, scheduler);
        GarbageLimit limit = new(scheduler);
        return (run with { Draws = run.Draws with { Locate = Locate } }, limit);

        Points Locate(int[] rows)
        {
            limit.Sweep();
            return run.Draws.Locate(rows);
        }
    }

    public void Run(int blocks, Action<int> body)
    {
        Sweep();
        inner.Run(blocks, body);
    }

    private void Sweep()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) < live + Allowed)
            return;
        GC.Collect();
        live = GC.GetTotalMemory(forceFullCollection: false);
    }
}
