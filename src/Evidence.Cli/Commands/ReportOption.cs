using System.CommandLine;
using System.CommandLine.Parsing;
using System.Security.Cryptography;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

/// <summary>--report: one page with the answer, its plots and what is needed to repeat the run.</summary>
internal static class ReportOption
{
    public static readonly Option<string> Option =
        new("--report") { HelpName = "FILE.html", Description = "Write a self-contained page with the answer and its plots." };

    // Set with the option, so before any file is read.
    private static readonly DateTime Started = DateTime.UtcNow;

    /// <summary>Refuses, before the run, what could not be written after it. Load the scripts first.</summary>
    public static void Check(Invocation call)
    {
        if (call.Parsed.GetValue(Option) is not string path) return;
        AtomicFile.CheckPlace(path);
        if (Inputs(call).Contains(Path.GetFullPath(path)))
            throw new EvidenceException($"--report would overwrite {path}, which this run reads. Give the report another name.");
    }

    public static void Write(Invocation call, IReadOnlyList<EvidenceResult> results) => Write(call, recipe => ResultHtml.Whole(results, recipe));

    public static void Write(Invocation call, ModelComparison comparison) => Write(call, recipe => ComparisonHtml.Whole(comparison, recipe));

    private static void Write(Invocation call, Func<Recipe, string> page)
    {
        if (call.Parsed.GetValue(Option) is not string path) return;
        string command = string.Join(' ', ["evidence", .. Environment.GetCommandLineArgs().Skip(1).Select(Quoted)]);
        AtomicFile.WriteText(path, page(new(command, [.. Inputs(call).Select(input => (Path.GetRelativePath(".", input), Hash(input)))])));
    }

    /// <summary>The files named on the command line, and those that scripts read.</summary>
    private static IEnumerable<string> Inputs(Invocation call) => call.Parsed.CommandResult.Children.OfType<ArgumentResult>()
        .SelectMany(argument => argument.Tokens).Select(token => token.Value).Concat(call.Files)
        .Where(File.Exists).Select(Path.GetFullPath).Distinct()
        .Where(path => new FileInfo(path).Length > 0); // A pipe has no length, and cannot be read twice.

    private static string Hash(string path)
    {
        try
        {
            DateTime written = File.GetLastWriteTimeUtc(path);
            if (written > Started && written <= DateTime.UtcNow) return "(changed during the run)";
            using FileStream file = File.OpenRead(path);
            return Convert.ToHexStringLower(SHA256.HashData(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "(could not be read again)";
        }
    }

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./=:,+".Contains(letter)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word.Replace("\"", "\"\"")}\""
        : $"'{word.Replace("'", "'\\''")}'";
}
