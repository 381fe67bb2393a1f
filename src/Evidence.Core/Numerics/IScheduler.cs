namespace Evidence.Numerics;

/// <summary>
/// Runs independent blocks of work. Callers fix the blocks, so results do not depend on who runs them.
/// </summary>
internal interface IScheduler
{
    /// <summary>
    /// Calls the body for each block. If several throw, the exception of the lowest block is rethrown.
    /// </summary>
    void Run(int blocks, Action<int> body);
}

/// <summary>Runs blocks in order on the calling thread.</summary>
internal sealed class SerialScheduler : IScheduler
{
    public static readonly SerialScheduler Instance = new();

    public void Run(int blocks, Action<int> body)
    {
        for (int block = 0; block < blocks; block++)
            body(block);
    }
}

/// <summary>Work over a range of items.</summary>
internal static class Scheduling
{
    /// <summary>Calls body(start, length) on consecutive ranges of at most <paramref name="size"/> items.</summary>
    public static void Ranges(this IScheduler scheduler, int count, int size, Action<int, int> body) =>
        scheduler.Run((count + size - 1) / size, block => body(block * size, Math.Min(size, count - block * size)));
}
