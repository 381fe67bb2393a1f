namespace Evidence.Estimators;

/// <summary>A method that sets posterior draws against draws of a normalised proposal q.</summary>
public abstract record TwoProposalMethod : ChainMethod
{
    private protected TwoProposalMethod() { }

    /// <summary>
    /// q, over the model's normal coordinates; null for a heavy-tailed fit to the pilot run, whose draws are not used
    /// again.
    /// </summary>
    public Density? Proposal { get; init; }

    private protected override void Validate(Target target) => RequireFit(Proposal, target);

    private protected sealed override MethodState Measure(Pilot pilot, Job job) =>
        Refine(pilot, job, new PairedRun(OnPosterior(pilot, job), new(pilot.Target, Proposal ?? pilot.Proposal)), run =>
            Conclude(pilot, run)
        );

    private protected abstract Outcome Conclude(Pilot pilot, PairedRun run);

    private protected static Outcome Concluded(PairedRun run, Func<Series, Series, FixedPoint> solve)
    {
        (Series atPosterior, Series atProposal) = Bridge.LogRatios(run);
        FixedPoint solution = solve(atPosterior, atProposal);
        return Concluded(run.Markov.Chains, solution.Estimate, Checks.Bridge(solution));
    }

    /// <summary>An estimate that is a quotient of two means, with the checks of their terms.</summary>
    private protected static Outcome Concluded(PairedRun run, Estimate estimate, Series logAbove, Series logBelow) =>
        Concluded(
            run.Markov.Chains,
            estimate,
            [.. Checks.Tail(logAbove).Concat(Checks.Tail(logBelow)).DistinctBy(finding => finding.Code)]
        );

    /// <summary>
    /// A function of ln π and ln q at each draw of the posterior, and another at each draw of the proposal.
    /// </summary>
    private protected static (Series AtPosterior, Series AtProposal) Terms(
        PairedRun run,
        Func<double, double, double> atPosterior,
        Func<double, double, double> atProposal
    )
    {
        Chains chains = run.Markov.Chains;
        return (
            chains.Along([
                .. chains
                    .Draws.LogTargets()
                    .Zip(run.Direct.Density.LogAt(chains.Draws.Points, run.Direct.Target.Scheduler), atPosterior),
            ]),
            new([.. run.Direct.Draws.LogTargets().Zip(run.Direct.LogDensities, atProposal)])
        );
    }

    /// <summary>The region where neither π nor q is among its lowest fifth at the pilot's posterior draws.</summary>
    private protected static Func<double, double, bool> HighDensityRegion(Pilot pilot, Density proposal)
    {
        Population draws = pilot.Last.Draws;
        int lowestFifth = draws.Count / 5;
        double lowestTarget = Arrays.Sorted(draws.LogTargets())[lowestFifth];
        double lowestProposal = Arrays.Sorted(proposal.LogAt(draws.Points))[lowestFifth];
        return (logTarget, logProposal) => logTarget >= lowestTarget && logProposal >= lowestProposal;
    }
}
