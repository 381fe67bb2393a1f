using System.Text;

namespace Evidence.Formats;

/// <summary>
/// Weighted posterior draws as CSV that R, pandas and <c>evidence draws</c> read with no options. It has one header row
/// and only numbers, so its version is a column.
/// </summary>
internal static class SavedDraws
{
    public const string Name = "Evidence";

    /// <summary>Format 2 has derived quantities after the version's column. A file with none is in format 1.</summary>
    private const int Plain = 1,
        WithDerived = 2;
    private const string Weight = "weight",
        Likelihood = "log_likelihood",
        Prior = "log_prior",
        Doubt = "run_suspect",
        VersionColumn = "evidence_format";

    public static void Write(Posterior posterior, Verdict verdict, string path)
    {
        IReadOnlyList<string> derived = posterior.DerivedDraws?.Names ?? [];
        List<(string Name, double[] Values)> extras =
        [
            .. Densities(posterior),
            (Doubt, Arrays.Filled(posterior.Count, verdict == Verdict.Reliable ? 0 : 1)),
            (VersionColumn, Arrays.Filled(posterior.Count, derived.Count == 0 ? Plain : WithDerived)),
            .. derived.Select((name, place) => (Escape(name), posterior.DerivedDraws!.Values.Column(place))),
        ];
        AtomicFile.Write(path, stream =>
        {
            using StreamWriter writer = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
            {
                NewLine = "\n",
            };
            writer.WriteLine(
                string.Join(',', [Weight, .. posterior.Names.Select(Escape), .. extras.Select(extra => extra.Name)])
            );
            for (int row = 0; row < posterior.Count; row++)
            {
                writer.Write(Format.Number(posterior.WeightSpan[row], "R"));
                foreach (double value in posterior.Values[row])
                    writer.Write("," + Format.Number(value, "R"));
                foreach ((_, double[] values) in extras)
                    writer.Write("," + Format.Number(values[row], "R"));
                writer.WriteLine();
            }
        });
    }

    /// <summary>
    /// The meaning of the columns. They are found by name, since R and pandas may add
    /// their own.
    /// </summary>
    public static DrawHeader Header(TableStart table)
    {
        string[] names = table.Layout.Names;
        int version = Place(names, VersionColumn)!.Value;
        int weight = Place(names, Weight)!.Value;
        double found = Plain;
        if (table.Rows.Count > 0 && !Numbers.TryParse(table.Rows[0][version], Marks.Both, out found))
            throw table.File.Refusal($"the first row has no number under \"{VersionColumn}\", so the file is damaged.");
        if (found is not (Plain or WithDerived))
            throw table.File.Refusal(
                $"the draws are in format {DataFile.Excerpt(table.Rows[0][version].ToString())}, "
                    + $"but this version of Evidence reads up to format {WithDerived}. Update it."
            );
        ColumnTerm[] terms =
            Place(names, Likelihood) is int likelihood && Place(names, Prior) is int prior
                ? [new(likelihood, 1), new(prior, 1)]
                : [];
        return new(
            table.File,
            Name,
            Array.ConvertAll(names, name =>
                IsOwn(name) ? name + "__" : (name.StartsWith('\'') ? name[1..] : name).Replace(";'", ";")
            )
        )
        {
            Weight = weight,
            Alarm = Place(names, Doubt),
            DensityTerms = terms,
            Density =
                terms.Length == 0
                    ? null
                    : new($"{Likelihood} + {Prior}")
                    {
                        KeepsConstants = true,
                        AreParametersKnown = true,
                        AllowsSimplexes = true,
                    },
            Parameters = Arrays.Where(found == WithDerived ? version : names.Length, column =>
                !IsOwn(names[column]) && names[column].Length > 0 && table.HasNumbers(column)
            ),
            // Equal weights are those of Markov chains; unequal ones may be quasi-random or sorted.
            IsSequence = table.Rows.TrueForAll(row => row[weight].SequenceEqual(table.Rows[0][weight])),
            IsWarmedUp = true,
        };
    }

    public static bool AreIn(string[] names) =>
        Place(names, VersionColumn) is not null && Place(names, Weight) is not null;

    public static string Unmarked(string name) => name is [.. string stem, '_', '_'] && IsOwn(stem) ? stem : name;

    private static int? Place(string[] names, string name) =>
        Array.FindIndex(names, own => ColumnNames.AreAlike(own, name) && !own.StartsWith('\'')) is >= 0 and int place
            ? place
            : null;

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
        (string, double[]) likelihoods = (Likelihood, draws.LogLikelihoods.ToArray());
        if (
            model.Likelihood.Constraint is not null
            || model.Parts.UserValues is not null
            || model.Prior.Parameters.Any(parameter =>
                parameter.Prior.Family is { IsDiscrete: true } or { HasInnerBounds: true }
            )
        )
            return [likelihoods];
        return
        [
            likelihoods,
            (
                Prior,
                [.. Enumerable.Range(0, posterior.Count).Select(row => model.Prior.LogDensity(posterior.Values, row))]
            ),
        ];
    }

    private static bool IsOwn(string name) =>
        ColumnNames.Key(name) is Weight or Likelihood or Prior or Doubt or VersionColumn;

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
