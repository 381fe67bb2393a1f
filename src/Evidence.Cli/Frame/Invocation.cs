using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Text.Json;
using Evidence.Formats;
using Evidence.Mpi;
using Evidence.Running;
using Evidence.Scripting;
using Evidence.Stan;

namespace Evidence.Cli;

/// <summary>
/// One use of the tool: what was asked for, the scripts that it has loaded, and where its result goes.
/// </summary>
internal sealed class Invocation : IDisposable
{
    private readonly string[] scriptArguments;
    private readonly Signals signals;
    private readonly Cluster? cluster;
    private readonly Stream output = Console.OpenStandardOutput();
    private readonly List<ModelScript> scripts = [];
    private (string Path, IReadOnlyList<Model> Models)? table;
    private readonly Stopwatch reading = new();

    public Invocation(ParseResult parsed, string[] scriptArguments, Signals signals, Cluster? cluster)
    {
        (Parsed, this.scriptArguments, this.signals, this.cluster) = (parsed, scriptArguments, signals, cluster);
        Options = RunOptions.Read(parsed);
        if (IsJson)
            Terminal.DivertOutput();
    }

    public ParseResult Parsed { get; }

    public EstimateOptions Options { get; }

    public bool IsJson => Parsed.GetValue(ToolCommand.Json);

    /// <summary>
    /// The full paths of the files named on the command line, the scripts that have been loaded, and the files that
    /// those read.
    /// </summary>
    public IEnumerable<string> Inputs =>
        Parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Concat(scripts.SelectMany(script => script.Files))
            .Where(File.Exists)
            .Select(Path.GetFullPath)
            .Distinct()
            .Where(path => new FileInfo(path).Length > 0); // A pipe has no length, and cannot be read twice.

    /// <summary>Runs a script, with what followed -- as its Args, or builds a Stan program.</summary>
    public ModelScript Load(string path)
    {
        int programs = scripts.Count(script => StanProgram.IsAt(script.Path));
        ModelScript loaded = StanProgram.IsAt(path)
            ? ModelScript.OfStan(path, DataOption.For(Parsed, programs), Terminal.Note)
            : ModelScript.Load(path, scriptArguments, ScriptCache.ForUser());
        scripts.Add(loaded);
        foreach (string note in loaded.Notes)
            Terminal.Note(note);
        return loaded;
    }

    /// <summary>Takes models that were made from a table, so that checkpoints and MPI know of them.</summary>
    public IReadOnlyList<Model> Adopt(string path, IReadOnlyList<Model> models)
    {
        table = (path, models);
        return models;
    }

    /// <summary>Reads files of draws before the session, within the time limit. A signal ends the process.</summary>
    public T Read<T>(Func<CancellationToken, T> read)
    {
        EstimateOptions limit = new() { MaxTime = Options.MaxTime };
        using Session session = new(limit, new SessionHost { TimeSpent = reading.Elapsed }, null, default);
        reading.Start();
        T result = session.Whole(read);
        reading.Stop();
        return result;
    }

    /// <summary>
    /// Does the work on a session set up as the <see cref="RunOptions"/> ask, with progress shown. Load every script
    /// first, use one session for all their models, and print afterwards: on MPI ranks other than 0 this does not
    /// return.
    /// </summary>
    public T WithSession<T>(Func<Session, T> work, IProgress<RunProgress>? elsewhere = null)
    {
        EstimateOptions options = Options;
        _ = DataOption.Files(Parsed);
        Setting[] settings =
            options.Checkpoint is null && cluster is null
                ? []
                : Fingerprint.Of(Parsed.CommandResult, scripts, scriptArguments, table?.Path);
        SessionHost host = new()
        {
            Signal = signals.Token,
            TimeSpent = reading.Elapsed,
            Settings = settings,
            Notify = Terminal.Note,
        };
        using WorkingFolder? folder = scripts.Count > 0 ? new(scripts[0].Folder) : null;
        signals.Listen();
        if (cluster is not null)
        {
            int threads = options.Threads ?? Launcher.Threads;
            Model[] models = [.. scripts.SelectMany(script => script.Models), .. table?.Models ?? []];
            options = options with { Threads = threads };
            host = host with { Spread = cluster.Join(models, threads, Fingerprint.Digest(settings), signals.Token) };
        }
        else if (Launcher.IsFirstOfSeveral)
            Terminal.Note(
                "This job has several tasks, and each runs its own copy. To share the work among them, add --mpi."
            );

        using ProgressLine progress = new();
        using Session session = new(options, host, elsewhere ?? progress, CancellationToken.None);
        try
        {
            return work(session);
        }
        finally
        {
            signals.EndWork();
            progress.Finish();
        }
    }

    /// <summary>
    /// Prints the result: with --json an object with these fields after "schema", and otherwise this text, which ends
    /// its own lines.
    /// </summary>
    public void Print(Action<Utf8JsonWriter> writeFields, Func<string> text) =>
        Terminal.Write(output, IsJson ? JsonText.Document(writeFields) + "\n" : text());

    public void Dispose() => output.Dispose();
}
