namespace Evidence.Estimators;

/// <summary>Whether a stored density holds the Jacobians of bounded parameters.</summary>
internal enum Jacobian
{
    /// <summary>It is over the values as they are written.</summary>
    Absent,

    /// <summary>It is over unconstrained coordinates, as Stan's is, though the values are constrained.</summary>
    Included,

    /// <summary>The same, but an angle may have been wrapped round its circle, which takes no Jacobian.</summary>
    IncludedButForAngles,

    /// <summary>The file does not say what wrote it.</summary>
    Unknown,
}

/// <summary>What is known of a file's log density.</summary>
/// <param name="Name">Its columns.</param>
internal sealed record StoredDensity(string Name)
{
    /// <summary>It is ln(prior × likelihood) in full.</summary>
    public bool KeepsConstants { get; init; }

    public Jacobian Jacobian { get; init; }

    public bool HasJacobian => Jacobian is Jacobian.Included or Jacobian.IncludedButForAngles;

    /// <summary>The values are exactly the parameters that it is over.</summary>
    public bool AreParametersKnown { get; init; }

    /// <summary>For each chain that gives them, the variances that the sampler learned of its coordinates.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Metrics { get; init; } = [];

    /// <summary>
    /// A column may be fixed by the others, as a simplex's last element is, and the density is then over the others.
    /// </summary>
    public bool AllowsSimplexes { get; init; }
}
