using System.CommandLine;
using System.CommandLine.Invocation;

namespace Evidence.Cli;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        Command root = new RootCommand(
            "Computes ln Z, the marginal likelihood of a Bayesian model, with an error bar and a verdict. Start with: evidence new first.csx")
        {
            new RunCommand(), new CompareCommand(), new DrawsCommand(), new PredictiveCommand(), new MethodsCommand(), new NewCommand(),
        };
        int split = Array.IndexOf(arguments, "--") is >= 0 and int found ? found : arguments.Length;
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments[..split], new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction) return RefuseUsage(parsed);
        if (parsed.Action is not null || parsed.CommandResult.Command is not ToolCommand command) return parsed.Invoke();

        using Signals signals = new();
        return Errors.Guard(() => parsed.GetValue(RunOptions.Mpi) ? Cluster.Run(signals, Execute) : Execute(null));

        int Execute(Cluster? cluster)
        {
            using Invocation call = new(parsed, arguments[Math.Min(split + 1, arguments.Length)..], signals, cluster);
            return command.Execute(call);
        }
    }

    private static int RefuseUsage(ParseResult parsed)
    {
        string command = parsed.CommandResult.Command is ToolCommand known ? known.Name + " " : "";
        Terminal.Error($"{string.Join('\n', parsed.Errors.Select(error => error.Message))}\nSee: evidence {command}--help");
        return ExitStatus.BadInput;
    }
}
