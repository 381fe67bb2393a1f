namespace Evidence;

public sealed partial record EvidenceResult
{
    /// <summary>
    /// ln Z − ln ℓmax: what the model pays for the prior mass that it spends on poor fits. The best fit is the best seen.
    /// Null under an improper prior, where it has no meaning.
    /// </summary>
    public double? LogOccamFactor => ImproperParameters.Count == 0 ? LogEvidence - BestLogLikelihood : null;

    /// <summary>The number of observations, where the likelihood has a term for each.</summary>
    public int? Observations { get; internal init; }

    /// <summary>Each parameter's prior in words, by which a comparison tells whether two models share one.</summary>
    internal IReadOnlyDictionary<string, string> Priors { get; init; } = new Dictionary<string, string>();

    /// <summary>The lowest ln ℓ seen in a run that began from the prior.</summary>
    internal double? WorstLogLikelihood { get; init; }

    /// <summary>
    /// How ln Z moves as each parameter's prior is narrowed or widened, found by reweighting the posterior draws. Discrete,
    /// Dirichlet and improper priors have no curve, and a result without its model and draws has none at all.
    /// </summary>
    public IReadOnlyList<SensitivityCurve> Sensitivity() => PriorSensitivity.OfEvidence(this);
}
