using System.CommandLine;
using System.Globalization;

namespace Evidence.Cli;

/// <summary>The options of every command that calls a likelihood.</summary>
internal static class RunOptions
{
    public static readonly TextOption Method = new(
        "--method",
        "NAME",
        "The estimator; `evidence methods` lists them. [default: auto]"
    );
    public static readonly TextOption Effort = new(
        "--effort",
        "N",
        "Have auto search N times as hard for modes, from 0.1 to 1000. [default: 1]"
    );
    public static readonly TextOption Surrogate = new(
        "--surrogate",
        "on|off",
        "Have auto spare calls by learning the likelihood. [default: on for another language or a tight limit]"
    );
    public static readonly TextOption Tolerance = new(
        "--tolerance",
        "ERROR",
        "The standard error of ln Z to reach. [default: 0.02]"
    );
    public static readonly TextOption MaxEvaluations = new(
        "--max-evaluations",
        "N",
        "The most likelihood calls to make for a model."
    );
    public static readonly TextOption Seed = new("--seed", "N", "The same seed gives the same result. [default: 1]");
    public static readonly TextOption Threads = new(
        "--threads",
        "N",
        "How many threads call the likelihood. [default: one per processor]"
    );
    public static readonly Option<bool> NaNAsZero = new("--nan-as-zero")
    {
        Description = "Read a NaN log-likelihood as zero likelihood, and count the cases.",
    };
    public static readonly TextOption MaxTime = new(
        "--max-time",
        "TIME",
        "Stop with the estimate so far after this long: 90, 90s, 20m, 12h, 2d or 11:30:00."
    );
    public static readonly TextOption Checkpoint = new(
        "--checkpoint",
        "FILE",
        "Save the run as it goes, and resume it if the file exists."
    );
    public static readonly Option<bool> Mpi = new("--mpi")
    {
        Description = "Share likelihood calls among the ranks that mpirun started.",
    };

    public static readonly Option[] All =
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

    /// <summary>An option that the command does not have keeps its default.</summary>
    public static EstimateOptions Read(ParseResult parsed)
    {
        EstimateOptions defaults = new();
        EstimateOptions options = new()
        {
            Method = Tuned(
                parsed.GetValue(Method) is string name ? Estimators.Method.Named(name) : defaults.Method,
                parsed
            ),
            Tolerance = Tolerance.Number(parsed) ?? defaults.Tolerance,
            MaxEvaluations = MaxEvaluations.Whole(parsed),
            Seed = Seed.Whole(parsed) ?? defaults.Seed,
            Threads = Threads.Count(parsed),
            NaNAsZero = parsed.GetValue(NaNAsZero),
            MaxTime = parsed.GetValue(MaxTime) is string time ? Duration(time) : null,

            // The working folder becomes the script's during the run.
            Checkpoint = parsed.GetValue(Checkpoint) is string path
                ? Path.Combine(Environment.CurrentDirectory, path)
                : null,
        };
        options.Validate();
        return options;
    }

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

    private static Estimators.Method Tuned(Estimators.Method method, ParseResult parsed)
    {
        double? effort = Effort.Number(parsed);
        bool? surrogate = Surrogate.OneOf(parsed, "on", "off") is string word ? word == "on" : null;
        return effort is null && surrogate is null ? method
            : method is Estimators.Auto auto ? auto with { Effort = effort ?? auto.Effort, Surrogate = surrogate }
            : throw new EvidenceException(
                $"{(effort is null ? Surrogate : Effort).Name} is an option of the method auto, "
                    + $"and {method.Name} has none like it."
            );
    }
}
