namespace Evidence.Estimators;

// The Markov chains that grow a proposal's sample, and those that check it.
internal sealed partial record FittedProposal
{
    /// <summary>
    /// A surrogate learns of new ground only between rounds, so a local fit takes this many times as many.
    /// </summary>
    private const int LearningRounds = 3;

    /// <summary>This power widens a posterior by half.</summary>
    private const double HeatedPower = 0.4;

    /// <summary>On the posterior itself, chains may take twice the sweeps of a temperature.</summary>
    private int MostSweeps => 2 * First.Smc.Settings.MostSweeps;

    /// <summary>Too few local moves to reach the posterior's bulk, but enough to move in every direction.</summary>
    public int FitSweeps => 12 + Target.Dimension;

    /// <summary>Local moves diffuse, so a check needs several for each dimension to get far.</summary>
    private int CheckSweeps => 24 + 4 * Target.Dimension;

    /// <summary>
    /// A kernel fitted to the neighbourhood of some points, whatever its mass: chains leave them by local moves, and
    /// are fitted. It follows a neck or a ridge past where the reference ends, and gives a rough peak its true shape.
    /// </summary>
    public IMarkovKernel LocalFit(RandomKey key, Density reference, Population starts, int rounds, double power = 1)
    {
        IMarkovKernel kernel = Sample.Kernel.Knowing(starts).Local(reference);
        for (int round = 0; round < rounds * (kernel.Stride > 1 ? LearningRounds : 1); round++)
        {
            ChainSample sample = Diffused(
                key.Split(round),
                kernel,
                starts,
                GeometricPath.FromPrior(Target.Dimension).At(power)
            );
            (starts, kernel) = (sample.Thinned(key.Split(round).Split("starts"), starts.Count), sample.Kernel);
        }
        return kernel;
    }

    /// <summary>With a fit to heated chains, whose calls also teach a surrogate all the tails at once.</summary>
    public FittedProposal WithHeated(RandomKey key)
    {
        Population starts = Sample.Thinned(key.Split("starts"), (int)Size);
        IMarkovKernel kernel = LocalFit(key, Sampler.Proposal, starts, rounds: 1, HeatedPower);
        return Knowing(kernel) with { Heated = kernel.Fit.Density };
    }

    /// <summary>One round of local moves, with a kernel that is then fitted to their draws.</summary>
    public ChainSample Diffused(RandomKey key, IMarkovKernel kernel, Population starts, Distribution distribution)
    {
        ChainStates chains = new(Target, distribution, starts);
        ChainSample sample = ChainSample.Of(key, kernel.Local(kernel.Fit.Density), chains, FitSweeps, FitSweeps);
        return sample with { Kernel = sample.Kernel.FittedTo(sample.ToFit(), Target, chains.Distribution) };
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
        FittedProposal wider = Knowing(draws) with { Target = Target.Including(starts.Points) };

        // Starts that are posterior draws already need only part from their copies.
        ChainSample sample = wider.RunChains(key, starts, areEnough ? First.Smc.Settings.MostSweeps / 2 : MostSweeps);

        // The new sample may have too few draws of a small mode to fit it again, so the old fit stays as a defence.
        return (Fit.Modes > 1 ? wider.With(Fit.Density) : wider) with
        {
            Sample = Fitted(Target, sample),
        };
    }

    /// <summary>Refitted, if importance draws show mass that was not covered.</summary>
    public FittedProposal RefittedIfShort(RandomKey key, ProposalCoverage known, WeightedDraws draws) =>
        known.Uncovered(draws.Draws, draws.Weights.Shares()) > RoundResult.MaterialMass
            ? Refitted(key.Split("refit"), draws.Draws, draws.Weights, draws.Draws.Count)
            : this;

    /// <summary>With a region that other chains found, if it lacks that.</summary>
    public FittedProposal Inheriting(RandomKey key, Density fit, Population draws)
    {
        ProposalCoverage known = Coverage();
        if (known.Uncovered(draws) <= RoundResult.MaterialMass)
            return this;
        FittedProposal wider = With(fit) with { Target = Target.Including(draws.Points) };
        ImportanceSampler both = known.Beside(fit) with { Target = wider.Target };
        return wider.RefittedIfShort(key, known, both.Draw(key.Split("draws"), 2 * (int)Size));
    }

    /// <summary>
    /// Posterior draws that the fit has not seen. Local moves find places that it would never propose.
    /// </summary>
    public ChainSample HeldOut(RandomKey key, double size, bool isLocal)
    {
        Population starts = Sample.Thinned(key.Split("starts"), ChainSample.ChainsFor(size));
        return isLocal
            ? ChainSample.Of(key, Sample.Kernel.Local(Sampler.Proposal), ChainsFrom(starts), CheckSweeps, CheckSweeps)
            : RunChains(key, starts, MostSweeps);
    }

    private ChainStates ChainsFrom(Population starts) =>
        new(Target, TemperedDistribution.Posterior(Target.Dimension), starts);

    private ChainSample RunChains(RandomKey key, Population starts, int mostSweeps) =>
        ChainSample.Of(key, Sample.Kernel.WithReference(Sampler.Proposal), ChainsFrom(starts), mostSweeps);
}
