using System.CommandLine;

namespace Evidence.Cli;

internal sealed class DrawsCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("FILE") { Arity = ArgumentArity.OneOrMore };

    public DrawsCommand()
        : base("draws", "Estimate ln Z from another tool's output.")
    {
        Add(files);
        RunOptions.AddTo(this);
        Add(Json);
    }

    public override int Execute(Invocation call) => throw new EvidenceException("This command is not written yet.");
}
