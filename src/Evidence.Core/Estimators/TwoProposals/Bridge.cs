namespace Evidence.Estimators;

/// <summary>
/// Bridge sampling (Meng and Wong, 1996): Z is the mean of απ at draws of q over the mean of αq at posterior draws, for
/// any function α.
/// </summary>
public sealed record Bridge : TwoProposalMethod
{
    /// <summary>ln α as a function of ln π and ln q; null for the optimal one, found by iteration.</summary>
    public Func<double, double, double>? LogFunction { get; init; }

    internal override MethodDescription Description =>
        new(
            "bridge",
            Families.TwoProposals,
            "chains that mix",
            "The usual choice with posterior draws; it forgives a proposal with the wrong tails.",
            Families.Cap
        );

    /// <summary>ln(c₁/c₂) by the optimal bridge, from ln(q₁/q₂) at draws of q₁ and at draws of q₂.</summary>
    public static FixedPoint Of(Series atTarget, Series atProposal) => Aggregate.Bridge(atTarget, atProposal);

    /// <summary>
    /// ln(c₁/c₂) for any bridge function, from ln q₂ and ln α at draws of q₁, and ln q₁ and ln α at draws of q₂.
    /// </summary>
    public static Estimate OfFunction(
        Series logProposalsAtTarget,
        double[] logFunctionAtTarget,
        Series logTargetsAtProposal,
        double[] logFunctionAtProposal
    ) =>
        Aggregate.Quotient(
            Aggregate.Mean(logTargetsAtProposal.Times(logFunctionAtProposal)),
            Aggregate.Mean(logProposalsAtTarget.Times(logFunctionAtTarget))
        );

    /// <summary>ln(π/q) at each set of draws.</summary>
    internal static (Series AtPosterior, Series AtProposal) LogRatios(PairedRun run)
    {
        Chains chains = run.Markov.Chains;
        double[] logRatios = chains.Draws.LogTargets();
        Simd.AddScaled(logRatios, -1, run.Direct.Density.LogAt(chains.Draws.Points, run.Direct.Target.Scheduler));
        return (chains.Along(logRatios), run.Direct.LogWeights());
    }

    private protected override Outcome Conclude(Pilot pilot, PairedRun run)
    {
        if (LogFunction is not { } logFunction)
            return Concluded(run, Of);

        // Where π is zero the term is zero, whatever α would be.
        double LogAlpha(double target, double proposal) => double.IsFinite(target) ? logFunction(target, proposal) : 0;
        (Series alphaAtPosterior, Series alphaAtProposal) = Terms(run, LogAlpha, LogAlpha);
        (Series proposalAtPosterior, Series targetAtProposal) = Terms(
            run,
            (_, proposal) => proposal,
            (target, _) => target
        );
        double[] below = [.. alphaAtPosterior.Values];
        double[] above = [.. alphaAtProposal.Values];
        Estimate estimate = OfFunction(proposalAtPosterior, below, targetAtProposal, above);
        return Concluded(run, estimate, targetAtProposal.Times(above), proposalAtPosterior.Times(below));
    }
}
