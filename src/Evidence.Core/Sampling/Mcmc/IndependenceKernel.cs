namespace Evidence.Sampling;

/// <summary>The independence sampler (Tierney, 1994): Metropolis–Hastings proposals from a fitted density.</summary>
internal sealed record IndependenceKernel(ProposalFit Fit) : IMarkovKernel
{
    public int CallsPerSweep => 1;

    public double Decorrelation { get; private init; } = 1;

    public IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        this with
        {
            Fit = new PcnKernel(Fit).FittedTo(sample, target, distribution).Fit,
        };

    public IMarkovKernel WithReference(Density reference) => this with { Fit = ProposalFit.Of(reference) };

    public Transition Sweep(RandomKey key, ChainStates chains)
    {
        Points proposals = Fit.Density.Draw(key.Split(1), chains.Count, chains.Target.Scheduler);
        Metropolis step = Metropolis.Step(key.Split(0), chains, proposals, Fit.Density);
        return new(step.Chains, this with { Decorrelation = step.AcceptanceRate });
    }
}
