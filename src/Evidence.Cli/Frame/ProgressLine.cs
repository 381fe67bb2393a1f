using System.Diagnostics;
using Evidence.Reports;

namespace Evidence.Cli;

/// <summary>
/// Progress on standard error. On a terminal it is one line, redrawn as the run goes and rubbed out at its end; in a
/// log it is a line a minute. A short run shows nothing.
/// </summary>
internal sealed class ProgressLine : IProgress<RunProgress>, IDisposable
{
    private const int BarWidth = 10;

    private static readonly TimeSpan Redraw = TimeSpan.FromSeconds(0.3),
        LogInterval = TimeSpan.FromMinutes(1);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly ManualResetEventSlim finished = new();
    private readonly Thread painter;
    private volatile RunProgress? latest;
    private long reportedAt;

    public ProgressLine()
    {
        painter = new(Paint) { IsBackground = true };
        painter.Start();
    }

    /// <summary>What matters most comes first, since a narrow terminal cuts off the end.</summary>
    public static string Describe(RunProgress progress) =>
        (progress.PlannedRuns >= Math.Max(progress.Run, 2) ? $"{progress.Run} of {progress.PlannedRuns}: " : "")
        + $"{progress.Stage}, {Format.Count(progress.Evaluations)} calls"
        + (progress.TimeLeft is TimeSpan left ? $", about {Roughly(left)} left" : "")
        + (progress.LogEvidence is double value ? ", ln Z " + Format.WithError(value, progress.StandardError) : "")
        + $" ({TerminalText.Safe(progress.Model)}"
        + (progress.Run > Math.Max(progress.PlannedRuns, 1) ? $", run {progress.Run})" : ")");

    /// <summary>
    /// A report as it stands after some time without another. A time that has run out is no longer known.
    /// </summary>
    public static RunProgress Aged(RunProgress progress, TimeSpan age)
    {
        TimeSpan? left = progress.TimeLeft > age ? progress.TimeLeft - age : null;
        return progress with { TimeLeft = left, EvaluationsLeft = left is null ? null : progress.EvaluationsLeft };
    }

    public void Report(RunProgress value) => (reportedAt, latest) = (Stopwatch.GetTimestamp(), value);

    public void Finish()
    {
        finished.Set();
        painter.Join();
    }

    public void Dispose()
    {
        Finish();
        finished.Dispose();
    }

    private static string Roughly(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 90 => $"{Math.Ceiling(time.TotalSeconds)} s",
            < 90 * 60 => $"{Math.Round(time.TotalMinutes)} min",
            < 48 * 3600 => $"{Format.Number(time.TotalHours, "F1")} h",
            _ => $"{Math.Round(time.TotalDays)} days",
        };

    private string Bar(RunProgress progress)
    {
        if (progress.EvaluationsLeft is not long left)
            return new string(' ', (int)(Stopwatch.GetElapsedTime(started) / Redraw) % (BarWidth - 2)) + "<=>";
        double done = progress.Evaluations;
        return new('#', (int)(BarWidth * done / Math.Max(done + left, 1)));
    }

    private void Paint()
    {
        bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
            isShown = false;
        while (!finished.Wait(isTerminal ? Redraw : LogInterval))
        {
            if (latest is not { } report)
                continue;
            RunProgress progress = Aged(report, Stopwatch.GetElapsedTime(reportedAt));

            // With wrapping off, a narrow terminal cuts the line short and the next one still covers it.
            Terminal.WriteToError(
                isTerminal
                    ? $"\r\e[?7l[{Bar(progress), -BarWidth}] {Describe(progress)}\e[K\e[?7h\r"
                    : Describe(progress) + "\n"
            );
            isShown = isTerminal;
        }
        if (isShown)
            Terminal.WriteToError("\r\e[K");
    }
}
