using System.CommandLine;
using Evidence.Estimators;
using Evidence.Formats;

namespace Evidence.Cli;

internal static class SaveDrawsOption
{
    public static readonly Option<string> Option = new("--save-draws")
    {
        HelpName = "FILE.csv",
        Description = "Write the posterior draws.",
    };

    public static readonly Option<string> FormatOption = new("--save-format")
    {
        HelpName = "KIND",
        Description = "For --save-draws: weighted, equal or getdist. [default: weighted]",
    };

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
        if (RunOptions.Read(call.Parsed).Method is (Laplace or Bic) and { } method)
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
        call.Parsed.GetValue(FormatOption) switch
        {
            null or "weighted" => SaveFormat.Weighted,
            "equal" => SaveFormat.Equal,
            "getdist" => SaveFormat.GetDist,
            string other => throw new EvidenceException(
                $"--save-format must be weighted, equal or getdist, but is \"{other}\"."
            ),
        };
}
