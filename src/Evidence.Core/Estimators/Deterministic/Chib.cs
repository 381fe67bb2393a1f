namespace Evidence.Estimators;

/// <summary>
/// Chib's method: Z = π(θ*)/P(θ*), with the posterior density at one point θ* estimated from Metropolis–Hastings
/// acceptance probabilities (Chib and Jeliazkov, 2001), or from the full conditionals of a Gibbs sampler (Chib, 1995).
/// </summary>
public sealed record Chib : ChainMethod
{
    /// <summary>
    /// The full conditionals of all the model's values, in order and on the user's scale; null for the Metropolis form.
    /// </summary>
    public IReadOnlyList<GibbsBlock>? Conditionals { get; init; }

    internal override MethodDescription Description =>
        new(
            "chib",
            Families.Deterministic,
            "chains that mix",
            "To repeat Chib's estimate; in the library it also takes Gibbs conditionals.",
            Families.Cap
        );

    /// <summary>
    /// The Metropolis form, from ln π(θ*), ln[a(θ, θ*)φ(θ*|θ)] at posterior draws θ, and ln a(θ*, v) at draws v of the
    /// proposal φ(·|θ*), where a is the acceptance probability.
    /// </summary>
    public static Estimate Of(double logTargetAtPoint, Series logArrivals, Series logDepartures) =>
        Aggregate.Product(OfGibbs(logTargetAtPoint, logArrivals), Aggregate.Mean(logDepartures));

    /// <summary>
    /// The Gibbs form, from ln π(θ*) and, for each block, ln of its full conditional density at θ* along a run that
    /// holds the blocks before it at θ*. The last block needs no run: give its one value.
    /// </summary>
    public static Estimate OfGibbs(double logTargetAtPoint, params Series[] logConditionals) =>
        logConditionals.Aggregate(new Estimate(logTargetAtPoint, 0), (total, run) =>
            Aggregate.Quotient(total, run.Count == 1 ? new(run.Values[0], 0) : Aggregate.Mean(run))
        );

    private protected override void Validate(Target target) =>
        Require(
            Conditionals is null
                || (
                    Conditionals.All(block => block.Length > 0)
                    && Conditionals.Sum(block => block.Length) == target.Model.Prior.Layout.Length
                ),
            $"Gibbs blocks whose lengths add up to the model's {target.Model.Prior.Layout.Length} values"
        );

    /// <summary>
    /// With an independence proposal q and weights w = π/q, a(θ, v) = min(1, w(v)/w(θ)). Both means are then of bounded
    /// terms, and vary least when θ* has the median weight.
    /// </summary>
    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        if (Conditionals is not null)
            return Refine(pilot, job, GibbsRun.Start(job.Target, pilot.Last.Draws, Conditionals), run =>
                run.Conclude()
            );

        Population candidates = pilot.Last.Draws;
        Population point = candidates.Slice(
            Arrays.Order(Weight.Importance(candidates, pilot.Proposal).LogValues)[candidates.Count / 2],
            1
        );
        double logTarget = point.LogTargets()[0],
            logProposal = pilot.Proposal.LogAt(point.Points)[0],
            logWeight = logTarget - logProposal;
        return Refine(pilot, job, new PairedRun(OnPosterior(pilot, job), new(pilot.Target, pilot.Proposal)), run =>
        {
            (Series atPosterior, Series atProposal) = Bridge.LogRatios(run);
            Estimate estimate = Of(
                logTarget,
                atPosterior.Select(from => Metropolis.LogAcceptance(from, logWeight) + logProposal),
                atProposal.Select(to => Metropolis.LogAcceptance(logWeight, to))
            );
            return Concluded(run.Markov.Chains, estimate, Checks.Overlap(estimate));
        });
    }
}
