namespace Evidence;

/// <summary>What a model holds, as a record so that it can be copied with changes.</summary>
internal sealed partial record ModelParts(string Name, JointPrior Prior)
{
    public Likelihood? Likelihood { get; init; }

    public double Power { get; init; } = 1;

    /// <summary>
    /// The likelihood has it too, and is zero where it fails. A run then divides Z by its prior mass.
    /// </summary>
    public Func<Point, bool>? Constraint { get; init; }

    /// <summary>For stages used outside a run, ln of that mass, which is then taken from each log-likelihood.</summary>
    public double LogConstraintMass { get; init; }

    public SuppliedGradient? Gradient { get; init; }

    public IReadOnlyList<Derivation> Derivations { get; init; } = [];

    public Simulator? Simulator { get; init; }

    public IReadOnlyList<DataStatistic> Statistics { get; init; } = [];

    public UserValues? UserValues { get; init; }

    public JointDensity? Joint { get; init; }

    public IReadOnlyList<Capture> Captures { get; init; } = [];

    /// <summary>Where its script's relative paths start, if its functions may open files.</summary>
    public string? Folder { get; init; }

    /// <summary>Every column that its script read.</summary>
    public IReadOnlyList<DataColumn> ScriptColumns { get; init; } = [];
}

/// <summary>A column that was read from a table.</summary>
/// <param name="Name">Its name, without letter case and with underscores between words.</param>
/// <param name="Checksum">A sum over its values, so that their order does not matter and its parts add up.</param>
internal sealed record DataColumn(string Name, ulong Checksum);
