namespace Evidence.Comparison;

/// <summary>A parameter or a derived quantity to average over models: one value, or all of a vector's.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Otherwise">Its value in the models that lack it; null if every model must have it.</param>
internal sealed record AverageRequest(string Name, double? Otherwise)
{
    /// <summary>Refuses what can be refused before any work.</summary>
    public void Validate(IReadOnlyList<Candidate> candidates)
    {
        Model[] models =
        [
            .. candidates.Select(candidate =>
                candidate.Model ?? throw ModelComparison.NoDraws(Name, candidate.Result.Model)
            ),
        ];
        Model[] lacking = Array.FindAll(models, model => ValuesOf(model).Length == 0 && !MayDerive(model, Name));
        if (lacking.Length == models.Length)
            throw new EvidenceException(
                $"\"{Name}\" cannot be averaged: no model has it. Between them they have: "
                    + $"{Ranking.Few([.. models.SelectMany(NamesOf).Distinct()])}."
            );
        if (Otherwise is not null)
            return;
        if (lacking is [Model first, ..])
            throw ModelComparison.NoSuchValue(Name, first.Name, [.. NamesOf(first)]);
        Model[] declaring = Array.FindAll(models, model => ValuesOf(model).Length > 0);
        if (Array.Find(declaring, model => !ValuesOf(model).SequenceEqual(ValuesOf(declaring[0]))) is { } other)
            throw new EvidenceException(
                $"\"{Name}\" cannot be averaged: its length in \"{other.Name}\" is not that in "
                    + $"\"{declaring[0].Name}\". {ModelComparison.HowToState(Name)}"
            );
    }

    /// <summary>A summary for each of its values.</summary>
    public ParameterSummary[] Of(ModelComparison comparison) =>
        [
            .. comparison
                .Models.SelectMany(model => model.Result.Posterior?.AllNames ?? [])
                .Where(value => Layout.IsValueOf(Name, value))
                .Distinct()
                .DefaultIfEmpty(Name)
                .Select(value => comparison.AverageOf(value, Otherwise)),
        ];

    /// <summary>A derived vector's length is not known until it has been worked out.</summary>
    public static bool MayDerive(Model model, string value) =>
        model.Parts.Derivations.Any(derivation => derivation.Name is not { } name || Layout.IsValueOf(name, value));

    private static IEnumerable<string> NamesOf(Model model) =>
        model
            .Prior.Layout.Slots.Select(slot => slot.Name)
            .Concat(model.Parts.Derivations.Select(one => one.Name).OfType<string>());

    private string[] ValuesOf(Model model) =>
        Array.FindAll(model.Parts.UserValues?.Names ?? model.Prior.Layout.ValueNames(), value =>
            Layout.IsValueOf(Name, value)
        );
}
