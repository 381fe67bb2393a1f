namespace Evidence.Estimators;

/// <summary>
/// Regions that each have a normal reference qₖ and Hamiltonian chains. Region k has the share qₖ/Σq of the posterior,
/// so their evidences add up to Z however they overlap.
/// </summary>
internal sealed partial record HamiltonianRegions(AutoPlan Plan, WarmUp? WarmUp) : Regions(Plan)
{
    /// <summary>Above this dimension, a mixture with a full covariance for each mode does not finish.</summary>
    private const int MostForMixture = 250;

    /// <summary>Up to this dimension, a mixture fits what a few normals cannot in a few seconds.</summary>
    private const int MostForCheapMixture = 40;

    /// <summary>With more, each draws so few chains that others will have drawn none.</summary>
    private const int MostRegions = 10;

    /// <summary>The draws of a fit: a few for each direction that it can scale, and at most 24 MB of them.</summary>
    private const int FewestDraws = 1024,
        MostDraws = 4096,
        MostCoordinates = 3_000_000;

    /// <summary>Copies of a few chains need this many windows to spread over their place.</summary>
    private const int SpreadingWindows = 2;

    public override AutoStep Next =>
        Failure is not null ? AutoStep.End
        : WarmUp is not null || Learner is { IsDone: false } ? AutoStep.Explore
        : Array.Exists(Parts, region => !region.IsSettled) ? AutoStep.Explore
        : IsSearchDue ? AutoStep.Search
        : AutoStep.Measure;

    /// <summary>Once a reference has been fitted to the posterior it can serve, and the checks say how well.</summary>
    public override bool MayAbridge => Next == AutoStep.Explore && Parts is [{ Windows: > 0 }];

    private Region[] Parts { get; init; } = [];

    /// <summary>The free signs, of whose images only one is sampled.</summary>
    private SignFold? Fold { get; init; }

    private Finding[] Notes { get; init; } = [];

    /// <summary>
    /// How often chains have been parted. A group that keeps rejoining is in the end left with the rest.
    /// </summary>
    private int Splits { get; init; }

    /// <summary>What the last attempt measured. It failed a check, but is far closer than a window's guess.</summary>
    private Outcome? LastAttempt { get; init; }

    /// <summary>The outcome, once the chains have been given up.</summary>
    private Outcome? Failure { get; init; }

    public override Regions Explored(Job job)
    {
        RandomKey key = job.Key.Split("adapt").Split(job.Spent);
        if (Learner is { IsDone: false })
            return With(Learner.Step(key, job));
        if (WarmUp is null)
            return Adapted(job, key, Array.FindIndex(Parts, region => !region.IsSettled));
        WarmUp next = WarmUp.Step(job.Key.Split("warm"));
        if (!next.IsDone)
            return this with { WarmUp = next };
        (Region first, SignFold? fold) = next.End(key);
        return this with { WarmUp = null, Parts = [first], Fold = fold };
    }

    public override Regions Abridged(Job job, Outcome stopped) =>
        this with
        {
            Parts = [Parts[0] with { IsSettled = true }],
        };

    public override Outcome Unmeasured()
    {
        Region[] weighed = Array.FindAll(Parts, region => region.Windows > 0 && double.IsFinite(region.LogMass));
        return Failure
            ?? LastAttempt
            ?? (
                weighed.Length == 0
                    ? new(null, [])
                    : RegionSum.Of(
                        Array.ConvertAll(weighed, region => new Outcome(
                            new(region.LogMass, null),
                            [Findings.NotMeasured]
                        )
                        {
                            Draws = region.Draws,
                        }),
                        Fold
                    )
            );
    }

    /// <summary>
    /// ln of the share of one region at each point, with the count of its images; null for all of it.
    /// </summary>
    private Func<Points, double[]>? LogSharesOf(int place)
    {
        if (Parts.Length == 1)
            return Fold is null ? null : Fold.LogShares;
        Density own = Parts[place].Reference;
        DensityMixture all = new([.. Parts.Select(region => (1.0, (Density)region.Reference))]);
        (SignFold? fold, double logCount) = (Fold, Math.Log(Parts.Length));
        return points =>
            [
                .. own.LogAt(points)
                    .Zip(all.LogAt(points), fold?.LogShares(points) ?? new double[points.Count])
                    .Select(at =>
                        double.MaxNumber(at.First - at.Second - logCount + at.Third, double.NegativeInfinity)
                    ),
            ];
    }

