using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// emcee's HDF5 backend. A run is a group with "chain", over steps, walkers and unnamed parameters, and "log_prob".
/// Both are sized for the steps that were asked for, and the attribute "iteration" counts those that were taken.
/// </summary>
internal sealed class EmceeFormat : IDrawsFormat
{
    private const string Chain = "chain";
    private const string LogDensity = "log_prob";

    public string Name => "emcee";

    public string? MainFile(DrawsFile file, DrawsRequest request) =>
        file.IsHdf5With(source => Runs(source).Length > 0) ? file.Path : null;

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request) =>
        ChainFiles.Join([.. files.Select(file => ReadTable(file, request))], DrawFiles.Stem(files[0]));

    private static string[] Runs(Hdf5File source) =>
        Array.FindAll(source.Keys(), group =>
            source.Shape(group, Chain) is [_, _, _] && source.Shape(group, LogDensity) is [_, _]
        );

    private ChainTable ReadTable(DataFile file, DrawsRequest request)
    {
        using Hdf5File source = new(file);
        if (Runs(source) is not [string run])
            throw file.Refusal($"it holds several runs, {Excerpt.List(Runs(source))}. Give each a file of its own.");
        if (
            source.Shape(run, Chain) is not [int planned, > 0 and int walkers, > 0 and int size]
            || source.AttributeIntegers("iteration", run) is not [> 0 and long taken]
            || taken > planned
        )
            throw file.Refusal("it has no steps, or is damaged.");
        int steps = (int)taken;
        double[] values = source.Block([steps, walkers, size], run, Chain),
            densities = source.Block([steps, walkers], run, LogDensity);

        string[] names = request.Model is null
            ? [.. Enumerable.Range(0, size).Select(place => $"var_{place}")]
            : Named(request.Model);
        DrawHeader header = request.Apply(
            new(file, Name, [.. names, LogDensity])
            {
                Parameters = Arrays.Indices(size),
                DensityTerms = [new(size, 1)],
                Density = new(LogDensity) { AreParametersKnown = true },
                Findings = [ChainFiles.UnnamedColumns(names)],
            }
        );
        int[] columns = header.NumericColumns();
        NumberRows rows = NumberRows.Blank(file, densities.Length, columns.Length);
        foreach ((int place, int column) in columns.Index())
            rows.Fill(place, row => column == size ? densities[row] : values[row * size + column]);
        return ChainTable.Of(header, rows, [.. Enumerable.Range(0, walkers).Select(RowsOf)]);

        // A walker that starts outside the prior has no density until its first move.
        int[] RowsOf(int walker)
        {
            IEnumerable<int> own = Enumerable.Range(0, steps).Select(step => step * walkers + walker);
            return [.. own.SkipWhile(row => double.IsNegativeInfinity(densities[row]))];
        }

        string[] Named(Model model) =>
            ParameterColumns.FreeNames(model) is { } free && free.Length == size
                ? free
                : throw file.Refusal(
                    $"its walkers have {size} unnamed parameters, but the model has "
                        + $"{Excerpt.List(ParameterColumns.FreeNames(model))}."
                );
    }
}
