using System.Globalization;
using Evidence.Estimators;
using Evidence.Scripting;

namespace Evidence.Benchmarks;

/// <summary>The review's methods on scripts with known answers: their verdicts, their misses and their cost.</summary>
internal sealed class MethodsBenchmark : IBenchmark
{
    public string Name => "methods";

    public string Usage => "FOLDER PROBLEM,... [--methods NAME,...] [--seeds 20] [--first-seed 1] [--max-evaluations N]  error against calls of each method; exits 1 if a run misleads";

    public int Run(string[] arguments)
    {
        if (arguments.Length < 2) throw new ArgumentException($"Usage: {Name} {Usage}");
        string? Option(string name) => Array.IndexOf(arguments, name) is >= 0 and var at ? arguments[at + 1] : null;
        int? Number(string name) => Option(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;
        var methods = Option("--methods")?.Split(',').Select(Method.Named) ?? Method.All.Where(method => method is not Auto);
        var answers = File.ReadLines(Path.Combine(arguments[0], "answers.csv")).Skip(1).Select(line => line.Split(','))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));

        Console.WriteLine("| Problem | Method | Reliable | Within 2 se | Misleading | Rms miss | Worst miss | Median se | Median calls | CPU s | Findings |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|---|");
        var misleading = 0;
        foreach (var problem in arguments[1].Split(','))
        {
            var model = ModelScript.Load(Path.Combine(arguments[0], problem + ".csx"), []).Models[0];
            foreach (var method in methods)
            {
                var options = new EstimateOptions { Method = method, Threads = 1, MaxEvaluations = Number("--max-evaluations") };
                var seeds = Enumerable.Range(Number("--first-seed") ?? 1, Number("--seeds") ?? 20);
                Console.Write($"| {problem} | {method.Name} | ");
                try
                {
                    misleading += Score(seeds.Select(seed => model.Estimate(options with { Seed = seed }) with { Posterior = null }), answers[problem]);
                }
                catch (EvidenceException refusal)
                {
                    Console.WriteLine($"| | | | | | | | {refusal.Message} |");
                }
            }
        }
        return misleading == 0 ? 0 : 1;
    }

    private static int Score(IEnumerable<EvidenceResult> runs, double truth)
    {
        var before = Environment.CpuUsage.TotalTime;
        var results = runs.ToList();
        var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds / results.Count;
        double Miss(EvidenceResult result) => Math.Abs((result.LogEvidence ?? double.NaN) - truth);
        double Median(Func<EvidenceResult, double> value) => results.Select(value).Order().ElementAt(results.Count / 2);
        var reliable = results.FindAll(result => result.Verdict == Verdict.Reliable);
        var misleading = reliable.Count(result => Miss(result) > 4 * result.StandardError + 0.01);
        var codes = results.SelectMany(result => result.Findings).Where(finding => finding.Verdict > Verdict.Approximate).CountBy(finding => finding.Code);
        Console.WriteLine(
            $"{reliable.Count}/{results.Count} | {reliable.Count(result => Miss(result) <= 2 * result.StandardError + 1e-4)} | {misleading} "
            + $"| {Math.Sqrt(results.Average(result => Math.Pow(Miss(result), 2))):F3} | {results.Max(Miss):F3} | {Median(result => result.StandardError ?? double.NaN):F3} "
            + $"| {Median(result => result.Evaluations):N0} | {seconds:F2} | {string.Join(", ", codes.Select(code => $"{code.Key} ×{code.Value}"))} |");
        return misleading;
    }
}
