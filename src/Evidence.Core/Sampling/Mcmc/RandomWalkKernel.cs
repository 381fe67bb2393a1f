namespace Evidence.Sampling;

/// <summary>Random-walk Metropolis, with the covariance of a component of a fitted mixture of normals.</summary>
internal sealed record RandomWalkKernel(NormalMixture Shapes) : IMarkovKernel
{
    /// <summary>Between the best rates in one dimension and in many (Gelman, Roberts and Gilks, 1996).</summary>
    private const double TargetAcceptance = 0.3;

    /// <summary>Added to both rates, so that a sweep with no acceptance shrinks the step by a bounded factor.</summary>
    private const double AcceptanceFloor = 0.02;

    public ProposalFit Fit => ProposalFit.Of(Shapes);

    public int CallsPerSweep => 1;

    public double Decorrelation { get; private init; }

    private double StepSize { get; init; } = 2 / Math.Sqrt(Shapes.Dimension);

    public IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        this with
        {
            Shapes = MixtureFit.Normals(sample, target.Scheduler),
        };

    /// <summary>Step sizes vary at random, so that some suit a place narrower than the fit.</summary>
    public Transition Sweep(RandomKey key, ChainStates chains)
    {
        double[] sizes = Array.ConvertAll(key.Split(2).Uniforms(chains.Count), uniform => 2 * uniform * StepSize);
        Points proposals = Lines.Along(
            chains.Draws.Points,
            Lines.Directions(key.Split(1), Shapes, chains.Count),
            sizes
        );
        Metropolis step = Metropolis.Step(key.Split(0), chains, proposals, reference: null);
        double change = (step.AcceptanceRate + AcceptanceFloor) / (TargetAcceptance + AcceptanceFloor);
        RandomWalkKernel tuned = this with
        {
            StepSize = StepSize * Math.Sqrt(change),
            Decorrelation = step.AcceptanceRate * Math.Min(1, StepSize * StepSize / 2),
        };
        return new(step.Chains, tuned);
    }
}
