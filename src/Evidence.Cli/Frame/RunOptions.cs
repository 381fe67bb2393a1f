using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Evidence.Cli;

/// <summary>The options of every command that calls a likelihood.</summary>
internal static class RunOptions
{
    public static readonly Option<string> Method = Valued(
        "--method",
        "NAME",
        "The estimator; `evidence methods` lists them. [default: auto]"
    );
    public static readonly Option<string> Effort = Valued(
        "--effort",
        "N",
        "Have auto search N times as hard for modes, from 0.1 to 1000. [default: 1]"
    );
    public static readonly Option<string> Surrogate = Valued(
        "--surrogate",
        "on|off",
        "Have auto spare calls by learning the likelihood. [default: on for another language or a tight limit]"
    );
    public static readonly Option<string> Tolerance = Valued(
        "--tolerance",
        "ERROR",
        "The standard error of ln Z to reach. [default: 0.02]"
    );
    public static readonly Option<string> MaxEvaluations = Valued(
        "--max-evaluations",
        "N",
        "The most likelihood calls to make for a model."
    );
    public static readonly Option<string> Seed = Valued(
        "--seed",
        "N",
        "The same seed gives the same result. [default: 1]"
    );
    public static readonly Option<string> Threads = Valued(
        "--threads",
        "N",
        "How many threads call the likelihood. [default: one per processor]"
    );
    public static readonly Option<bool> NaNAsZero = new("--nan-as-zero")
    {
        Description = "Read a NaN log-likelihood as zero likelihood, and count the cases.",
    };
    public static readonly Option<string> MaxTime = Valued(
        "--max-time",
        "TIME",
        "Stop with the estimate so far after this long: 90, 90s, 20m, 12h, 2d or 11:30:00."
    );
    public static readonly Option<string> Checkpoint = Valued(
        "--checkpoint",
        "FILE",
        "Save the run as it goes, and resume it if the file exists."
    );
    public static readonly Option<bool> Mpi = new("--mpi")
    {
        Description = "Share likelihood calls among the ranks that mpirun started.",
    };

    public static void AddTo(Command command)
    {
        Option[] all =
        [
            Method,
            Effort,
            Surrogate,
            Tolerance,
            MaxEvaluations,
            Seed,
            Threads,
            NaNAsZero,
            MaxTime,
            Checkpoint,
            Mpi,
        ];
        foreach (Option option in all)
            command.Add(option);
    }

    /// <summary>An option that the command does not have keeps its default.</summary>
    public static EstimateOptions Read(ParseResult parsed)
    {
        EstimateOptions defaults = new();
        EstimateOptions options = new()
        {
            Method = Tuned(
                Text(parsed, Method) is string name ? Estimators.Method.Named(name) : defaults.Method,
                Number(parsed, Effort),
                Text(parsed, Surrogate) switch
                {
                    null => null,
                    "on" => true,
                    "off" => false,
                    string other => throw new EvidenceException($"--surrogate must be on or off, but is \"{other}\"."),
                }
            ),
            Tolerance = Number(parsed, Tolerance) ?? defaults.Tolerance,
            MaxEvaluations = Whole(parsed, MaxEvaluations),
            Seed = Whole(parsed, Seed) ?? defaults.Seed,
            Threads = Whole(parsed, Threads) is long threads ? int.CreateSaturating(threads) : null,
            NaNAsZero = parsed.GetValue(NaNAsZero),
            MaxTime = Text(parsed, MaxTime) is string time ? Duration(time) : null,

            // The working folder becomes the script's during the run.
            Checkpoint = Text(parsed, Checkpoint) is string path
                ? Path.Combine(Environment.CurrentDirectory, path)
                : null,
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

    /// <summary>Seconds, a number with a unit, or hours:minutes:seconds.</summary>
    public static TimeSpan Duration(string text)
    {
        int unit = text.LastOrDefault() switch
        {
            's' => 1,
            'm' => 60,
            'h' => 3600,
            'd' => 86400,
            _ => 0,
        };
        double seconds =
            text.Split(':') is [string hours, string minutes, string rest]
                ? 3600 * Part(hours) + 60 * Part(minutes) + Part(rest)
            : unit > 0 ? unit * Part(text[..^1])
            : Part(text);
        return seconds > 0
            ? TimeSpan.FromSeconds(Math.Clamp(seconds, 1e-6, int.MaxValue))
            : throw new EvidenceException(
                "--max-time needs a positive time, such as 90, 90s, 20m, 12h, 2d or 11:30:00, "
                    + $"but was given \"{text}\"."
            );

        static double Part(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= 0
                ? value
                : double.NaN;
    }

    private static Estimators.Method Tuned(Estimators.Method method, double? effort, bool? surrogate) =>
        effort is null && surrogate is null ? method
        : method is Estimators.Auto auto ? auto with { Effort = effort ?? auto.Effort, Surrogate = surrogate }
        : throw new EvidenceException(
            $"{(effort is null ? Surrogate : Effort).Name} is an option of the method auto, "
                + $"and {method.Name} has none like it."
        );

    /// <summary>
    /// Values are taken as text and read here, so that messages name the option and no locale changes a number.
    /// </summary>
    private static Option<string> Valued(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static string? Text(ParseResult parsed, Option<string> option) =>
        parsed.GetResult(option) is OptionResult { Tokens: [Token token] } ? token.Value : null;
}
