namespace Evidence.Estimators;

// The search for regions that the chains lack. A hierarchy's joint density peaks far from its mass, so a maximum is
// weighed by a chain that starts there, and not by Laplace's approximation.
internal sealed partial record HamiltonianRegions
{
    /// <summary>The climbs from each kind of start, and the draws of the prior, for each unit of effort.</summary>
    private const int Climbs = 8,
        PriorDraws = 1000;

    /// <summary>A chain from a maximum has this many windows to join a known region.</summary>
    private const int TrialWindows = 4;

    /// <summary>Each search that adds a region calls for another, up to this many.</summary>
    private const int MostSearches = 4;

    private SearchRecord Record { get; init; } = new();

    private int Searches { get; init; }

    /// <summary>The regions that there were when the last search began.</summary>
    private int SearchedRegions { get; init; }

    private bool IsSearchDue => Parts.Length > SearchedRegions;

    public override Regions Searched(Job job)
    {
        if (Searches == MostSearches)
            return this with { SearchedRegions = Parts.Length, Notes = [.. Notes, Findings.StillFinding(Searches)] };
        RandomKey key = job.Key.Split("search").Split(Searches);
        WarmUpChains main = Parts.MaxBy(region => region.LogMass)!.Chains.Sharing(job, null);
        SearchPlan plan = new((int)Math.Ceiling(Plan.Effort * Climbs), (int)(Plan.Effort * PriorDraws), job.Tolerance)
        {
            Effort = Plan.Effort,
            Sampling = Plan.Effort,
            Earlier = Record,
            MostCalls = job.Remaining / 2,
        };
        (Points tops, SearchRecord record) = Proposed is null
            ? ModeSearch.Maxima(key, Coverage(key, main), main.Kernel.Reference, plan)
            : (Proposed, Record);
        tops = Searches == 0 && job.Maxima is { } given ? Points.Concat(tops, given) : tops;
        HamiltonianRegions searched = this with
        {
            Record = record,
            Searches = Searches + 1,
            SearchedRegions = Parts.Length,
        };
        if (record.HasRuggedAxis && job.Target.Dimension <= MostForMixture)
            return AsMixture(Unmeasured());
        return Apart(key.Split("chains"), main, tops) is { } found
            ? searched with
            {
                Parts = [.. Parts, found],
            }
            : searched;
    }

    /// <summary>The references in proportion to their masses, and draws of them all.</summary>
    private ProposalCoverage Coverage(RandomKey key, WarmUpChains main)
    {
        Outcome rough = (this with { Fold = null, LastAttempt = null }).Unmeasured();
        Population draws = rough.Draws!.Resampled(key.Split("draws"), rough.Weights, Parts[0].Draws.Count);
        return new(new(main.States.Target.Including(draws.Points), Mixture()), draws);
    }

    private Density Mixture() =>
        Parts.Length == 1
            ? Parts[0].Reference
            : new DensityMixture([
                .. LogSpace
                    .Normalize([.. Parts.Select(region => region.LogMass)])
                    .Zip(Parts, (share, region) => (share, (Density)region.Reference)),
            ]);

    /// <summary>
    /// The chains from some maxima that may have mass and join no known region, as one more; or null.
    /// </summary>
    private Region? Apart(RandomKey key, WarmUpChains main, Points tops)
    {
        Predicate<Population>[] known = Array.ConvertAll(Parts, region => region.Membership());
        TruncatedTarget target = main.States.Target.Including(tops);
        // Some of the main chains go along, to show what a chain with mass looks like.
        Population starts = Population.Concat(main.States.Draws.Slice(0, Pack.Width), target.Evaluate(tops).Positive());
        WarmUpChains chains = WarmUpChains.Of(main.Kernel, new(target, main.States.Distribution, starts));
        for (int number = 0; chains.Count > Pack.Width; number++)
        {
            ChainWindow window = chains.Run(key.Split(number), Region.FirstSweeps, Region.FirstSweeps);
            window = Fold is null ? window : window.Moved(Fold.Folded);
            int[] apart = Arrays.Where(chains.Count, chain =>
                chain >= Pack.Width && !Array.Exists(known, holds => holds(window.Unshared([chain])))
            );
            if (number > 0 && apart.Length > 0)
                apart =
                [
                    .. apart.Intersect(window.ChainsThatMatter(window.Scored(Arrays.Indices(window.Draws.Count), 1))),
                ];
            if (number + 1 == TrialWindows && apart.Length > 0)
                return Grown(key.Split("copies"), window.Chains.Pick(apart), main.Count);
            chains = window.Chains.Pick([.. Arrays.Indices(Pack.Width), .. apart]);
        }
        return null;
    }

    private Region Grown(RandomKey key, WarmUpChains few, int count)
    {
        ChainWindow window = few.Pick([.. Enumerable.Range(0, count).Select(i => i % few.Count)])
            .Run(key.Split(0), Region.FirstSweeps, Region.FirstSweeps);
        window = Fold is null ? window : window.Moved(Fold.Folded);
        return Region.Of(key, window, Arrays.Indices(count), window.Scored(Arrays.Indices(window.Draws.Count), 1));
    }
}
