using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// ArviZ's NetCDF. Each variable of the group "posterior" has the dimensions chain and draw, and its own. The log
/// density is "lp" in "sample_stats", and the observations' log-likelihoods are in "log_likelihood".
/// </summary>
internal sealed class ArviZFormat : IDrawsFormat
{
    private const string Posterior = "posterior";
    private const string SampleStatistics = "sample_stats";

    /// <summary>Parts of the names of libraries that unconstrain their parameters, as Stan does.</summary>
    private static readonly string[] Unconstraining = ["stan", "pymc", "pyro", "nutpie", "blackjax"];

    public string Name => "ArviZ NetCDF";

    /// <summary>Other tools keep HDF5 files of their own beside their draws.</summary>
    public string? MainFile(DrawsFile file, DrawsRequest request)
    {
        bool isNamed = file.HasExtension(".nc") || file.HasExtension(".netcdf") || file.HasExtension(".nc4");
        return (isNamed ? file.IsHdf5() : file.IsHdf5With(source => source.Keys().Contains(Posterior)))
            ? file.Path
            : null;
    }

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request) =>
        ChainFiles.Join([.. files.Select(file => ReadTable(file, request))], DrawFiles.Stem(files[0]));

    private ChainTable ReadTable(DataFile file, DrawsRequest request)
    {
        using Hdf5File source = new(file);
        List<ArviZVariable> variables = ArviZVariable.In(source, file, Posterior);
        if (variables.Count == 0)
            throw file.Refusal(
                $"it has no group \"{Posterior}\" whose variables are over chain and draw. {RunReader.KnownKinds}"
            );
        if (request.Pointwise is string name && !variables.Exists(variable => variable.Name == name))
            variables = [LogLikelihoods(source, file, name)];
        int count = variables.Sum(variable => variable.Size);
        (int chains, int draws) = (variables[0].Chains, variables[0].Draws);
        variables.AddRange(
            ArviZVariable
                .In(source, file, SampleStatistics)
                .Where(variable => variable is { Name: "lp" or "logp" or "diverging", Size: 1 })
                .Select(variable => variable with { Name = variable.Name + "__" })
        );
        if (variables.Find(variable => variable.Chains != chains || variable.Draws != draws) is { } odd)
            throw file.Refusal(
                $"{Excerpt.Quoted(odd.Name)} does not have {chains} chains of {draws} draws, as the others do."
            );

        List<(ArviZVariable Variable, int Element)> cells = [];
        foreach (ArviZVariable variable in variables)
            cells.AddRange(Enumerable.Range(0, variable.Size).Select(element => (variable, element)));
        string[] names = [.. cells.Select(cell => cell.Variable.NameOf(cell.Element))];
        DrawHeader header = request.Apply(Header(source, file, names, count));
        int[] columns = header.NumericColumns();
        NumberRows rows = NumberRows.Blank(file, (long)chains * draws, columns.Length);
        int[] all = Arrays.Indices(columns.Length);
        foreach (IGrouping<ArviZVariable, int> places in all.GroupBy(place => cells[columns[place]].Variable))
        {
            request.Cancellation.ThrowIfCancellationRequested();
            double[] values = source.Block(places.Key.Shape, places.Key.Path);
            foreach (int place in places)
                rows.Fill(place, places.Key.Column(values, cells[columns[place]].Element));
        }
        // NumPyro's potential energy was stored as lp, and PyMC still stores it so, with nothing to mark it.
        bool mayBeEnergy =
            header.Density?.Name == "lp"
            && request.Options.Density is null
            && Library(source) is "" or "numpyro" or "pyro";
        if (mayBeEnergy && RisesOutwards(rows, header.Parameters.Length))
            header = header with
            {
                DensityTerms = [header.DensityTerms[0] with { Factor = -1 }],
                Density = header.Density! with { Name = "-lp" },
            };
        return ChainTable.Of(header, rows, [.. Enumerable.Range(0, rows.Count).Chunk(draws)]);
    }

    private DrawHeader Header(Hdf5File source, DataFile file, string[] names, int variableCount)
    {
        int density = Array.FindIndex(names, variableCount, name => name is "lp__" or "logp__");
        return new(file, Name, names)
        {
            Parameters = Arrays.Where(variableCount, column => !ColumnGuesses.IsGeneratedQuantity(names[column])),
            DensityTerms = density < 0 ? [] : [new(density, 1)],
            Density = density < 0 ? null : new("lp") { Jacobian = JacobianOf(source) },
            Alarm = Array.IndexOf(names, "diverging__", variableCount) is >= 0 and int diverging ? diverging : null,
        };
    }

    private static string Library(Hdf5File source) =>
        string.Concat(source.AttributeTexts("inference_library", Posterior)).ToLowerInvariant();

    /// <summary>PyMC notes its tuning steps, whichever library sampled its model.</summary>
    private static Jacobian JacobianOf(Hdf5File source) =>
        Library(source) switch
        {
            "emcee" => Jacobian.Absent,
            string library
                when library.Contains("pymc") || source.AttributeIntegers("tuning_steps", Posterior).Length > 0 =>
                Jacobian.IncludedButForAngles,
            string library
                when Unconstraining.Any(library.Contains)
                    || source.Keys(SampleStatistics).Any(ColumnGuesses.IsHamiltonian) => Jacobian.Included,
            _ => Jacobian.Unknown,
        };

    /// <summary>
    /// A log density falls with the squared standard scores of the parameters, and an energy rises. This is the sign of
    /// their covariance with the column after the parameters. The draws are tested against either reading later.
    /// </summary>
    private static bool RisesOutwards(NumberRows rows, int parameters)
    {
        double[] stored = rows.Column(parameters);
        double centre = Statistics.Mean(stored);
        return Enumerable.Range(0, parameters).Select(rows.Column).Sum(Covariance) > 0;

        double Covariance(double[] column)
        {
            (double mean, double variance) = (Statistics.Mean(column), Statistics.Variance(column));
            double sum = column.Zip(stored, (value, own) => (value - mean) * (value - mean) * (own - centre)).Sum();
            return variance > 0 ? sum / variance : 0;
        }
    }

    /// <summary>The variable of this name, or else the only one.</summary>
    private static ArviZVariable LogLikelihoods(Hdf5File source, DataFile file, string name)
    {
        List<ArviZVariable> all = ArviZVariable.In(source, file, "log_likelihood");
        ArviZVariable? found = all.Find(variable => variable.Name == name)
            ?? (all.Count == 1 && name == "log_lik" ? all[0] : null);
        if (found is not null)
            return found with { Name = name };
        throw file.Refusal(
            all.Count == 0
                ? "it has no group \"log_likelihood\". Have the sampler's library add it."
                : $"the group \"log_likelihood\" has {Excerpt.List(all.ConvertAll(variable => variable.Name))}. "
                    + $"Name one with {OptionName.Either("the argument \"name\"", "--log-lik")}."
        );
    }
}
