using System.CommandLine;

namespace Evidence.Cli;

/// <summary>One of the tool's commands. Its constructor adds its arguments and options.</summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    public static readonly Option<bool> Json = new("--json") { Description = "Print JSON for programs to read." };

    protected static readonly Option<bool> Sensitivity = new("--sensitivity")
    {
        Description = "Show how the result moves as each prior is narrowed or widened.",
    };

    /// <summary>Gives the exit status. Bad input is thrown as an <see cref="EvidenceException"/>.</summary>
    public abstract int Execute(Invocation call);

    protected void AddAll(params Option[] options) => Array.ForEach(options, Add);
}
