using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// Cobaya's chains: weight, minuslogpost, the parameters, and then minuslogprior and chi2, each with its parts. At a
/// temperature T, minuslogpost = (minuslogprior + chi2/2)/T.
/// </summary>
internal sealed class CobayaFormat : ChainFormat
{
    /// <summary>Cobaya writes eight digits, and a file that was saved again may have five.</summary>
    private const double Rounding = 1e-4;

    public override string Name => "Cobaya";

    /// <summary>
    /// Reweighted chains are kept beside the ones that they were made from, but are of another model.
    /// </summary>
    public override SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        if (files.Any(IsReweighted) && files.DistinctBy(file => DrawFiles.Root(file.FullPath)).Skip(1).Any())
            throw DrawFiles.SeveralRuns(files);
        // Cobaya writes this file when PolyChord was its sampler.
        List<YamlSetting> own = YamlSetting.In(SideFiles.LinesOf(DrawFiles.Root(files[0].FullPath) + ".logZ"));
        return base.Read(files, request) with { Printed = SideFiles.Printed(Number("logZ"), Number("logZstd")) };

        double? Number(string key) =>
            own.Find(setting => setting.Keys.SequenceEqual([key])) is { } found ? Numbers.Parse(found.Value) : null;
    }

    /// <summary>The minimiser writes its one point in the same layout.</summary>
    protected override bool Recognises(DrawsFile file) =>
        file.HasColumns("weight", "minuslogpost", "minuslogprior")
        && !file.HasExtension(".minimum.txt")
        && !file.HasExtension(".bestfit.txt");

    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        string[] names = table.Layout.Names;
        DrawHeader header = new(table.File, Name, names);
        int weight = header.Column("weight");
        int posterior = header.Column("minuslogpost");
        string prior = names[header.Column("minuslogprior")];
        string? chiSquared = header.Find("chi2") is int column ? names[column] : null;

        List<YamlSetting> settings = YamlSetting.In(
            SideFiles.LinesOf(DrawFiles.Root(table.File.FullPath) + ".updated.yaml")
        );
        int[] sampled =
        [
            .. settings
                .Where(setting => setting is { Keys: ["params", _, "prior"], Value: not "null" })
                .Select(setting => Array.IndexOf(names, setting.Keys[1])),
        ];
        bool isKnown = sampled.Length > 0 && !sampled.Contains(-1);
        int[] others = Arrays.Where(names.Length, each =>
            each != weight
            && each != posterior
            && names[each].Length > 0
            && names[each].Split("__")[0] != prior
            && names[each].Split("__")[0] != chiSquared
        );
        // The priors of single parameters are normalised, and summed in the part 0. Any other is the user's function.
        bool isNormalised = names
            .Where(name => name.StartsWith(prior + "__", StringComparison.Ordinal))
            .SequenceEqual([prior + "__0"]);
        header = header with
        {
            Weight = weight,
            DensityTerms = [new(posterior, -1)],
            Density = new(names[posterior]) { KeepsConstants = isNormalised, AreParametersKnown = isKnown },
            Parameters = isKnown ? sampled : others,
            Caveats = IsReweighted(table.File) ? [Findings.Reweighted] : [],
        };

        return ForTemperature(header, table, settings);
    }

    /// <summary>
    /// Tempered draws are reweighted if their temperature shows in the rows, and are otherwise marked.
    /// </summary>
    private static DrawHeader ForTemperature(DrawHeader header, TableStart table, List<YamlSetting> settings)
    {
        // Reweighted chains are cooled, though their settings still give the sampler's temperature.
        bool isSaidHeated =
            !IsReweighted(table.File)
            && settings.Exists(setting =>
                setting.Keys is ["sampler", _, "temperature"] && Numbers.Parse(setting.Value) is not (null or 1)
            );
        double? temperature = header.Find("chi2") is null ? 1 : Temperature(table, header);
        return temperature switch
        {
            > 1 => Cooled(header, temperature.Value),
            1 when !isSaidHeated => header,
            null when !isSaidHeated => header with { Density = header.Density! with { KeepsConstants = false } },
            _ => header with { Approximation = "tempered" },
        };
    }

    private static bool IsReweighted(DataFile file) => Path.GetFileName(file.Name).Contains(".post.");

    /// <summary>
    /// From the first rows but the last, which may be cut short; null if no one temperature fits them.
    /// </summary>
    private static double? Temperature(TableStart table, DrawHeader header)
    {
        double[] tempered = table.Column(header.Column("minuslogpost"));
        double[] priors = table.Column(header.Column("minuslogprior"));
        double[] chiSquares = table.Column(header.Column("chi2"));
        int[] rows = Arrays.Where(tempered.Length - 1, row => double.IsFinite(tempered[row] + Total(row)));
        double fitted = rows.Sum(row => tempered[row] * Total(row)) / rows.Sum(row => tempered[row] * tempered[row]);
        return Fits(1) ? 1
            : Fits(fitted) ? fitted
            : null;

        double Total(int row) => priors[row] + chiSquares[row] / 2;

        bool Fits(double temperature) =>
            rows.All(row =>
                Math.Abs(temperature * tempered[row] - Total(row))
                <= Rounding * (1 + Math.Abs(priors[row]) + Math.Abs(chiSquares[row]))
            );
    }

    /// <summary>Draws of p^(1/T) become draws of p under the bounded weights p^(1 − 1/T).</summary>
    private static DrawHeader Cooled(DrawHeader header, double temperature)
    {
        ColumnTerm[] terms = [new(header.Column("minuslogprior"), -1), new(header.Column("chi2"), -0.5)];
        return header with
        {
            DensityTerms = terms,
            Density = header.Density! with { Name = "minuslogprior + chi2/2" },
            Reweighting = Array.ConvertAll(terms, term => term with { Factor = term.Factor * (1 - 1 / temperature) }),
            Findings = [Findings.Cooled(temperature)],
        };
    }
}
