using System.CommandLine;
using Evidence.Estimators;
using Evidence.Formats;

namespace Evidence.Cli;

internal static class SaveDrawsOption
{
    public static readonly TextOption Option = new("--save-draws", "FILE.csv", "Write the posterior draws.");

    private static readonly TextOption FormatOption = new(
        "--save-format",
        "KIND",
        "For --save-draws: weighted, equal or getdist. [default: weighted]"
    );

    public static readonly Option[] All = [Option, FormatOption];

    /// <summary>The files that would be written.</summary>
    public static string[] Paths(Invocation call)
    {
        if (call.Parsed.GetValue(Option) is not string path)
            return [];
        if (FormatOf(call) != SaveFormat.GetDist)
            return [path];
        return Path.GetFileName(GetDistFiles.RootOf(path)).Length > 0
            ? GetDistFiles.PathsOf(path)
            : throw new EvidenceException(
                $"For GetDist, --save-draws needs a root such as chains/run, but is \"{path}\"."
            );
    }

    /// <summary>Refuses, before the run, what could not be written after it.</summary>
    public static void Check(Invocation call, IReadOnlyList<Model> models)
    {
        if (call.Parsed.GetValue(Option) is null)
        {
            if (call.Parsed.GetValue(FormatOption) is not null)
                throw new EvidenceException("--save-format needs --save-draws, to name the file.");
            return;
        }
        if (models.Count > 1)
            throw new EvidenceException($"--save-draws needs one model, but the script gives {models.Count}.");
        if (call.Options.Method is (Laplace or Bic) and { } method)
            throw new EvidenceException(
                $"The method \"{method.Name}\" gives no posterior draws, so it cannot be used with --save-draws."
            );
    }

    public static void Write(Invocation call, IReadOnlyList<EvidenceResult> results)
    {
        if (call.Parsed.GetValue(Option) is not string path)
            return;
        if (results[0].Posterior is not { } posterior)
        {
            Terminal.Note($"There are no draws, so {path} was not written.");
            return;
        }
        SaveFormat format = FormatOf(call);
        results[0].SaveDraws(path, format);
        Terminal.Note(
            format switch
            {
                SaveFormat.Equal =>
                    $"Saved {Format.Count(posterior.EquallyWeighted().Count)} equally weighted draws to {path}.",
                SaveFormat.GetDist => $"Saved {Format.Count(posterior.Count)} weighted draws for GetDist, "
                    + $"with the root {GetDistFiles.RootOf(path)}.",
                _ => $"Saved {Format.Count(posterior.Count)} weighted draws to {path}. "
                    + "Every average must use the \"weight\" column; --save-format equal gives draws that need none.",
            }
        );
    }

    private static SaveFormat FormatOf(Invocation call) =>
        Enum.Parse<SaveFormat>(
            FormatOption.OneOf(call.Parsed, "weighted", "equal", "getdist") ?? "weighted",
            ignoreCase: true
        );
}
