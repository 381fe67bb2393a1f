namespace Evidence.Estimators;

/// <summary>What another tool's files hold.</summary>
/// <param name="Name">A name for the model, if the user gives none.</param>
/// <param name="Findings">What was noticed in reading, starting with what was read.</param>
internal abstract record SuppliedRun(string Name, IReadOnlyList<Finding> Findings)
{
    /// <summary>What bears on an estimate from the files alone, but not on one that calls the model.</summary>
    public IReadOnlyList<Finding> Caveats { get; init; } = [];

    /// <summary>The sampler's own estimates of ln Z.</summary>
    public IReadOnlyList<Estimate> Printed { get; init; } = [];

    /// <summary>How far its conventions may put those above ours.</summary>
    public double PrintedExcess { get; init; }
}

/// <summary>Draws of a posterior.</summary>
/// <param name="Name">A name for the model.</param>
/// <param name="Findings">What was noticed in reading.</param>
/// <param name="Names">A name for each column of values.</param>
/// <param name="Values">The rows of the files.</param>
/// <param name="Draws">Those that are draws, with their stored densities if there is a <see cref="Density"/>.</param>
internal sealed record PosteriorRun(
    string Name,
    IReadOnlyList<Finding> Findings,
    string[] Names,
    Points Values,
    SuppliedDraws Draws
) : SuppliedRun(Name, Findings)
{
    public StoredDensity? Density { get; init; }

    /// <summary>The format has removed or marked all warm-up, so none need be looked for.</summary>
    public bool IsWarmedUp { get; init; }

    /// <summary>The draws are of an approximation to the posterior, by the method named.</summary>
    public string? Approximation { get; init; }
}

/// <summary>A nested-sampling run, with its last live points where the files have them.</summary>
/// <param name="Name">A name for the model.</param>
/// <param name="Findings">What was noticed in reading.</param>
/// <param name="Names">A name for each column of values.</param>
/// <param name="Values">The points.</param>
/// <param name="Points">Their likelihoods and live counts.</param>
/// <param name="LastLive">How many were alive when the run stopped; 0 if they are missing.</param>
/// <param name="PlaceOf">Where a point stands in the files, for messages.</param>
internal sealed record NestedRun(
    string Name,
    IReadOnlyList<Finding> Findings,
    string[] Names,
    Points Values,
    DeadPoints Points,
    int LastLive,
    Func<int, string> PlaceOf
) : SuppliedRun(Name, Findings)
{
    /// <summary>The contour that each point was drawn above, if the files say.</summary>
    public double[]? LogBirths { get; init; }

    /// <summary>Given where the sampler kept a volume for each mode.</summary>
    public ModeWeights? ByMode { get; init; }

    /// <summary>
    /// ln of the fraction of the prior that the run started from, the rest having zero likelihood; null unless the
    /// files show it.
    /// </summary>
    public Estimate? PriorKept { get; init; }

    public Weights Weights => ByMode?.Weights ?? Points.Weights();
}

/// <summary>The weights of a run whose modes shrank apart.</summary>
/// <param name="Weights">Likelihood × prior volume of each point.</param>
/// <param name="LogRemaining">
/// ln of the sum over modes of their best likelihood × the volume left; null if the live points are missing.
/// </param>
internal sealed record ModeWeights(Weights Weights, double? LogRemaining);

/// <summary>Stepping stones that the sampler has summed: for each run, ln of the ratio up from each power.</summary>
internal sealed record StoneRatios(string Name, IReadOnlyList<Finding> Findings, double[] Powers, double[][] LogRatios)
    : SuppliedRun(Name, Findings);

/// <summary>Log-likelihoods of draws at rising powers.</summary>
internal sealed record PowerRun(string Name, IReadOnlyList<Finding> Findings, double[] Powers, Series[] LogLikelihoods)
    : SuppliedRun(Name, Findings)
{
    /// <summary>The likelihood is nowhere zero, as in phylogenetics, so any power reaches the whole prior.</summary>
    public bool IsLikelihoodPositive { get; init; }
}
