using System.CommandLine;
using Evidence.Formats;

namespace Evidence.Cli;

internal static class ReportOption
{
    public static readonly Option<string> Option = new("--report") { HelpName = "FILE.html", Description = "Write a report with plots." };

    /// <summary>Refuses, before the run, what could not be written after it.</summary>
    public static void Check(Invocation call)
    {
        if (call.Parsed.GetValue(Option) is string path) AtomicFile.CheckPlace(path);
    }

    public static void Write(Invocation call, IReadOnlyList<EvidenceResult> results)
    {
        if (call.Parsed.GetValue(Option) is not null) throw new EvidenceException($"Reports are not written yet, for {results[0].Model} or any model.");
    }
}
