using System.CommandLine;
using System.Text.Json;
using Evidence.Formats;
using Evidence.Scripting;

namespace Evidence.Cli;

/// <summary>One use of the tool: what was asked for, the scripts that it has loaded, and where its result goes.</summary>
internal sealed class Invocation : IDisposable
{
    private readonly string[] scriptArguments;
    private readonly Stream output = Console.OpenStandardOutput();
    private readonly List<ModelScript> scripts = [];

    public Invocation(ParseResult parsed, string[] scriptArguments)
    {
        (Parsed, this.scriptArguments) = (parsed, scriptArguments);
        if (IsJson) Terminal.DivertOutput();
    }

    public ParseResult Parsed { get; }

    public bool IsJson => Parsed.GetValue(ToolCommand.Json);

    /// <summary>Runs a script, with what followed -- as its Args.</summary>
    public ModelScript Load(string path)
    {
        scripts.Add(ModelScript.Load(path, scriptArguments));
        return scripts[^1];
    }

    /// <summary>
    /// Does the work on a session set up as the <see cref="RunOptions"/> ask, with progress shown. Load every script
    /// first, use one session for all their models, and print afterwards.
    /// </summary>
    public T WithSession<T>(Func<Session, T> work)
    {
        using ProgressLine? progress = ProgressLine.OnTerminal();
        using Session session = new(RunOptions.Read(Parsed), progress, CancellationToken.None);
        using WorkingFolder? folder = scripts.Count > 0 ? new(scripts[0].Folder) : null;
        return work(session);
    }

    /// <summary>Prints the result: with --json an object with these fields after "schema", and otherwise this text, which ends its own lines.</summary>
    public void Print(Action<Utf8JsonWriter> writeFields, Func<string> text) => Terminal.Write(output, IsJson ? JsonText.Document(writeFields) + "\n" : text());

    public void Dispose() => output.Dispose();
}
