namespace Evidence.Estimators;

/// <summary>Power posteriors (Friel and Pettitt, 2008): ln Z = ∫ mean ln ℓ dβ, by quadrature over a ladder.</summary>
public sealed record PowerPosterior : LadderMethod
{
    /// <summary>The quadrature rule.</summary>
    public QuadratureRule Rule { get; init; }

    internal override MethodDescription Description =>
        new(
            "power-posterior",
            Families.ManyProposals,
            "chains that mix, and a finite prior mean of ln ℓ",
            "Thermodynamic integration as it is usually published.",
            Families.WalkingCap
        );

    private protected override double EssFraction => 0.96;

    /// <summary>
    /// From ln ℓ at independent runs at rising powers. For a path from q₂ to q₁, give ln(q₁/q₂). The error leaves out
    /// the rule's bias.
    /// </summary>
    public static Estimate Of(double[] powers, Series[] logLikelihoods, QuadratureRule rule) =>
        Aggregate.Quadrature(powers, logLikelihoods, rule);

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        RunLadder(pilot, job, PowersFor(pilot), (powers, potentials) =>
        {
            Estimate estimate = Of(powers, potentials, Rule);
            Finding[] findings = Checks.Discretisation(powers, potentials, estimate);
            if (findings.Length > 0)
                return (estimate, findings);

            // A bias small enough to pass is still counted in the error. The chained bridge on the same draws has none.
            double bias = estimate.LogValue - ChainedBridge.Of(powers, potentials).LogValue;
            return (Aggregate.Product(estimate, new(0, bias)), []);
        });
}
