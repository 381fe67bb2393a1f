using System.CommandLine;

namespace Evidence.Cli;

internal sealed class PredictiveCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("FILE") { Arity = ArgumentArity.OneOrMore };

    public PredictiveCommand()
        : base("predictive", "Score a model's predictions: leave-one-out and WAIC.")
    {
        Add(files);
        RunOptions.AddTo(this);
        Add(Json);
    }

    public override int Execute(Invocation call) => throw new EvidenceException("This command is not written yet.");
}
