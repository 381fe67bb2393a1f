using System.CommandLine;

namespace Evidence.Cli;

internal sealed class CompareCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("FILE") { Arity = ArgumentArity.OneOrMore };

    public CompareCommand()
        : base("compare", "Compare models: Bayes factors and probabilities.")
    {
        Add(files);
        RunOptions.AddTo(this);
        Add(Json);
    }

    public override int Execute(Invocation call) => throw new EvidenceException("This command is not written yet.");
}
