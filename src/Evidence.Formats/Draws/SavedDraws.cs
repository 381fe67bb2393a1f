namespace Evidence.Formats;

/// <summary>
/// Weighted posterior draws as CSV that R, pandas and <c>evidence draws</c> read with no options. It has one header row
/// and only numbers, so its version is a column.
/// </summary>
internal static class SavedDraws
{
    public const string Name = "Evidence";

    /// <summary>Format 2 has derived quantities after the version's column. A file with none is in format 1.</summary>
    public const int Plain = 1,
        WithDerived = 2;
    public const string WeightColumn = "weight",
        LikelihoodColumn = "log_likelihood",
        PriorColumn = "log_prior",
        DoubtColumn = "run_suspect",
        VersionColumn = "evidence_format";

    public static void Write(Posterior posterior, Verdict verdict, string path)
    {
        IReadOnlyList<string> derived = posterior.DerivedDraws?.Names ?? [];
        List<(string Name, double[] Values)> extras =
        [
            .. Densities(posterior),
            (DoubtColumn, Arrays.Filled(posterior.Count, verdict == Verdict.Reliable ? 0 : 1)),
            (VersionColumn, Arrays.Filled(posterior.Count, derived.Count == 0 ? Plain : WithDerived)),
            .. derived.Select((name, place) => (Escape(name), posterior.DerivedDraws!.Values.Column(place))),
        ];
        string[] names = [WeightColumn, .. posterior.Names.Select(Escape), .. extras.Select(extra => extra.Name)];
        AtomicFile.WriteNumbers(path, ',', names, posterior.Count, row =>
            [posterior.WeightSpan[row], .. posterior.Values[row], .. extras.Select(extra => extra.Values[row])]
        );
    }

    public static bool IsOwn(string name) =>
        ColumnNames.Key(name) is WeightColumn or LikelihoodColumn or PriorColumn or DoubtColumn or VersionColumn;

    /// <summary>A name as it was before it was written. The file's own columns are marked as such.</summary>
    public static string Unescaped(string name) =>
        IsOwn(name) ? name + "__" : (name.StartsWith('\'') ? name[1..] : name).Replace(";'", ";");

    public static string Unmarked(string name) => name is [.. string stem, '_', '_'] && IsOwn(stem) ? stem : name;

    /// <summary>
    /// No prior density is written where it could not give ln Z back: if it is improper, discrete or a transform's, or
    /// has bounds that the file does not show.
    /// </summary>
    private static (string, double[])[] Densities(Posterior posterior)
    {
        if (
            (posterior.Source ?? posterior.Outer?.Source) is not (Model model, Population draws)
            || model.Prior.Improper.Count > 0
            || model.Parts.Joint is not null
        )
            return [];
        (string, double[]) likelihoods = (LikelihoodColumn, draws.LogLikelihoods.ToArray());
        if (
            model.Likelihood.Constraint is not null
            || model.Parts.UserValues is not null
            || model.Prior.Parameters.Any(parameter =>
                parameter.Prior.Family is { IsDiscrete: true } or { HasInnerBounds: true }
            )
        )
            return [likelihoods];
        double LogPrior(int row) => model.Prior.LogDensity(posterior.Values, row);
        return [likelihoods, (PriorColumn, [.. Enumerable.Range(0, posterior.Count).Select(LogPrior)])];
    }

    /// <summary>
    /// An apostrophe keeps a name from being a spreadsheet formula, a number, or one of the file's own columns.
    /// </summary>
    private static string Escape(string name)
    {
        string plain = string.Concat(name.Select(letter => char.IsControl(letter) ? ' ' : letter));
        bool isUnsafe =
            plain.TrimStart() is ['=' or '+' or '-' or '@' or '\'' or '＝' or '＋' or '－' or '＠', ..]
            || IsOwn(plain)
            || Numbers.IsNumber(plain)
            || Numbers.IsMissing(plain);
        string safe = isUnsafe ? "'" + plain : plain;
        // A spreadsheet that parts cells at semicolons would start a new one after each.
        safe = safe.Replace(";", ";'");
        return safe.Any("\",;' #".Contains) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }
}
