using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// bilby's result, as JSON or HDF5. A nested run with a fixed number of live points is recomputed from
/// "nested_samples". Any other run is read from "posterior", whose log_likelihood and log_prior make the density.
/// </summary>
internal sealed class BilbyFormat : IDrawsFormat
{
    private const string Likelihood = "log_likelihood";
    private const string Sampled = "search_parameter_keys";
    private const string NestedSamples = "nested_samples";
    private const string Draws = "posterior";

    /// <summary>
    /// Conventions for the volume differ by less than this in ln of a point's weight, per e-fold of it.
    /// </summary>
    private const double WeightSlack = 0.02;

    /// <summary>Points with more than this fraction of the largest weight hold the mass.</summary>
    private const double LeastWeight = 0.01;

    public string Name => "bilby";

    public string? MainFile(DrawsFile file, DrawsRequest request)
    {
        if (!file.HasExtension(".json"))
            return file.IsHdf5With(source => source.Keys().Contains(Sampled)) ? file.Path : null;
        using StreamReader reader = new(file.Data.Open(NumberRows.LargestFile, out _));
        char[] start = new char[1 << 12];
        string text = new(start, 0, reader.ReadBlock(start));
        bool isResult = text.Contains("\"log_evidence\"") || file.HasExtension("_result.json");
        return isResult ? file.Path : null;
    }

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        DataFile file = DrawFiles.Single(files);
        using Hdf5File? binary = new DrawsFile(file).IsHdf5() ? new(file) : null;
        IFields result = binary is null ? PythonJson.Read(file) : binary;
        string[] sampled = result.Texts(Sampled);
        if (sampled.Length == 0)
            throw file.Refusal($"it has no \"{Sampled}\", so it is not bilby's. {RunReader.KnownKinds}");
        // Reweighting rewrites "posterior" and the evidence, and leaves the rest as it was.
        bool isReweighted = result.Number("meta_data", "reweighted_using_rejection_sampling") == 1;
        double? logNoise = HasRatios(result, isReweighted) ? result.Number("log_noise_evidence") : 0;
        bool wantsNested = request.Options.Method is null or DrawsMethods.Nested || request.Model is not null;
        SuppliedRun run =
            wantsNested && !isReweighted && Nested(file, result, sampled, logNoise ?? 0) is { } nested
                ? NestedRuns.Described(nested, "a bilby run", file, [], [])
                : Posterior(file, result, sampled, logNoise ?? 0, request);
        List<Finding> caveats = [.. run.Caveats];
        if (isReweighted)
            caveats.Add(Findings.Reweighted);
        if (logNoise is null)
            caveats.Add(Findings.LikelihoodRatio(result.Number("log_bayes_factor")));
        return run with
        {
            Name = result.Texts("label") is [{ Length: > 0 } label] ? label : run.Name,
            Printed = SideFiles.Printed(result.Number("log_evidence"), result.Number("log_evidence_err")),
            Caveats = caveats,
        };
    }

    /// <summary>
    /// With use_ratio, every stored likelihood is divided by that of noise alone. Reweighting to a new likelihood
    /// replaces them by whole ones, which are then not among those that the sampler evaluated.
    /// </summary>
    private static bool HasRatios(IFields result, bool isReweighted)
    {
        if (result.Number("use_ratio") != 1)
            return false;
        return !isReweighted
            || (result.Numbers(Draws, Likelihood) ?? [])
                .Intersect(result.Numbers("log_likelihood_evaluations") ?? [])
                .Any();
    }

    /// <summary>Null unless the sampler's own weights are those of a constant number of live points.</summary>
    private static NestedRun? Nested(DataFile file, IFields result, string[] sampled, double logNoise)
    {
        if (
            Table(file, result, NestedSamples, [Likelihood, "weights", .. sampled]) is not { } rows
            || result.Number("sampler_kwargs", "nlive") is not double live
            || !(live >= 2 && live < rows.Count)
        )
            return null;
        double[] logLikelihoods = Array.ConvertAll(rows.Column(0), value => value + logNoise);
        NestedPoints points = new(file, sampled, rows.Pick(2, sampled.Length), logLikelihoods, point =>
            $"nested sample {point + 1} of {file.Name}"
        );
        return HasConstantCount(rows.Column(0), rows.Column(1), (int)live)
            ? NestedRuns.FromConstantCount(points, (int)live, (int)live)
            : null;
    }

    /// <summary>
    /// A dead point's weight is then ℓ e^(−i/n), up to a factor. The points that hold the mass must bear that out, and
    /// the last n must share what volume is left.
    /// </summary>
    private static bool HasConstantCount(double[] logLikelihoods, double[] weights, int live)
    {
        int dead = weights.Length - live;
        double[] logWidths =
        [
            .. weights.Select((weight, i) => Math.Log(weight) - logLikelihoods[i] + (double)Math.Min(i, dead) / live),
        ];
        double least = LeastWeight * weights.Max();
        int[] heavy = Arrays.Where(weights.Length, i => weights[i] > least);
        if (heavy.Length < live / 2 || !logLikelihoods.Order().SequenceEqual(logLikelihoods))
            return false;
        double[] widths = Arrays.Pick(logWidths, heavy);
        return Math.Sqrt(Statistics.Variance(widths)) < WeightSlack * (1 + (double)heavy.Length / live);
    }

    private static PosteriorRun Posterior(
        DataFile file,
        IFields result,
        string[] sampled,
        double logNoise,
        DrawsRequest request
    )
    {
        string[] names = result.Keys(Draws);
        if (!sampled.All(names.Contains))
            throw file.Refusal("it has no \"posterior\" with the parameters that were sampled.");
        int[] density = [Array.IndexOf(names, Likelihood), Array.IndexOf(names, "log_prior")];
        bool hasDensity = !density.Contains(-1);
        // A constraint cuts the prior, and log_prior is not renormalised for it in every version.
        bool isNormalised = result.Texts("constraint_parameter_keys").Length == 0;
        DrawHeader header = request.Apply(
            new(file, "bilby", names)
            {
                Parameters = Array.ConvertAll(sampled, name => Array.IndexOf(names, name)),
                DensityTerms = hasDensity ? Array.ConvertAll(density, column => new ColumnTerm(column, 1)) : [],
                DensityOffset = logNoise,
                Density = hasDensity
                    ? new($"{Likelihood} + log_prior") { KeepsConstants = isNormalised, AreParametersKnown = true }
                    : null,
                IsWarmedUp = true,
            }
        );
        NumberRows rows = Table(file, result, Draws, Array.ConvertAll(header.NumericColumns(), column => names[column]))
            ?? throw file.Refusal("the columns of \"posterior\" are not lists of one length.");
        ChainTable table = ChainTable.Of(header, rows, [Arrays.Indices(rows.Count)]);
        // A nested sampler's posterior is resampled from its points, in no chain's order.
        bool isNested = result.Keys(NestedSamples).Length > 0 || result.Number("information_gain") is not null;
        return ChainFiles.Join([isNested ? Merged(table) : table], DrawFiles.Stem(file));
    }

    private static ChainTable Merged(ChainTable table)
    {
        int[][] copies =
        [
            .. table
                .Chains.SelectMany(chain => chain)
                .GroupBy(row => Simd.Sum(table.Rows[row]))
                .Select(Enumerable.ToArray),
        ];
        foreach (int[] rows in copies)
            table.LogWeights[rows[0]] += Math.Log(rows.Length);
        int[] distinct = Array.ConvertAll(copies, rows => rows[0]);
        return table with { Header = table.Header with { IsSequence = false }, Chains = [distinct] };
    }

    /// <summary>Columns of a data frame; null if one is absent, or they differ in length.</summary>
    private static NumberRows? Table(DataFile file, IFields result, string frame, string[] names)
    {
        double[][] columns = [.. names.Select(name => result.Numbers(frame, name)).OfType<double[]>()];
        bool isWhole = columns.Length == names.Length && columns.All(column => column.Length == columns[0].Length);
        return isWhole ? NumberRows.OfColumns(file, columns) : null;
    }
}
