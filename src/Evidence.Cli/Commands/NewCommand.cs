using System.CommandLine;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

internal sealed class NewCommand : ToolCommand
{
    private readonly Argument<string> name = new("NAME.csx")
    {
        Description = "The script to create. A file that exists is never replaced.",
    };

    private readonly Option<bool> python = new("--python") { Description = "Write the likelihood in NAME.py." };
    private readonly Option<bool> r = new("--r") { Description = "Write the likelihood in NAME.R." };

    public NewCommand()
        : base("new", "Write a small model script to start from.")
    {
        Add(name);
        AddAll(python, r, Json);
    }

    public override int Execute(Invocation call)
    {
        string path = call.Parsed.GetRequiredValue(name);
        AtomicFile.CheckPlace(path);
        if (!path.EndsWith(".csx", StringComparison.OrdinalIgnoreCase))
            path += ".csx";
        string folder = Path.GetDirectoryName(path) ?? "";
        (string Path, string Text)[] files = Files(path, folder, call.Parsed);
        if (files.Select(file => file.Path).FirstOrDefault(Path.Exists) is string present)
            throw new EvidenceException($"{present} already exists, and was left as it is. Choose another name.");
        (string Path, string Text)[] settings = EditorSettings.Missing(folder);
        foreach ((string place, string text) in files.Concat(settings))
            AtomicFile.WriteText(place, text);
        call.Print(
            json =>
            {
                json.WriteString("path", path);
                json.WriteNames("files", files.Concat(settings).Select(file => file.Path));
            },
            () =>
                $"Wrote {Shown(files)}. Run it with: evidence run {Shown(files[..1])}\n"
                + (settings.Length > 0 ? $"Also wrote {Shown(settings)}, for completion in an editor.\n" : "")
        );
        return ExitStatus.Success;
    }

    private static string Shown((string Path, string Text)[] files) =>
        TerminalText.Safe(
            string.Join(" and ", files.Select(file => file.Path.Contains(' ') ? $"\"{file.Path}\"" : file.Path))
        );

    /// <summary>The script, and then its likelihood's file if it has one.</summary>
    private (string Path, string Text)[] Files(string path, string folder, ParseResult parsed)
    {
        // The name goes into a string in the script, so it keeps only characters that mean nothing there.
        string model = string.Concat(
            Path.GetFileNameWithoutExtension(path)
                .Select(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.' ? letter : '-')
        );
        if (model.Length == 0)
            model = "model";
        return (parsed.GetValue(python), parsed.GetValue(r)) switch
        {
            (true, true) => throw new EvidenceException("Give --python or --r, not both."),
            (true, _) => Pair("Python", model + ".py", Templates.Python),
            (_, true) => Pair("R", model + ".R", Templates.R),
            _ => [(path, Templates.Script(model))],
        };

        (string, string)[] Pair(string language, string file, string text) =>
            [(path, Templates.Priors(model, language, file)), (Path.Join(folder, file), text)];
    }
}
