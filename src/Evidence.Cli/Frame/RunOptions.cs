using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Evidence.Cli;

/// <summary>The options of every command that calls a likelihood.</summary>
internal static class RunOptions
{
    public static readonly Option<string> Method = new("--method") { HelpName = "NAME", Description = "The estimator; `evidence methods` lists them. [default: auto]" };
    public static readonly Option<string> Tolerance = new("--tolerance") { HelpName = "ERROR", Description = "The standard error of ln Z to reach. [default: 0.02]" };
    public static readonly Option<string> MaxEvaluations = new("--max-evaluations") { HelpName = "N", Description = "The most likelihood calls to make for a model." };
    public static readonly Option<string> Seed = new("--seed") { HelpName = "N", Description = "The same seed gives the same result. [default: 1]" };
    public static readonly Option<string> Threads = new("--threads") { HelpName = "N", Description = "How many threads call the likelihood. [default: one per processor]" };
    public static readonly Option<bool> NaNAsZero = new("--nan-as-zero") { Description = "Read a NaN log-likelihood as zero likelihood, and count the cases." };

    public static void AddTo(Command command)
    {
        Option[] all = [Method, Tolerance, MaxEvaluations, Seed, Threads, NaNAsZero];
        foreach (Option option in all) command.Add(option);
    }

    /// <summary>An option that the command does not have keeps its default.</summary>
    public static EstimateOptions Read(ParseResult parsed)
    {
        EstimateOptions defaults = new();
        EstimateOptions options = new()
        {
            Method = Text(parsed, Method) is string name ? Estimators.Method.Named(name) : defaults.Method,
            Tolerance = Number(parsed, Tolerance) ?? defaults.Tolerance,
            MaxEvaluations = Whole(parsed, MaxEvaluations),
            Seed = Whole(parsed, Seed) ?? defaults.Seed,
            Threads = Whole(parsed, Threads) is long threads ? int.CreateSaturating(threads) : null,
            NaNAsZero = parsed.GetResult(NaNAsZero) is not null && parsed.GetValue(NaNAsZero),
        };
        options.Validate();
        return options;
    }

    /// <summary>A number with a decimal point, whatever the locale.</summary>
    public static double? Number(ParseResult parsed, Option<string> option) =>
        Text(parsed, option) is not string text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw new EvidenceException($"{option.Name} needs a number, but was given \"{text}\".");

    /// <summary>A whole number, which may be written as 1e6.</summary>
    public static long? Whole(ParseResult parsed, Option<string> option) =>
        Text(parsed, option) is not string text ? null
        : long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long value) ? value
        : throw new EvidenceException($"{option.Name} needs a whole number, but was given \"{text}\".");

    private static string? Text(ParseResult parsed, Option<string> option) => parsed.GetResult(option) is OptionResult { Tokens: [Token token] } ? token.Value : null;
}
