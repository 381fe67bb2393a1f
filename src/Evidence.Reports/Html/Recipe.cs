using System.Runtime.InteropServices;
using Evidence.Estimators;

namespace Evidence.Reports;

/// <summary>What the tool knows of a run, beyond its results.</summary>
/// <param name="Command">The command line, quoted for a shell.</param>
/// <param name="Inputs">Each file that was read, with its SHA-256.</param>
internal sealed record Recipe(string Command, IReadOnlyList<(string Path, string Hash)> Inputs)
{
    public static string Version => typeof(Recipe).Assembly.GetName().Version!.ToString(3);

    /// <summary>
    /// The section that a report ends with. It has no date, so that the same run gives the same page.
    /// </summary>
    public static Markup Section(
        Recipe? recipe,
        IReadOnlyList<EvidenceResult> results,
        params (string Name, string? Value)[] more
    )
    {
        string? Each(Func<EvidenceResult, string?> setting) =>
            string.Join("; ", results.Select(setting).OfType<string>().Distinct()) is { Length: > 0 } values
                ? values
                : null;

        Markup command = recipe is null ? default : Markup.Of($"<pre>{recipe.Command}</pre>\n");
        Markup settings = Page.Settings([
            .. more,
            (
                "Method",
                Each(result =>
                    result.Request?.Method is { } method && !Method.All.Contains(method)
                        ? method.ToString()
                        : result.Method
                )
            ),
            ("Seed", Each(result => result.Seed.ToString(System.Globalization.CultureInfo.InvariantCulture))),
            ("Tolerance", Each(result => result.Request is { } request ? Format.Number(request.Tolerance, "R") : null)),
            (
                "Limit on calls",
                Each(result => result.Request?.MaxEvaluations is long limit ? Format.Count(limit) : null)
            ),
            ("NaN", Each(result => result.Request is { NaNAsZero: true } ? "read as zero likelihood" : null)),
            ("Software", $"Evidence {Version} on {RuntimeInformation.FrameworkDescription}"),
            (
                "Processor",
                $"{RuntimeInformation.ProcessArchitecture} with {64 * Simd.Width}-bit vectors. "
                    + "Another kind may change the last digits; the number of threads does not."
            ),
        ]);
        string sums = string.Join('\n', recipe?.Inputs.Select(input => $"{input.Hash}  {input.Path}") ?? []);
        Markup inputs =
            sums.Length == 0 ? default : Markup.Of($"<h3>SHA-256 of the input files</h3>\n<pre>{sums}</pre>\n");
        return Page.Section("To repeat this run", command + settings + inputs);
    }
}
