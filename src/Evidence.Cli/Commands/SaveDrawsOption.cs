using System.CommandLine;
using Evidence.Formats;

namespace Evidence.Cli;

internal static class SaveDrawsOption
{
    public static readonly Option<string> Option = new("--save-draws") { HelpName = "FILE.csv", Description = "Write the weighted posterior draws." };

    /// <summary>Refuses, before the run, what could not be written after it.</summary>
    public static void Check(Invocation call, IReadOnlyList<Model> models)
    {
        if (call.Parsed.GetValue(Option) is not string path) return;
        if (models.Count > 1) throw new EvidenceException($"--save-draws needs one model, but the script gives {models.Count}.");
        AtomicFile.CheckPlace(path);
    }

    public static void Write(Invocation call, IReadOnlyList<EvidenceResult> results)
    {
        if (call.Parsed.GetValue(Option) is not null) throw new EvidenceException($"Draws are not saved yet, for {results[0].Model} or any model.");
    }
}
