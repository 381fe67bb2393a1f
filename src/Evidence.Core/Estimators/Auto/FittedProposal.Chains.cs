using Evidence.Stages;

namespace Evidence.Estimators;

// The Markov chains that grow a proposal's sample, and those that check it.
internal sealed partial record FittedProposal
{
    /// <summary>On the posterior itself, chains may take twice the sweeps of a temperature.</summary>
    private int MostSweeps => 2 * First.Smc.Settings.MostSweeps;

    /// <summary>Too few local moves to reach the posterior's bulk, but enough to move in every direction.</summary>
    private int FitSweeps => 12 + Target.Dimension;

    /// <summary>Local moves diffuse, so a check needs several for each dimension to get far.</summary>
    private int CheckSweeps => 24 + 4 * Target.Dimension;

    /// <summary>
    /// A density for the neighbourhood of some points, whatever its mass: chains leave them by local moves, and are
    /// fitted. It follows a neck or a ridge past where the reference ends, and gives a rough peak its true shape.
    /// </summary>
    public Density LocalFit(RandomKey key, Density reference, Population starts, int rounds)
    {
        for (int round = 0; round < rounds; round++)
        {
            (ChainSample sample, reference) = Diffused(key.Split(round), reference, starts, power: 1);
            starts = sample.Thinned(key.Split(round).Split("starts"), starts.Count);
        }
        return reference;
    }

    /// <summary>One round of local moves on a power posterior, and a fit to their draws.</summary>
    public (ChainSample Sample, Density Fit) Diffused(RandomKey key, Density reference, Population starts, double power)
    {
        ChainStates chains = new(Target, GeometricPath.FromPrior(Target.Dimension).At(power), starts);
        ChainSample sample = ChainSample.Of(key, PcnKernel.Local(reference), chains, FitSweeps, FitSweeps);
        return (sample, FitTo(Target, sample).Density);
    }

    /// <summary>
    /// Grows a sample of this effective size from weighted draws and from the old sample, and fits it.
    /// </summary>
    public FittedProposal Refitted(RandomKey key, Population draws, Weights weights, double size)
    {
        // Few effective draws would make a poor start for many chains, but must not be lost either.
        const double LeastFraction = 0.15;
        const double MostFraction = 0.5;
        int chains = ChainSample.ChainsFor(size);
        bool areEnough = weights.EffectiveSize() >= chains / 2;
        double fraction = areEnough ? 1 : Math.Clamp(2 * weights.EffectiveSize() / chains, LeastFraction, MostFraction);
        int fromDraws = weights.EffectiveSize() == 0 ? 0 : (int)(chains * fraction);

        Population starts =
            fromDraws < chains ? Sample.Thinned(key.Split("starts"), chains - fromDraws) : draws.Slice(0, 0);
        if (fromDraws > 0)
            starts = Population.Concat(
                starts,
                draws.Pick(Stages.Sample.Resample(key.Split("draws"), weights.LogValues, fromDraws))
            );
        FittedProposal wider = this with { Target = Target.Including(starts.Points) };

        // Starts that are posterior draws already need only part from their copies.
        ChainSample sample = wider.RunChains(key, starts, areEnough ? First.Smc.Settings.MostSweeps / 2 : MostSweeps);

        // The new sample may have too few draws of a small mode to fit it again, so the old fit stays as a defence.
        return (Fit.Modes > 1 ? wider.With(Fit.Density) : wider) with
        {
            Sample = sample,
            Fit = FitTo(Target, sample),
        };
    }

    /// <summary>Refitted, if importance draws show that a new density reaches mass that was not covered.</summary>
    public FittedProposal RefittedBeside(RandomKey key, ProposalCoverage known, Density added)
    {
        double size = 2 * First.Smc.Settings.Size;
        WeightedDraws draws = (known.Beside(added) with { Target = Target }).Draw(key.Split("draws"), (int)size);
        return known.Uncovered(draws.Draws, draws.Weights.Shares()) > RoundResult.MaterialMass
            ? Refitted(key.Split("refit"), draws.Draws, draws.Weights, size)
            : this;
    }

    /// <summary>
    /// Posterior draws that the fit has not seen. Local moves find places that it would never propose.
    /// </summary>
    public ChainSample HeldOut(RandomKey key, double size, bool isLocal)
    {
        Population starts = Sample.Thinned(key.Split("starts"), ChainSample.ChainsFor(size));
        return isLocal
            ? ChainSample.Of(key, PcnKernel.Local(Sampler.Proposal), ChainsFrom(starts), CheckSweeps, CheckSweeps)
            : RunChains(key, starts, MostSweeps);
    }

    private ChainStates ChainsFrom(Population starts) =>
        new(Target, TemperedDistribution.Posterior(Target.Dimension), starts);

    private ChainSample RunChains(RandomKey key, Population starts, int mostSweeps) =>
        ChainSample.Of(key, Sample.Kernel.WithReference(Sampler.Proposal), ChainsFrom(starts), mostSweeps);
}
