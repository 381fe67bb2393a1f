namespace Evidence;

public sealed partial record EvidenceResult
{
    /// <summary>
    /// How ln Z moves as each parameter's prior is narrowed or widened, found by reweighting the posterior draws.
    /// Discrete, Dirichlet and improper priors have no curve, and a result without its model and draws has none at all.
    /// </summary>
    public IReadOnlyList<SensitivityCurve> Sensitivity() => PriorSensitivity.OfEvidence(this);
}
