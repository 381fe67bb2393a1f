using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>A column, and what it is multiplied by in a sum.</summary>
internal readonly record struct ColumnTerm(int Column, double Factor);

/// <summary>What the columns of a file of draws mean. Its format decides, and the user may overrule that.</summary>
internal sealed record DrawHeader(DataFile File, string Format, string[] Names)
{
    /// <summary>The model's name, if the file gives one.</summary>
    public string? Model { get; init; }

    public int? Chain { get; init; }

    public int? Step { get; init; }

    public int? Weight { get; init; }

    public bool IsWeightLogarithm { get; init; }

    /// <summary>Columns whose sum is added to the log weight, to turn tempered draws into the posterior's.</summary>
    public ColumnTerm[] Reweighting { get; init; } = [];

    /// <summary>Its values other than 0 are counted: divergent transitions, or doubt about a saved run.</summary>
    public int? Alarm { get; init; }

    /// <summary>The columns that sum to the log density.</summary>
    public ColumnTerm[] DensityTerms { get; init; } = [];

    /// <summary>A constant of the log density that the columns lack.</summary>
    public double DensityOffset { get; init; }

    public StoredDensity? Density { get; init; }

    /// <summary>The user could name columns as the density.</summary>
    public bool CanNameDensity { get; init; } = true;

    /// <summary>Those that the stored density may be over; once a request is applied, those that it wants.</summary>
    public int[] Parameters { get; init; } = [];

    public bool IsSequence { get; init; } = true;

    public bool IsWarmedUp { get; init; }

    public string? Approximation { get; init; }

    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>What bears on the stored density, and so not on an estimate that calls the model.</summary>
    public IReadOnlyList<Finding> Caveats { get; init; } = [];

    /// <summary>The names for a message, without the marks that were put on our own columns.</summary>
    public string ListedNames =>
        Excerpt.List(Format == SavedDraws.Name ? Array.ConvertAll(Names, SavedDraws.Unmarked) : Names);

    /// <summary>The parameters come first, then the density's terms, and then the other roles.</summary>
    public int[] NumericColumns() =>
        [
            .. Parameters,
            .. DensityTerms.Concat(Reweighting).Select(term => term.Column),
            .. new[] { Weight, Step, Alarm }.OfType<int>(),
        ];

    /// <summary>The user's word overrides the file's.</summary>
    public DrawHeader With(DrawsOptions options)
    {
        DrawHeader header = WithWeight(options.Weight).WithDensity(options.Density);
        bool isDeclared = options.Parameters is { Count: > 0 };
        return header with
        {
            Parameters = isDeclared
                ? [.. options.Parameters!.SelectMany(Elements).Distinct()]
                : Array.FindAll(Parameters, column => !header.IsWeightOrDensity(column)),
            Density = header.Density is not { } density
                ? null
                : density with
                {
                    KeepsConstants = density.KeepsConstants || options.ConstantsKept,
                    AreParametersKnown = density.AreParametersKnown || isDeclared,
                },
        };
    }

    public int Column(string name) =>
        Find(name) ?? throw File.Refusal($"there is no single column \"{name}\". The columns are {ListedNames}.");

    public int? Find(string name) => ColumnNames.Find(Names, name);

    private bool IsWeightOrDensity(int column) => column == Weight || DensityTerms.Any(term => term.Column == column);

    private int[] Elements(string name) =>
        ParameterColumns.Named(Names, name) is { Length: > 0 } columns ? columns : [Column(name)];

    private DrawHeader WithWeight(string? name) =>
        name is null || Column(name) == Weight
            ? this
            : this with
            {
                Weight = Column(name),
                IsWeightLogarithm = ColumnGuesses.IsLogWeight(name),
            };

    private DrawHeader WithDensity(IReadOnlyList<string>? names)
    {
        if (names is null or [])
            return this;
        ColumnTerm[] terms = [.. names.Select(Term)];
        if (terms.SequenceEqual(DensityTerms))
            return this;
        StoredDensity named = new(string.Join(" + ", names))
        {
            Jacobian =
                Density is not null && terms.Any(term => DensityTerms.Any(own => own.Column == term.Column))
                    ? Density.Jacobian
                : terms.Any(term => ColumnGuesses.IsSamplersDensity(Names[term.Column])) ? Jacobian.Unknown
                : Jacobian.Absent,
            AreParametersKnown = Density?.AreParametersKnown ?? false,
        };
        return this with { DensityTerms = terms, DensityOffset = 0, Density = named };

        ColumnTerm Term(string name) =>
            name.StartsWith('-') && !Names.Contains(name) ? new(Column(name[1..]), -1) : new(Column(name), 1);
    }
}
