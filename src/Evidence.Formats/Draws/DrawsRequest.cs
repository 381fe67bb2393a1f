namespace Evidence.Formats;

/// <summary>What a reader is asked for: a model's values, or with none those that the stored density is over.</summary>
internal sealed record DrawsRequest(Model? Model, DrawsOptions Options, CancellationToken Cancellation)
{
    /// <summary>The name of the observations' log-likelihoods, if those are wanted in place of parameters.</summary>
    public string? Pointwise { get; init; }

    public bool UsesDensity => Model is null && Pointwise is null;

    /// <summary>The names that the user has given to parameters, which no guess may take for anything else.</summary>
    public string[] Declared =>
        [.. Model?.Prior.Layout.Slots.Select(slot => slot.Name) ?? [], .. Options.Parameters ?? []];

    /// <summary>A format's reading of its columns, with the user's word on top and the wanted columns chosen.</summary>
    public DrawHeader Apply(DrawHeader header)
    {
        header = header.With(Options);
        if (!UsesDensity)
            header = header with { Density = null, DensityTerms = [], DensityOffset = 0 };
        return header with { Parameters = Choose(header) };
    }

    private int[] Choose(DrawHeader header)
    {
        if (Pointwise is string name)
            return ParameterColumns.Elements(header.Names, name) is { Length: > 0 } columns
                ? columns
                : throw header.File.Refusal(
                    $"there are no columns {name}.1, {name}.2 and so on, with the log-likelihood of each observation. "
                        + $"The columns are {header.ListedNames}."
                );
        if (Model is not null)
            return ParameterColumns.Of(Model, header.File, header.Names);
        if (header.Density is null && header.Approximation is null)
            throw header.File.Refusal(
                $"the draws of {header.ListedNames} have no log density that is known by name. Give {OptionName.Model}"
                    + (
                        header.CanNameDensity
                            ? $", or name the columns that sum to ln(prior × likelihood) with {OptionName.Density}."
                            : "."
                    )
            );
        if (header.Parameters.Length > Limits.MostSampled)
            throw header.File.Refusal(
                $"there are {Format.Count(header.Parameters.Length)} columns of parameters, and the limit is "
                    + $"{Format.Count(Limits.MostSampled)}. If some are derived from others, give {OptionName.Model} "
                    + $"or name the rest with {OptionName.Parameters}."
            );
        return header.Parameters.Length > 0
            ? header.Parameters
            : throw header.File.Refusal($"there are no parameters among {header.ListedNames}.");
    }
}
