using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace Evidence.Cli;

/// <summary>What is wrong with a command line, and what may have been meant.</summary>
internal static class Usage
{
    /// <summary>What other samplers call the options.</summary>
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["--cores"] = "--threads",
        ["--jobs"] = "--threads",
        ["--timeout"] = "--max-time",
        ["--time-limit"] = "--max-time",
        ["--resume"] = "--checkpoint",
        ["--warmup"] = "--burn-in",
        ["--sampler"] = "--method",
        ["--max-calls"] = "--max-evaluations",
        ["--dlogz"] = "--tolerance",
    };

    /// <summary>The whole message; null if the command line can be used.</summary>
    public static string? Fault(Command root, ParseResult parsed, string[] arguments)
    {
        if (parsed.Action is not (null or ParseErrorAction))
            return null;
        if (parsed.CommandResult.Command is not ToolCommand command)
            return $"{UnknownCommand(root, arguments[0])}\nSee: evidence --help";
        string? cause = MisplacedOption(root, parsed)
            ?? (command is RunCommand && parsed.UnmatchedTokens is [string extra, ..] ? Surplus(extra) : null)
            ?? (parsed.Errors.Count > 0 ? string.Join('\n', parsed.Errors.Select(error => error.Message)) : null);
        return cause is null ? null : $"{cause}\nSee: evidence {command.Name} --help";
    }

    private static string Surplus(string word) =>
        $"run takes one script, but was also given \"{word}\". "
        + (
            CompareCommand.IsScript(word)
                ? "For several, use evidence compare."
                : $"A script's own arguments go after --, as in: evidence run model.csx -- {word}"
        );

    private static string UnknownCommand(Command root, string word)
    {
        string[] names = [.. root.Subcommands.Select(command => command.Name)];
        string meant = CompareCommand.IsScript(word)
            ? $" Did you mean evidence run {word}?"
            : Spelling.Suggestion(word, [.. names, "--help", "--version"]);
        return $"There is no command \"{word}\".{meant} The commands are {string.Join(", ", names)}.";
    }

    /// <summary>
    /// The parser takes any word as an option's value or as a file's name, even one that is written as an option.
    /// </summary>
    private static string? MisplacedOption(Command root, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        foreach (SymbolResult child in parsed.CommandResult.Children)
        {
            foreach (string word in child.Tokens.Select(token => token.Value))
            {
                if (child is OptionResult given && word.StartsWith("--", StringComparison.Ordinal))
                    return $"{given.Option.Name} needs a value, but is followed by {word}.";
                if (child is ArgumentResult && IsOption(word) && !Path.Exists(word))
                    return UnknownOption(root, command, word);
            }
        }
        return parsed.UnmatchedTokens.FirstOrDefault(IsOption) is string unknown
            ? UnknownOption(root, command, unknown)
            : null;
    }

    /// <summary>A word processor turns two hyphens into a dash.</summary>
    private static bool IsOption(string word) => word is ['-' or '–' or '—', '-' or (>= 'A' and <= 'z'), ..];

    private static string UnknownOption(Command root, Command command, string word)
    {
        string name = word.Split('=')[0];
        string[] own = [.. command.Options.Select(option => option.Name), "--help"];
        string[] owners =
        [
            .. root
                .Subcommands.Where(other => other.Options.Any(option => option.Name == name))
                .Select(other => other.Name),
        ];
        string meant =
            owners.Length > 0 ? $" It belongs to: {string.Join(", ", owners)}."
            : Synonyms.TryGetValue(name, out string? ours) && own.Contains(ours) ? $" Did you mean {ours}?"
            : Spelling.Suggestion(name.TrimStart('–', '—'), own);
        return $"{command.Name} has no option {name}.{meant}";
    }
}