    /// <summary>One region after a window of its chains: refitted, settled, parted or dropped.</summary>
    private Regions Adapted(Job job, RandomKey key, int place)
    {
        Region region = Parts[place];
        int dimension = job.Target.Dimension,
            draws = Math.Min(Math.Clamp(6 * dimension, FewestDraws, MostDraws), MostCoordinates / dimension);
        ChainWindow window = region
            .Chains.Sharing(job, LogSharesOf(place))
            .Run(key.Split(0), region.Sweeps, Math.Max(Region.FirstSweeps, draws / region.Chains.Count));
        ScoredPoints scored = window.Scored(Arrays.Indices(window.Draws.Count), power: 1);
        int[] kept = window.ChainsThatMatter(scored);
        // Chains that were dropped leave too few to judge, so the next window decides.
        bool isJudged = 2 * kept.Length > region.Chains.Count;
        WindowDiagnostics seen = new(
            region.Sweeps,
            isJudged ? window.RHat(kept) : double.NaN,
            window.LogWeightVariance(kept)
        );
        WindowAction action = HamiltonianPolicy.Decide(seen, region.Earlier, region.Chains.Count, job.Tolerance);
        bool isStuck = action is WindowAction.Split or WindowAction.GiveUp,
            isMixtureCheap = dimension <= MostForCheapMixture;
        if (IsRedundant(job, region, window, kept))
            return Replacing(place);
        if (isMixtureCheap && HamiltonianPolicy.StaysPoor(seen, region.Earlier, dimension))
            return AsMixture(Unmeasured());
        int[][] groups =
            (isStuck || HamiltonianPolicy.MayBeApart(seen)) && Splits < 2 * MostRegions
                ? ChainGroups.Of(window, kept, mustPart: action == WindowAction.Split)
                : [kept];
        if (groups.Length > 1 && !(isMixtureCheap && isStuck && groups[1].Length > region.Chains.Count / 8))
            return (
                Replacing(
                    place,
                    [.. groups.Select((group, i) => Region.Of(key.Split(i + 1), window, group, scored))]
                ) with
                {
                    Splits = Splits + 1,
                }
            ).WithinLimit(job);
        Region fitted = Region.Of(key, window, kept, scored);
        HamiltonianKernel kernel = fitted.Chains.Kernel;
        HamiltonianRegions next = Replacing(
            place,
            fitted with
            {
                Chains = fitted.Chains with
                {
                    Kernel = kernel with { Duration = HamiltonianPolicy.Duration(kernel.Duration, seen) },
                },
                Sweeps =
                    action != WindowAction.Continue || HamiltonianPolicy.IsLongEnough(seen)
                        ? seen.Sweeps
                        : seen.Sweeps + (isJudged ? seen.Sweeps : Region.FirstSweeps / 2),
                Windows = region.Windows + 1,
                Earlier = seen,
                IsSettled = action == WindowAction.Measure,
                FewestSteps = region.FewestSteps,
                StepFactor = region.StepFactor,
            }
        );
        next = next with { Learner = Learner?.Learning(key.Split("learn"), fitted.Draws) };
        return isStuck
            ? next.GivenUp(job, next.Unmeasured() with { Findings = [Findings.HamiltonianNotMixed(seen.RHat)] })
            : next;
    }

    /// <summary>
    /// Whether a region's mass is slight beside the settled ones', or its chains have joined one of them.
    /// </summary>
    private bool IsRedundant(Job job, Region region, ChainWindow window, int[] chains)
    {
        Region[] settled = Array.FindAll(Parts, other => other.IsSettled);
        double logMass = chains.Max(chain => Statistics.Mean(window.LogWeights(chain)));
        return (region.Windows >= SpreadingWindows && IsSlight(job, logMass, settled))
            || Array.Exists(settled, other =>
                2 * Array.FindAll([.. chains.Select(chain => window.Unshared([chain]))], other.Membership()).Length
                > chains.Length
            );
    }

    private static bool IsSlight(Job job, double logMass, Region[] beside) =>
        logMass
        < LogSpace.Sum([.. beside.Select(region => region.LogMass)]) + Math.Log(SearchPlan.Slight(job.Tolerance));

    private HamiltonianRegions Replacing(int place, params Region[] regions) =>
        this with
        {
            Parts = [.. Parts[..place], .. regions, .. Parts[(place + 1)..]],
        };

    /// <summary>Too many regions go to a mixture, or where that cannot serve, the last are left out.</summary>
    private Regions WithinLimit(Job job) =>
        Parts.Length <= MostRegions ? this
        : job.Target.Dimension <= MostForMixture ? AsMixture(Unmeasured())
        : this with { Parts = Parts[..MostRegions], Notes = [.. Notes.Union([Findings.SeveralModes])] };

    /// <summary>
    /// Hands over to a mixture, or where that cannot serve, ends with an outcome that says what failed.
    /// </summary>
    private Regions GivenUp(Job job, Outcome outcome) =>
        job.Target.Dimension <= MostForMixture ? AsMixture(outcome) : Failed(outcome);

    private HamiltonianRegions Failed(Outcome outcome) => this with { Failure = outcome };

    private MixtureRegions AsMixture(Outcome outcome) =>
        new(Plan with { Learns = false })
        {
            Inherited = (
                [.. Parts.Where(region => region.IsSettled).Select(region => (region.Reference, region.Draws))],
                outcome
            ),
        };
}
