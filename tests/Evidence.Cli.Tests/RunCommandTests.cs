using System.Diagnostics;
using System.Text.Json;

namespace Evidence.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private const string Script = """
        var centre = Table.Read("centre.csv")["x"][0];
        string mode = Args.FirstOrDefault();
        Console.WriteLine("a line from the script");
        Console.OpenStandardOutput().Write("raw bytes\n"u8);
        if (mode == "own") return 0;
        if (mode == "loaded") Console.WriteLine(string.Join(" ",
            AppDomain.CurrentDomain.GetAssemblies().Select(assembly => assembly.GetName().Name)));
        var model = Model.Named("bell").Parameter("x", Prior.Uniform(-10, 10)).LogLikelihood(p =>
        {
            if (mode == "slow" && File.Exists("slow"))
                { Console.Error.WriteLine("called"); System.Threading.Thread.Sleep(20); }
            if (mode == "throw") throw new FormatException("\e[2Jbad");
            return mode == "zero" ? double.NegativeInfinity : -0.5 * Pow(p["x"] - centre, 2);
        });
        return mode == "two" ? new[] { model, model } : model;
        """;

    private readonly Sandbox sandbox = new();

    public RunCommandTests()
    {
        sandbox.Write("project/model.csx", Script);
        sandbox.Write("project/centre.csv", "x\n1\n");
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_table_named_on_the_command_line_is_sought_beside_the_script_and_then_where_it_was_typed()
    {
        sandbox.Write(
            "project/named.csx",
            """
            var name = Table.Read(Args.FirstOrDefault() ?? "mine.csv").Text("name")[0];
            return Model.Named(name).LogLikelihood(p => 0);
            """
        );
        sandbox.Write("mine.csv", "name,x\nyours,1\n");
        Assert.StartsWith("yours:", sandbox.Run("run", "project/named.csx", "--", "mine.csv").Output);
        sandbox.Run("run", "project/named.csx").Refused("There is no file mine.csv");

        sandbox.Write("project/mine.csv", "name,x\nbeside,1\n");
        var both = sandbox.Run("run", "project/named.csx", "--", "mine.csv");
        Assert.StartsWith("beside:", both.Output);
        Assert.Contains("beside the script", both.Error);
    }

    [Fact]
    public void A_likelihood_that_ends_the_process_is_not_a_success()
    {
        using var place = new Sandbox();
        place.Write("m.csx", """return Model.Named("m").LogLikelihood(p => { Environment.Exit(0); return 0; });""");
        place.Run("run", "m.csx").Refused("ended the process");
        place.Write("loading.csx", "Environment.Exit(256); return 1;");
        place.Run("run", "loading.csx").Refused("ended the process");
        if (!OperatingSystem.IsLinux())
            return;
        place.Write(
            "native.csx",
            """
            [System.Runtime.InteropServices.DllImport("libc")] static extern void exit(int status);
            return Model.Named("m").Parameter("x", Prior.Normal(0, 1))
                .LogLikelihood(p => { if (p[0] > 2) exit(0); return 0; });
            """
        );
        place.Run("run", "native.csx", "--threads", "8").Refused("Native code ended the process");
    }

    [Fact]
    public void The_tool_ends_though_a_script_leaves_a_thread_running()
    {
        using var place = new Sandbox();
        place.Write("m.csx", "new System.Threading.Thread(() => System.Threading.Thread.Sleep(-1)).Start(); return 0;");
        Assert.Equal(0, place.Run("run", "m.csx").Status);
    }

    [Fact]
    public void Two_processes_fill_one_cache_and_then_it_spares_the_compiler()
    {
        Process[] started = [Start("--json", "--threads", "1"), Start("--json", "--threads", "7")];
        var (first, second) = (ToolRun.Of(started[0]), ToolRun.Of(started[1]));
        Assert.Equal(first.Output, second.Output);
        Assert.Equal("a line from the script\nraw bytes\n", first.Error.ReplaceLineEndings("\n"));
        Assert.Equal(
            Math.Log(Math.Sqrt(2 * Math.PI) / 20),
            first.Json.GetProperty("logEvidence").GetDouble(),
            4 * first.Json.GetProperty("standardError").GetDouble()
        );

        var text = Run("--", "loaded");
        Assert.Matches(@"bell: ln Z = -2\.\d+ ± [^\n]*\nVerdict: reliable(.|\n)*\nx +(1\.0|0\.9)", text.Output);
        Assert.Contains("Evidence.Core", text.Output);
        Assert.DoesNotMatch("CodeAnalysis|OxyPlot", text.Output);
    }

    [Fact]
    public void The_exit_status_tells_a_number_from_a_failure_and_from_bad_input()
    {
        Assert.Equal(2, Run("--json", "--", "two").Json.GetProperty("models").GetArrayLength());
        var own = Run("--", "own");
        Assert.Equal((0, "a line from the script\nraw bytes\n"), (own.Status, own.Output.ReplaceLineEndings("\n")));

        var failed = Run("--json", "--max-evaluations", "2e4", "--", "zero");
        Assert.Equal(
            (1, JsonValueKind.Null),
            (failed.Status, JsonElement.Parse(failed.Output).GetProperty("logEvidence").ValueKind)
        );

        Run("--json", "--", "throw").Refused("FormatException", "\\u001b[2Jbad", "x = ", "model.csx(12,");
        Run("--tolerance", "0,1").Refused("--tolerance", "0,1");
        Run("--method", "best").Refused("best", "\"auto\"");
        Run("--method", "nested", "--effort", "2").Refused("--effort", "nested");
        Run("--sed", "1").Refused("--sed", "evidence run --help");
    }

    [Fact]
    public void A_stopped_run_resumes_to_the_same_bits_unless_its_input_has_changed()
    {
        string[] saving = ["--json", "--checkpoint", "run.checkpoint"];
        var slow = sandbox.Write("project/slow", "");
        Assert.Contains("out-of-time", Run([.. saving, "--max-time", "0.1", "--", "slow"]).Output);
        if (!OperatingSystem.IsWindows())
        {
            var running = Start([.. saving, "--", "slow"]);
            for (var calls = 0; calls < 8 && running.StandardError.ReadLine() is { } line; )
                calls += line == "called" ? 1 : 0;
            Process.Start("sh", ["-c", $"kill -TERM {running.Id}"]).WaitForExit();
            Assert.Contains("\"interrupted\"", ToolRun.Of(running).Output);
        }
        File.Delete(slow);
        var resumed = Run([.. saving, "--", "slow"]);
        Assert.Equal(Run("--json").Output, resumed.Output);
        Assert.Contains("Resumed from " + sandbox.PathOf("run.checkpoint"), resumed.Error);

        var before = File.ReadAllBytes(sandbox.PathOf("run.checkpoint"));
        sandbox.Write("project/centre.csv", "x\n2\n");
        Run([.. saving, "--seed", "3", "--effort", "2"])
            .Refused("Effort = 2", "the file centre.csv has changed", "the seed was", "script arguments");
        Assert.Equal(before, File.ReadAllBytes(sandbox.PathOf("run.checkpoint")));
    }

    private Process Start(params string[] options) => sandbox.Start(["run", "project/model.csx", .. options]);

    private ToolRun Run(params string[] options) => ToolRun.Of(Start(options));
}
