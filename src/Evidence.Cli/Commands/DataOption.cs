using System.CommandLine;
using Evidence.Stan;

namespace Evidence.Cli;

internal static class DataOption
{
    public static readonly ListOption Option = new(
        "--data",
        "FILE.json",
        "The data of a Stan program. For several programs, give it once, or once for each in order."
    );

    /// <summary>The data of the Stan program at this place among those named, if any were given.</summary>
    public static string? For(ParseResult parsed, int place) =>
        Files(parsed) is [_, ..] files ? files[Math.Min(place, files.Length - 1)] : null;

    /// <exception cref="EvidenceException">They cannot be paired with the programs.</exception>
    public static string[] Files(ParseResult parsed)
    {
        string[] files = parsed.GetValue(Option) ?? [];
        int programs = parsed.Tokens.Count(token => StanProgram.IsAt(token.Value));
        return files.Length == 0 || files.Length == programs || files.Length == 1 && programs > 0
            ? files
            : throw new EvidenceException(
                programs == 0
                    ? "--data is for Stan programs, and no .stan file is named."
                    : $"--data is given {files.Length} times for {programs} Stan program{(programs == 1 ? "" : "s")}. "
                        + "Give it once, or once for each in order."
            );
    }
}
