using System.Diagnostics;
using Evidence.Benchmarks.LongRuns;

namespace Evidence.Benchmarks;

internal sealed class ExternalBenchmark : IBenchmark
{
    private const int BatchSize = 500,
        Batches = 1000;

    public string Name => "external";

    public string Usage =>
        "overhead | workers sleeps|works  likelihoods in Python, which needs NumPy, and in R (Linux)";

    public int Run(string[] arguments)
    {
        switch (arguments)
        {
            case ["overhead"]:
                Overhead("Python", External.Python(Beside("likelihoods.py"), "nothing"));
                Overhead("R", External.R(Beside("likelihoods.R"), "nothing"));
                return 0;
            case ["workers", "sleeps" or "works"]:
                TwoWorkers(arguments[1]);
                return 0;
            default:
                Console.Error.WriteLine(Usage);
                return 2;
        }
    }

    private static string Beside(string file) => ToolProcess.InRepository($"tests/Evidence.Benchmarks/External/{file}");

    private static double ProcessorSeconds() =>
        Environment.CpuUsage.TotalTime.TotalSeconds + ToolProcess.ChildrenSeconds();

    /// <summary>All that a call of an empty function costs in both processes, with the worker's start.</summary>
    private static void Overhead(string language, ExternalLikelihood likelihood)
    {
        var prior = Prior.Normal(0, 1);
        (string, Model)[] shapes =
        [
            ("10 numbers", Enumerable.Range(0, 10).Aggregate(Model.Named("m"), (m, i) => m.Parameter($"x{i}", prior))),
            ("a vector of 10", Model.Named("m").Parameter("x", 10, prior)),
        ];
        var points = new RandomKey(1).NormalPoints(BatchSize, 10);
        foreach (var (shape, priors) in shapes)
        {
            using var threads = new Workers(1);
            var target = threads.TargetOf(priors.LogLikelihood(likelihood));
            var (clock, before) = (Stopwatch.StartNew(), ProcessorSeconds());
            for (var batch = 0; batch < Batches; batch++)
                target.Evaluate(points);
            likelihood.Dispose();
            var scale = 1e6 / (BatchSize * Batches);
            Console.WriteLine(
                $"{language}, {shape}: {scale * (ProcessorSeconds() - before):F2} µs of CPU a call, "
                    + $"{scale * clock.Elapsed.TotalSeconds:F2} µs elapsed"
            );
        }
    }

    /// <summary>Whole runs of a likelihood that takes a millisecond, with their workers' starts.</summary>
    private static void TwoWorkers(string function)
    {
        Model.Named("warm-up").Parameter("x", Prior.Normal(0, 3)).LogLikelihood(p => -p[0] * p[0]).Estimate();
        var (one, two) = (Timed(1), Timed(2));
        Console.WriteLine(
            $"{one.Result.Evaluations:N0} calls: {one.Seconds:F2} s on one worker, {two.Seconds:F2} s on two, "
                + $"{one.Seconds / two.Seconds:F2} times as fast, "
                + $"with {(one.Result.LogEvidence == two.Result.LogEvidence ? "the same" : "OTHER")} bits"
        );

        (EvidenceResult Result, double Seconds) Timed(int threads)
        {
            using var likelihood = External.Python(Beside("likelihoods.py"), function);
            var clock = Stopwatch.StartNew();
            var model = Model.Named(function).Parameter("x", Prior.Normal(0, 3)).LogLikelihood(likelihood);
            return (
                model.Estimate(
                    new()
                    {
                        Threads = threads,
                        Method = new Estimators.Auto { Surrogate = false },
                    }
                ),
                clock.Elapsed.TotalSeconds
            );
        }
    }
}
