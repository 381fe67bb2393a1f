using System.CommandLine;

namespace Evidence.Cli;

internal static class Program
{
    /// <summary>Returning would wait for any foreground thread that a script has left running.</summary>
    private static void Main(string[] arguments) => Environment.Exit(Run(arguments));

    private static int Run(string[] arguments)
    {
        OptionName.UseFlags();
        Command root = new RootCommand(
            "Computes ln Z, the marginal likelihood of a Bayesian model, with an error bar and a verdict. Start with: "
                + "evidence new first.csx"
        )
        {
            new RunCommand(),
            new CompareCommand(),
            new DrawsCommand(),
            new PredictiveCommand(),
            new MethodsCommand(),
            new NewCommand(),
            new AttachCommand(),
        };
        int split = Array.IndexOf(arguments, "--") is >= 0 and int found ? found : arguments.Length;
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments[..split],
            new() { ResponseFileTokenReplacer = null }
        );
        if (Usage.Fault(root, parsed, arguments) is string fault)
        {
            Terminal.Error(fault);
            return ExitStatus.BadInput;
        }
        if (parsed.Action is not null || parsed.CommandResult.Command is not ToolCommand command)
            return parsed.Invoke();

        using ExitGuard guard = new();
        using Signals signals = new();
        return Errors.Guard(() => parsed.GetValue(RunOptions.Mpi) ? Cluster.Run(signals, Execute) : Execute(null));

        int Execute(Cluster? cluster)
        {
            using Invocation call = new(parsed, arguments[Math.Min(split + 1, arguments.Length)..], signals, cluster);
            return command.Execute(call);
        }
    }
}
