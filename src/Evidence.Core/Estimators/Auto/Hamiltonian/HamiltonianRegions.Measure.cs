namespace Evidence.Estimators;

// Two-way annealing in each region, and what follows a failed check.
internal sealed partial record HamiltonianRegions
{
    /// <summary>Sweeps after a refit, which tune the step and leave the draws that were fitted behind.</summary>
    private const int SettlingSweeps = 6;

    /// <summary>Each attempt doubles the path, so more would pass any budget.</summary>
    private const int MostAttempts = 4;

    private int Attempts { get; init; }

    public override MethodState Measure(Job job)
    {
        if (
            Array.FindAll(Parts, region => !IsSlight(job, region.MeanLogWeight, Parts)) is { } kept
            && kept.Length < Parts.Length
        )
            return (this with { Parts = kept, SearchedRegions = kept.Length }).Measure(job);
        RandomKey key = job.Key.Split("two-way").Split(Attempts);
        Finding[] notes = [.. Notes.Union(Plan.FindingsOf(Record, job.Target.Model.Prior))];
        if (Plan.UseProposal is not null)
        {
            ProposalCoverage known = Coverage(key, Parts[0].Chains.Sharing(job, null));
            ImportanceSampler sampler = known.Sampler with
            {
                Target = known.Sampler.Target with { Target = job.Target },
            };
            FrozenProposal proposal = new(sampler, known.Posterior.Draws, Unmeasured()) { Findings = notes };
            return job.Target.DefeatsMixtures || proposal.PassesTrial(key)
                ? Plan.UseProposal(proposal, job)
                : new AutoLoop(AsMixture(Unmeasured()));
        }
        double[] shares = LogSpace.Normalize([.. Parts.Select(region => region.LogMass)]);
        RegionSum start = new([.. shares.Select((share, place) => Annealing(job, key.Split(place), place, share))]);
        return new Refinement<RegionSum>(start, Conclude, Close)
        {
            IsEnough = (sum, outcome, now) => sum.IsEnough(outcome, now.Tolerance),
            Fallback = Unmeasured(),
            Name = "annealing",
        };

        Outcome Conclude(RegionSum sum) =>
            sum.Conclude(job.Tolerance, Fold).With(notes) with
            {
                Search = SearchSummary.Of(Record, job.Target.Model.Prior),
            };
    }

    /// <summary>A region with a share s of Z may have 1/√s times the tolerance.</summary>
    private TwoWayAnnealing Annealing(Job job, RandomKey key, int place, double share)
    {
        Region region = Parts[place];
        WarmUpChains chains = region.Chains.Sharing(job, LogSharesOf(place));
        ChainWindow window = chains.Run(key.Split(0), 2, 1).Chains.Run(key.Split(1), SettlingSweeps, SettlingSweeps);
        HamiltonianKernel kernel = window.Chains.Kernel;
        TruncatedTarget target = window.Chains.States.Target.Including(window.Draws.Points) with
        {
            Target = job.Target,
        };
        int steps = HamiltonianPolicy.AnnealingSteps(
            window.LogWeightVariance(Enumerable.Range(0, chains.Count)),
            job.Tolerance / Math.Sqrt(share),
            TwoWayAnnealing.FirstRounds * chains.Count
        );
        return new TwoWayAnnealing(
            key.Split(3),
            TwoWayAnnealing.PathFor(target, kernel, Math.Max(steps, region.FewestSteps)),
            kernel with
            {
                StepSize = region.StepFactor * kernel.StepSize,
            },
            new(target, chains.States.Distribution, window.Chains.States.Draws)
        ).Settled();
    }

    /// <summary>A region that failed a check adapts for longer, and tries a longer path with shorter steps.</summary>
    private MethodState Close(RegionSum sum, Outcome outcome, Job job)
    {
        int[] failed = sum.Failed(job.Tolerance);
        if (failed.Length == 0 || job.Remaining <= job.Spent)
            return new Finished(outcome);
        if (Attempts + 1 == MostAttempts)
            return new AutoLoop(GivenUp(job, outcome));
        Region[] parts =
        [
            .. Parts.Select((region, place) => failed.Contains(place) ? Again(region, sum.Runs[place]) : region),
        ];
        return new AutoLoop(this with { Parts = parts, Attempts = Attempts + 1, LastAttempt = outcome });

        static Region Again(Region region, TwoWayAnnealing run) =>
            region with
            {
                Chains = WarmUpChains.Of(run.Kernel, run.Chains),
                Sweeps = 2 * region.Sweeps,
                Earlier = null,
                IsSettled = false,
                FewestSteps = 2 * run.Path.Moves.Length + 2,
                StepFactor = run.HasDiverged ? region.StepFactor / 2 : region.StepFactor,
            };
    }
}
