using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Evidence.Mpi;

/// <summary>
/// Sleeps between looks for a message, for a small fraction of the time already waited: quick to answer, and cheap when
/// idle.
/// </summary>
internal sealed class Backoff
{
    private const double Fraction = 1.0 / 32,
        LeastMicroseconds = 30,
        MostMicroseconds = 10_000;

    private long since = Stopwatch.GetTimestamp();

    public void Reset() => since = Stopwatch.GetTimestamp();

    public void Pause()
    {
        double microseconds = Fraction * Stopwatch.GetElapsedTime(since).TotalMicroseconds;
        if (OperatingSystem.IsWindows())
            Thread.Sleep(1);
        else
            _ = Sleep((uint)Math.Clamp(microseconds, LeastMicroseconds, MostMicroseconds));
    }

    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int Sleep(uint microseconds);
}
