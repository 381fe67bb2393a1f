using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// Any other table of draws. Its columns' roles are guessed from their names, and the result says how.
/// </summary>
internal sealed class PlainFormat : ChainFormat
{
    public override string Name => "plain";

    public override bool IsGuess => true;

    protected override bool Recognises(DrawsFile file) => !file.IsCompanion;

    protected override TableReader Open(DataFile file)
    {
        if (new DrawsFile(file).IsHdf5())
            throw file.Refusal($"it is HDF5 of no known layout, or is damaged. {RunReader.KnownKinds}");
        try
        {
            return base.Open(file);
        }
        catch (EvidenceException error)
        {
            throw new EvidenceException($"{error.Message}\n{RunReader.KnownKinds}", error);
        }
    }

    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        if (DeadPointFormat.IsPartOfRun(table.File.Name))
            throw new EvidenceException(
                $"{table.File.Name} is part of a nested-sampling run, "
                    + "whose file of dead points (dead-birth.txt or ev.dat) is not beside it."
            );
        if (!Enumerable.Range(0, table.Layout.Names.Length).Any(table.HasNumbers))
            throw table.File.Refusal($"there are no columns of numbers. {RunReader.KnownKinds}");
        if (table.Layout.HeaderLine == 0)
            return Unnamed(table, request.Model);
        DrawHeader header = new ColumnGuesses(table, request.Declared).Header(Name);
        // A sampler may have transformed the parameters that have bounds, and a single column does not say.
        bool hasBounds = request.Options.Bounds is { Count: > 0 };
        if (hasBounds && header is { DensityTerms: [_], Density: { Jacobian: Jacobian.Absent } density })
            return header with { Density = density with { Jacobian = Jacobian.Unknown } };
        return header;
    }

    protected override Finding[] Remarks(ChainTable table, List<TextLine> comments, DrawsRequest request)
    {
        DrawHeader header = table.Header;
        if (header.Findings.Any(Findings.ColumnsByPlace.Matches))
            return [];
        List<string> guesses = [];
        if (header.Density is { } density && request.Options.Density is null)
            guesses.Add($"{Excerpt.Quoted(density.Name)} is the log density");
        if (header.Weight is int weight && request.Options.Weight is null)
            guesses.Add($"{Named(weight)} is {(header.IsWeightLogarithm ? "ln of the weight" : "the weight")}");
        if (header.Chain is int chain)
            guesses.Add($"{Named(chain)} is the chain");
        int[] unused = [.. Enumerable.Range(0, header.Names.Length).Except(header.NumericColumns())];
        unused = Array.FindAll(unused, column => column != header.Chain && header.Names[column].Length > 0);
        if (request.UsesDensity && request.Options.Parameters is null && unused.Length > 0)
            guesses.Add($"there is no parameter among {Named(unused)}");
        string message = $"It was guessed from the columns' names that {string.Join(", and that ", guesses)}.";
        return guesses.Count == 0 ? [] : [Findings.ColumnsGuessed.Saying(message)];

        string Named(params int[] columns) => Excerpt.List(columns.Select(column => header.Names[column]));
    }

    /// <summary>
    /// With a model, columns with no names are taken in its order. The check of the draws against the model stands
    /// behind that.
    /// </summary>
    private DrawHeader Unnamed(TableStart table, Model? model)
    {
        int width = table.Layout.Names.Length;
        if (model is null || NamesByPlace(table, model) is not { } names)
            throw table.File.Refusal(
                $"its {Format.Count(width)} columns have no names. Add a header row, or keep the .paramnames, "
                    + $"index or dead-points file beside it. {RunReader.KnownKinds}"
            );
        if (width == names.Length)
            return new(table.File, Name, names) { Findings = [ChainFiles.UnnamedColumns(names)] };
        Finding byPlace = ChainFiles.UnnamedColumns(names, "a weight, a density and ");
        return GetDistFormat.ByPlace(table.File, names) with { Findings = [byPlace] };
    }

    /// <summary>
    /// The model's values with or without its fixed ones, whichever fill the columns, alone or after GetDist's weight
    /// and density. Null if neither do.
    /// </summary>
    private static string[]? NamesByPlace(TableStart table, Model model)
    {
        string[] all = model.Prior.Layout.ValueNames(),
            free = ParameterColumns.FreeNames(model);
        int width = table.Layout.Names.Length;
        bool Fill(string[] names) => width - names.Length is 0 or 2;
        bool holdsFixed =
            Fill(all) && ParameterColumns.MayHoldFixed(model, place => table.Column(width - all.Length + place));
        return holdsFixed ? all
            : Fill(free) ? free
            : null;
    }
}
