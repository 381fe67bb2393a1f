using System.Security.Cryptography;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

/// <summary>--report: one page with the answer, its plots and what is needed to repeat the run.</summary>
internal static class ReportOption
{
    public static readonly TextOption Option = new(
        "--report",
        "FILE.html",
        "Write a self-contained page with the answer and its plots."
    );

    // Set with the option, so before any file is read.
    private static readonly DateTime Started = DateTime.UtcNow;

    public static void Write(Invocation call, IReadOnlyList<EvidenceResult> results) =>
        Write(call, recipe => ResultHtml.Whole(results, recipe));

    /// <summary>
    /// Refuses a name under which the page would not open as one. A device, such as /dev/stdout, has none.
    /// </summary>
    public static void Check(Invocation call)
    {
        if (
            call.Parsed.GetValue(Option) is string path
            && Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM")
            && !(path.StartsWith("/dev/", StringComparison.Ordinal) && File.Exists(path))
        )
            throw new EvidenceException(
                $"--report writes HTML, so its name must end in .html, but is {path}. "
                    + "For a PDF, print the page from a browser."
            );
    }

    public static void Write(Invocation call, Func<Reports.Recipe, string> page, params string[] alsoRead)
    {
        if (call.Parsed.GetValue(Option) is not string path)
            return;
        string command = string.Join(' ', ["evidence", .. Environment.GetCommandLineArgs().Skip(1).Select(Quoted)]);
        IEnumerable<string> inputs = call.Inputs.Union(alsoRead.Where(File.Exists).Select(Path.GetFullPath));
        AtomicFile.WriteText(
            path,
            page(new(command, [.. inputs.Select(input => (Path.GetRelativePath(".", input), Hash(input)))]))
        );
    }

    private static string Hash(string path)
    {
        try
        {
            DateTime written = File.GetLastWriteTimeUtc(path);
            if (written > Started && written <= DateTime.UtcNow)
                return "(changed during the run)";
            using FileStream file = DataFile.OpenShared(path);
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
