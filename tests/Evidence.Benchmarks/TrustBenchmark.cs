using Evidence.Estimators;
using Evidence.Scripting;
using Evidence.Tests;

namespace Evidence.Benchmarks;

/// <summary>The default method on models with known answers: its verdicts, its coverage and its cost.</summary>
internal sealed class TrustBenchmark : IBenchmark
{
    public string Name => "trust";

    public string Usage =>
        "[NAME...] [--folder SCRIPTS] [--seeds 20] [--first-seed 1] [--tolerance 0.02] [--effort 1] [--threads 1]  "
        + "calls, CPU and error of auto per problem";

    public int Run(string[] arguments)
    {
        var names = arguments.TakeWhile(word => !word.StartsWith("--", StringComparison.Ordinal)).ToArray();
        string Option(string name, string fallback) =>
            Array.IndexOf(arguments, name) is >= 0 and var at ? arguments[at + 1] : fallback;
        double Number(string name, string fallback) =>
            double.Parse(Option(name, fallback), System.Globalization.CultureInfo.InvariantCulture);
        var problems = Option("--folder", "") is { Length: > 0 } folder ? Scripts(folder) : HardModels.All;
        var options = new EstimateOptions
        {
            Tolerance = Number("--tolerance", "0.02"),
            Threads = (int)Number("--threads", "1"),
            Method = new Auto { Effort = Number("--effort", "1") },
        };

        Console.WriteLine(
            "| Problem | Reliable | Within 2 se | Misleading | Rms miss | Rms miss / se | Mean miss / se | Calls | "
                + "CPU s |\n|---|---|---|---|---|---|---|---|---|"
        );
        List<Trial> all = [];
        foreach (var name in names.Length > 0 ? names : [.. problems.Keys])
        {
            var (model, truth) = problems[name]();
            var trials = Enumerable
                .Range((int)Number("--first-seed", "1"), (int)Number("--seeds", "20"))
                .Select(seed => Trial.Of(model, truth, options with { Seed = seed }))
                .ToList();
            Print(name, trials);
            all.AddRange(trials);
        }
        Print("all", all);

        // Coverage may fall short of 95 % by three binomial standard errors.
        var reliable = all.FindAll(trial => trial.Result.Verdict == Verdict.Reliable);
        var isCovered =
            reliable.Count(trial => trial.IsCovered) >= 0.95 * reliable.Count - 3 * Sqrt(0.95 * 0.05 * reliable.Count);
        return isCovered && reliable.Count >= 0.95 * all.Count && !all.Exists(trial => trial.IsMisleading) ? 0 : 1;
    }

    /// <summary>The scripts named in a folder's answers.csv. Words after a problem's first are its arguments.</summary>
    private static Dictionary<string, Func<(Model, double)>> Scripts(string folder)
    {
        return File.ReadLines(Path.Combine(folder, "answers.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(
                cells => cells[0],
                cells => (Func<(Model, double)>)(() => Load(cells[0].Split(' '), cells[1]))
            );

        (Model, double) Load(string[] words, string answer) =>
            (
                ModelScript.Load(Path.Combine(folder, words[0] + ".csx"), words[1..]).Models[0],
                double.Parse(answer, System.Globalization.CultureInfo.InvariantCulture)
            );
    }

    private static void Print(string name, List<Trial> trials)
    {
        var reliable = trials.Where(trial => trial.Result.Verdict == Verdict.Reliable).ToList();
        double Rms(Func<Trial, double> value) => Sqrt(reliable.Sum(trial => Pow(value(trial), 2)) / reliable.Count);
        double Median(Func<Trial, double> value) => trials.Select(value).Order().ElementAt(trials.Count / 2);
        Console.WriteLine(
            $"| {name} | {reliable.Count}/{trials.Count} | {reliable.Count(trial => trial.IsCovered)} | "
                + $"{reliable.Count(trial => trial.IsMisleading)} | {Rms(trial => trial.Miss):F4} "
                + $"| {Rms(trial => trial.Miss / trial.Error):F2} | "
                + $"{reliable.Sum(trial => trial.Miss / trial.Error) / reliable.Count:F2} | "
                + $"{Median(trial => trial.Result.Evaluations):N0} | {Median(trial => trial.Seconds):F2} |"
        );
        if (name == "all")
            return;
        foreach (var trial in trials.Where(trial => trial.IsMisleading || trial.Result.Verdict != Verdict.Reliable))
            Console.Error.WriteLine(
                $"  seed {trial.Result.Seed}: missed by {trial.Miss:F4} ± {trial.Error:F4}, {trial.Result.Verdict} "
                    + $"{string.Join(" ", trial.Result.Findings.Select(finding => finding.Code))}"
            );
    }

    private sealed record Trial(EvidenceResult Result, double Miss, double Seconds)
    {
        /// <summary>The known answers are themselves good to this.</summary>
        private const double Rounding = 1e-4;

        public double Error => Result.StandardError ?? double.NaN;

        public bool IsCovered => Abs(Miss) <= 2 * Error + Rounding;

        public bool IsMisleading => Result.Verdict == Verdict.Reliable && Abs(Miss) > 4 * Error + Rounding;

        public static Trial Of(Model model, double truth, EstimateOptions options)
        {
            var before = Environment.CpuUsage.TotalTime;
            var result = model.Estimate(options);
            return new(
                result with
                {
                    Posterior = null,
                },
                (result.LogEvidence ?? double.NaN) - truth,
                (Environment.CpuUsage.TotalTime - before).TotalSeconds
            );
        }
    }
}
