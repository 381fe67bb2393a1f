namespace Evidence;

/// <summary>What another tool's files leave unsaid. Usually nothing needs to be set.</summary>
public sealed record DrawsOptions
{
    /// <summary>
    /// Without a model, the columns that the stored density is over. "theta" stands for all of theta's elements.
    /// </summary>
    public IReadOnlyList<string>? Parameters { get; init; }

    /// <summary>
    /// Without a model, the bounds of each parameter that has any; an end may be infinite. Empty declares that there
    /// are none.
    /// </summary>
    public IReadOnlyDictionary<string, (double Low, double High)>? Bounds { get; init; }

    /// <summary>The columns that sum to ln(prior × likelihood). A name after a minus sign is subtracted.</summary>
    public IReadOnlyList<string>? Density { get; init; }

    /// <summary>Declares that the stored density has every constant of the prior and the likelihood.</summary>
    public bool ConstantsKept { get; init; }

    /// <summary>
    /// The column of repeat counts or importance weights. Null for one with a usual name, such as "weight".
    /// </summary>
    public string? Weight { get; init; }

    /// <summary>
    /// The rows to drop from the start of each chain, or below 1 the share of them. Null to detect it.
    /// </summary>
    public double? BurnIn { get; init; }

    /// <summary>The name of the method asked for; null to choose by what the files hold.</summary>
    internal string? Method { get; init; }

    internal void Validate()
    {
        if (BurnIn is double amount && !(amount >= 0 && (amount < 1 || double.IsInteger(amount))))
            throw new EvidenceException(
                $"The burn-in must be a whole number of rows, or a share below 1, but is {Format.Number(amount)}."
            );
        foreach ((string name, (double low, double high)) in Bounds ?? new Dictionary<string, (double, double)>())
            if (!(low < high))
                throw new EvidenceException($"The lower bound of \"{name}\" must be below its upper bound.");
    }
}
