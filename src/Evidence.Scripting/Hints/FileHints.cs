namespace Evidence.Scripting;

/// <summary>Files that are given as a script, but whose names say that they are something else.</summary>
internal static class FileHints
{
    public static string? For(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".py" or ".ipynb" => Code("Python"),
            ".r" or ".rmd" => Code("R"),
            ".m" => Code("MATLAB"),
            ".jl" => Code("Julia"),
            ".stan" => Code("Stan"),
            ".fs" or ".fsx" => Code("F#"),
            ".csv" or ".tsv" or ".txt" or ".dat" or ".xls" or ".xlsx" or ".gz" or ".nc" =>
                $"is data, not a script. A script reads it with Table.Read(\"{Path.GetFileName(path)}\"), and "
                    + $"{OptionName.Either("Formula.Model", "--formula")} makes a model of it. If it holds "
                    + $"a sampler's draws, use {OptionName.Either("Estimation.FromDraws", "`evidence draws`")}.",
            ".json" => "is not a script. If it is a saved result, use "
                + OptionName.Either("ResultFile.Load.", "`evidence compare`."),
            _ => null,
        };

    private static string Code(string language) =>
        $"is {language}, but a model script is C#. `evidence new NAME.csx` writes one to start from.";
}
