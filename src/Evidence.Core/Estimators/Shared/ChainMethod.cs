namespace Evidence.Estimators;

/// <summary>A method whose estimate uses the draws of Markov chains.</summary>
public abstract record ChainMethod : PilotedMethod
{
    private protected ChainMethod() { }

    /// <summary>How the chains move.</summary>
    public MoveKind Moves { get; init; }

    private protected override MoveKind PilotMoves => Moves;

    private protected ChainRun OnPosterior(Pilot pilot, Job job) =>
        pilot.ChainsAt(job.Key.Split("chains"), 1, PosteriorChains, Moves);

    private protected static Outcome Concluded(Chains chains, Estimate estimate, params Finding[] findings) =>
        new(estimate, [.. findings, .. Checks.Mixing(chains.RHat())]) { Draws = chains.Draws };
}
