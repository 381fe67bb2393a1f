using System.Diagnostics;
using Evidence.Reports;
using Evidence.Stages;

namespace Evidence.Cli;

/// <summary>One line on standard error that is redrawn as the run goes, and rubbed out at its end. A short run never shows it.</summary>
internal sealed class ProgressLine : IProgress<RunProgress>, IDisposable
{
    private const int BarWidth = 16;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.25);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly ManualResetEventSlim finished = new();
    private readonly Thread painter;
    private volatile RunProgress? latest;

    private ProgressLine()
    {
        painter = new(Paint) { IsBackground = true };
        painter.Start();
    }

    public static ProgressLine? OnTerminal() => Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : new();

    public void Report(RunProgress value) => latest = value;

    public void Dispose()
    {
        finished.Set();
        painter.Join();
        finished.Dispose();
    }

    internal static string Describe(RunProgress progress, TimeSpan elapsed)
    {
        string bar = progress.EvaluationsLeft is long left
            ? new string('#', (int)(BarWidth * (double)progress.Evaluations / Math.Max(progress.Evaluations + left, 1)))
            : new string(' ', (int)(elapsed / Interval) % (BarWidth - 2)) + "<=>";
        return $"[{bar,-BarWidth}] {TerminalText.Safe(progress.Model)}: {progress.Stage}, {Format.Count(progress.Evaluations)} calls"
            + (progress.LogEvidence is double value ? ", ln Z " + ResultText.WithError(value, progress.StandardError) : "");
    }

    private void Paint()
    {
        bool isShown = false;
        while (!finished.Wait(Interval))
        {
            if (latest is not { } progress) continue;
            // With wrapping off, a narrow terminal cuts the line short and the next one still covers it.
            Terminal.WriteToError($"\r\e[?7l{Describe(progress, Stopwatch.GetElapsedTime(started))}\e[K\e[?7h\r");
            isShown = true;
        }
        if (isShown) Terminal.WriteToError("\r\e[K");
    }
}
