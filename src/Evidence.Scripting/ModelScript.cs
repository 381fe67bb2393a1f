using System.Collections;
using Evidence.Formats;

namespace Evidence.Scripting;

/// <summary>A .csx model script that has been run, and the models that it gave.</summary>
public sealed class ModelScript
{
    // The working folder belongs to the whole process.
    private static readonly Lock OneAtATime = new();

    private readonly Model[] models;

    private ModelScript(string path, Model[] models, int? exitStatus, IReadOnlyList<string> files) =>
        (Path, this.models, ExitStatus, Files) = (path, models, exitStatus, files);

    /// <summary>The script's full path.</summary>
    internal string Path { get; }

    internal string Folder => System.IO.Path.GetDirectoryName(Path)!;

    /// <summary>The models that the script returned, in its order. There is at least one.</summary>
    /// <exception cref="EvidenceException">The script returned an exit status, not a model.</exception>
    public IReadOnlyList<Model> Models =>
        models.Length > 0
            ? models
            : throw new EvidenceException($"{Path} returns the number {ExitStatus}, not a model.");

    /// <summary>
    /// The whole number that a script returns, as Main would, when it prints its own output and has no model.
    /// </summary>
    internal int? ExitStatus { get; }

    /// <summary>The full paths of the script, what it names in #load and #r, and the tables that it read.</summary>
    internal IReadOnlyList<string> Files { get; }

    /// <summary>What its user should be told, such as the rows of data that it left out.</summary>
    internal IReadOnlyList<string> Notes { get; private init; } = [];

    /// <summary>
    /// Compiles a script, unless the cache has it, and runs it with this process's rights. Its data are read afresh.
    /// While it runs, the process's working folder is the script's. So it is while one of its models runs, if its
    /// functions may open files.
    /// </summary>
    /// <param name="path">The .csx file.</param>
    /// <param name="arguments">The script's <c>Args</c>.</param>
    /// <exception cref="EvidenceException">
    /// The script is missing, does not compile, throws or returns no model. The message gives the place.
    /// </exception>
    public static ModelScript Load(string path, params string[] arguments)
    {
        try
        {
            return Load(path, arguments, ScriptCache.ForUser(), isInTool: false);
        }
        catch (EvidenceException error) when (ScriptErrors.Explain(error) is string place)
        {
            throw new EvidenceException($"{error.Message}\n{place}", error);
        }
    }

    internal static ModelScript Load(
        string path,
        IReadOnlyList<string> arguments,
        ScriptCache cache,
        bool isInTool = true
    )
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new EvidenceException("The name of the script is empty.");
        lock (OneAtATime)
        {
            string full = System.IO.Path.GetFullPath(path),
                folder = System.IO.Path.GetDirectoryName(full) ?? full;
            if (!File.Exists(full))
                throw Missing(full, folder);
            CompiledScript compiled = Compile(full, cache);
            using FileScope scope = FileScope.Enter(folder, arguments);
            using WorkingFolder place = new(folder);
            using PlainThread thread = new();
            try
            {
                Type script = compiled.Load();
                object? value = CompiledScript.Run(script, new(arguments));

                // A program's working folder is left alone where it can be.
                string? home = isInTool || compiled.MayOpenFilesLater(script) ? folder : null;
                Model[] models =
                    value is int ? [] : [.. ModelsOf(value, full).Select(model => Housed(model, home, scope))];
                string[] files = [.. compiled.Inputs.Select(input => input.Path), .. scope.FilesRead];
                return new(full, models, value as int?, files) { Notes = scope.Notes };
            }
            catch (Exception error) when (error is not EvidenceException)
            {
                Exception cause = error is TypeInitializationException or AggregateException
                    ? error.GetBaseException()
                    : error;
                throw new EvidenceException($"{full} threw {cause.GetType().Name}: {cause.Message}", cause);
            }
        }
    }

    /// <summary>A Stan program, as a script of one model.</summary>
    internal static ModelScript OfStan(string path, string? data, Action<string> notify)
    {
        using FileScope scope = FileScope.Enter(".");
        Model model = Stan.StanProgram.Load(path, data, notify);
        return new(System.IO.Path.GetFullPath(path), [model], null, scope.FilesRead);
    }

    /// <summary>The model with its script's folder, and the columns that the script has read.</summary>
    private static Model Housed(Model model, string? folder, FileScope scope)
    {
        model.RequireUnchanged();
        DataColumn[] columns = [.. model.Parts.ScriptColumns.Union(scope.ColumnsRead)];
        return Model.From(model.Parts with { Folder = model.Parts.Folder ?? folder, ScriptColumns = columns });
    }

    private static CompiledScript Compile(string path, ScriptCache cache)
    {
        try
        {
            return cache.Get(path, File.ReadAllBytes(path));
        }
        catch (EvidenceException) when (FileHints.For(path) is string hint)
        {
            throw new EvidenceException($"{path} {hint}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new EvidenceException($"{path} cannot be read. {error.Message}", error);
        }
    }

    private static Model[] ModelsOf(object? value, string path)
    {
        if (value is null)
            throw new EvidenceException(
                $"{path} returns nothing. Put \"return\" before its model; or, if it prints its own output, "
                    + "end it with \"return 0;\"."
            );
        List<Model> models = [];
        foreach (object? item in value is IEnumerable items and not string ? items : new[] { value })
        {
            models.Add(
                item as Model
                    ?? throw new EvidenceException(
                        $"{path} must return a Model or a sequence of them, but gives {item?.GetType().Name ?? "null"}."
                    )
            );
        }
        return models.Count > 0
            ? [.. models]
            : throw new EvidenceException($"{path} returns an empty sequence, with no model in it.");
    }

    private static EvidenceException Missing(string path, string folder)
    {
        if (Directory.Exists(path))
            return new($"{path} is a folder, not a script.");
        if (!Directory.Exists(folder))
            return new($"There is no script {path}, and no folder {folder}.");
        IEnumerable<string> scripts = new DirectoryInfo(folder).EnumerateFiles("*.csx").Select(file => file.Name);
        string present = Format.Names(scripts.Order(StringComparer.Ordinal).Take(30));
        string advice = present.Length > 0 ? $"Its folder has: {present}." : "To write one: evidence new NAME.csx";
        return new($"There is no script {path}. {advice}");
    }
}
