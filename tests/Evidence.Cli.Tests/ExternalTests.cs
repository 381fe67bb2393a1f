using System.Diagnostics;
using System.Globalization;
using Evidence.Estimators;
using Evidence.Scripting;

namespace Evidence.Cli.Tests;

/// <summary>The host's side of external likelihoods. CI's own step tries Python, R, C and Fortran.</summary>
public sealed class ExternalTests : IDisposable
{
    private static readonly EstimateOptions Quick = new() { Method = Method.Named("naive"), MaxEvaluations = 3000 };

    private static readonly Model Priors = Model
        .Named("external")
        .Parameter("a", Prior.Normal(0, 1))
        .Parameter("b", 2, Prior.Normal(0, 1));

    /// <summary>The first value is over 2 at the third point alone.</summary>
    private static readonly Points Four = new(3, [0, 0, 0, 1, 1, 1, 3, 0, 0, -1, 0, 0]);

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Gives_the_bits_of_the_same_code_in_process_on_a_worker_for_each_thread()
    {
        var own = Priors.LogLikelihood(p => TestWorker.LogLikelihood([p[0], p[1], p[2]])).Estimate(Quick);
        using (var likelihood = TestWorker.In(sandbox.Folder))
        {
            var result = Priors.LogLikelihood(likelihood).Estimate(Quick with { Threads = 2 });
            Assert.Equal((own.LogEvidence, own.Evaluations), (result.LogEvidence, result.Evaluations));
        }
        var workers = Directory.GetFiles(sandbox.Folder, "*.worker");
        Assert.InRange(workers.Length, 1, 2);
        Assert.Equal("number a 1 vector b 2 ", File.ReadAllText(workers[0]));
        Assert.True(Requests().Max() > 1, "Points should go in batches.");
        foreach (var id in workers.Select(file => Number(Path.GetFileNameWithoutExtension(file))))
            Assert.Throws<ArgumentException>(() => Process.GetProcessById(id));
    }

    [Fact]
    public void A_worker_s_slow_start_does_not_keep_its_requests_small()
    {
        var pace = new Running.Pace(isExternal: true);
        pace.Add(1, 10.0);
        var requests = 0;
        for (var calls = 0; calls < 50_000; requests++)
        {
            var count = pace.CallsIn(0.02);
            pace.Add(count, 5e-5 + 2e-6 * count);
            calls += count;
        }
        Assert.InRange(requests, 1, 200);
    }

    [Fact]
    public void A_vectorised_function_gets_fixed_batches_of_parameters_declared_even_later()
    {
        using (var likelihood = TestWorker.In(sandbox.Folder).Vectorised(3))
        {
            var model = Model.Named("late").LogLikelihood(likelihood).Parameter("x", 3, Prior.Normal(0, 1));
            Assert.Equal(TestWorker.LogLikelihood([-1, 0, 0]), new Target(model).Evaluate(Four).LogLikelihoods[3]);
        }
        Assert.Equal([3, 1], Requests());
    }

    [Fact]
    public void A_worker_that_is_slow_to_exit_still_writes_its_files()
    {
        using (var likelihood = TestWorker.In(sandbox.Folder, "lingering"))
            new Target(Priors.LogLikelihood(likelihood)).Evaluate(Four);
        Assert.Equal(4, Requests().Sum());
    }

    [Fact]
    public void Derived_quantities_cost_no_calls_unless_the_run_was_resumed()
    {
        var options = Quick with { Threads = 1, Checkpoint = sandbox.PathOf("run.checkpoint") };
        var first = Run();
        Assert.Equal(first.Evaluations, Requests().Sum());
        foreach (var draws in new[] { first.Posterior!, Run().Posterior! })
            Assert.Equal(
                draws["a"].Zip(draws["b[1]"], draws["b[2]"]).Select(p => p.First + p.Second + p.Third),
                draws["sum"]
            );

        EvidenceResult Run()
        {
            using var likelihood = TestWorker.In(sandbox.Folder).WithDerived("sum");
            return Priors.LogLikelihood(likelihood).Estimate(options);
        }
    }

    [Fact]
    public void A_stop_ends_the_calls_for_derived_quantities_and_keeps_the_result()
    {
        var result = Priors.LogLikelihood(_ => 0).Estimate(Quick);
        using var likelihood = TestWorker.In(sandbox.Folder).WithDerived("sum");
        var stopped = DerivedDraws.AddTo(result, Priors.LogLikelihood(likelihood), new StoppedScheduler());
        Assert.Equal(result.LogEvidence, stopped.LogEvidence);
        Assert.Contains("was stopped", stopped.Findings.Single(finding => finding.Code == "derived-failed").Message);
    }

    [Fact]
    public void An_error_in_a_gradient_spoils_only_its_own_point()
    {
        using var likelihood = TestWorker.In(sandbox.Folder, "vague").WithGradient();
        var gradients = ModelGradient.Of(Priors.LogLikelihood(likelihood), out _)!.At(Four, SerialScheduler.Instance);
        Assert.Equal([1, 0, double.NaN, 2], gradients.Column(0));
    }

    [Theory]
    [InlineData("error", "It is too large.\nThe point was a = 3, b = [0, 0].")]
    [InlineData("vague", "It is too large.\nThe point was a = 3, b = [0, 0].")]
    [InlineData("exit", "exited with status 3.\nThe point was a = 3, b = [0, 0].")]
    [InlineData("nan", "is NaN at a = 3, b = [0, 0].")]
    [InlineData("short", "broke the protocol. Its reply began 0, 4, 0, where 0, 4, 32 was due.")]
    public void A_failure_names_its_cause_and_its_point(string fault, string expected)
    {
        using var likelihood = TestWorker.In(sandbox.Folder, fault);
        var target = new Target(Priors.LogLikelihood(likelihood));
        Assert.Contains(expected, Assert.Throws<EvidenceException>(() => target.Evaluate(Four)).Message);
    }

    [Fact]
    public void Names_what_is_missing_or_has_changed()
    {
        var file = sandbox.Write("like.py", "");
        Refused("there is no file", () => External.R(sandbox.PathOf("absent.R"), "f"));
        Refused("no \"absent-python\" on the PATH", () => External.Python(file, "f", "absent-python"));
        Refused("is a folder", () => External.Program(sandbox.Folder));
        Refused("declared twice", () => TestWorker.In(sandbox.Folder).WithDerived("a").WithDerived("a", 2));

        var target = new Target(Priors.LogLikelihood(External.Python(file, "f", Environment.ProcessPath)));
        sandbox.Write("like.py", "# edited");
        Refused("like.py has changed", () => target.Evaluate(Four));

        static void Refused(string part, Func<object> attempt) =>
            Assert.Contains(part, Assert.Throws<EvidenceException>(attempt).Message);
    }

    [Fact]
    public void The_source_file_is_among_a_script_s_files()
    {
        var source = sandbox.Write("project/like.R", "");
        var script = sandbox.Write(
            "project/model.csx",
            """return Model.Named("m").LogLikelihood(External.R("like.R", "f", Environment.ProcessPath));"""
        );
        Assert.Equal([script, source], ModelScript.Load(script, [], new ScriptCache(null)).Files);
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The size of each request, which a worker records when it is let exit in order.</summary>
    private int[] Requests() =>
        [.. Directory.GetFiles(sandbox.Folder, "*.counts").SelectMany(File.ReadLines).Select(Number)];

    private sealed class StoppedScheduler : IScheduler
    {
        public void Run(int blocks, Action<int> body) => throw new RunStoppedException(Findings.Interrupted);
    }
}
