namespace Evidence.Estimators;

/// <summary>The check for a mode that some posterior draws lack, or a spike within a broad one.</summary>
internal static class MissedModes
{
    /// <summary>These many draws of the prior meet a region of a thousandth of it, 95 times in 100.</summary>
    public const int PriorDraws = 3000;

    /// <summary>The draws that a density is fitted to, and as many again that show what it covers.</summary>
    private const int FittedDraws = 2000;

    private const int Climbs = 12;

    /// <summary>The importance draws that weigh what the search finds.</summary>
    private const int WeighingDraws = 1000;

    /// <summary>Resampled draws repeat, so the fit counts each as this fraction of an independent one.</summary>
    private const double RelativeEfficiency = 0.5;

    /// <summary>What all the climbs take for each dimension, with gradients by differences.</summary>
    private const long ClimbCallsPerAxis = 1200;

    /// <summary>
    /// A normal over a flat top or a cusp can be far too wide to hit it, so narrower copies are tried too.
    /// </summary>
    private static readonly double[] Widths = [1, 0.25, 0.06];

    /// <summary>About what its draws of the prior, its probes and its climbs need.</summary>
    public static long Calls(int dimension) => 4 * PriorDraws + ClimbCallsPerAxis * dimension;

    /// <summary>The calls to keep for it, which are at most an eighth of the run's.</summary>
    public static long Calls(Job job) => Math.Min(Calls(job.Target.Dimension), job.MaxEvaluations / 8);

    public static Finding[] Check(
        RandomKey key,
        Target target,
        Population draws,
        Weights? weights,
        long calls,
        double tolerance,
        Population? starts = null
    )
    {
        Population both = draws.Resampled(key.Split("draws"), weights, 2 * FittedDraws);
        WeightedPoints fitted = WeightedPoints.Of(
            both.Slice(0, FittedDraws).Points,
            Arrays.Filled(FittedDraws, 1),
            RelativeEfficiency
        );
        Density fit = ProposalFit.Of(fitted, target.Model.Prior, rounds: 3, target.Scheduler).Density;
        ImportanceSampler sampler = new(new TruncatedTarget(target).Including(both.Points), fit);
        if (starts is not null)
            sampler = sampler with { Target = sampler.Target.Including(starts.Points) };
        (Points? mode, Finding[] unfinished) = Find(key, new(sampler, both), fitted, calls, tolerance, starts);
        return mode is null
            ? unfinished
            : [Findings.HiddenPeak(target.Model.Likelihood.PointAt(target.ToValues(mode), 0))];
    }

    /// <summary>The clues that a search could not follow to their end.</summary>
    public static Finding[] Unfinished(SearchRecord search, JointPrior prior) =>
        [
            .. search
                .Scans.Where(scan => !scan.IsResolved)
                .Select(scan => Findings.ScanUnresolved(prior.NameOfAxis(scan.Axis), scan.Points)),
            .. search.WasStillFinding ? [Findings.ClueNotFollowed] : Array.Empty<Finding>(),
        ];

    /// <summary>
    /// The centre of the largest mode that is not covered, if importance weights confirm that they matter, and what
    /// the search left unfinished. Draws of the prior are made unless some are given.
    /// </summary>
    public static (Points? Mode, Finding[] Unfinished) Find(
        RandomKey key,
        ProposalCoverage known,
        WeightedPoints posterior,
        long calls,
        double tolerance,
        Population? prior = null
    )
    {
        int weighing = (int)Math.Min(WeighingDraws, calls / 8);
        int dimension = posterior.Points.Dimension;

        // With few calls to spare there are fewer climbs, so that each still gets to its top.
        const int RoundsEach = 20;
        int climbs = (int)Math.Clamp(calls / (2L * RoundsEach * BfgsClimb.TrialCount(dimension)), 1, Climbs);
        SearchPlan plan = new(climbs, prior is null ? PriorDraws : 0, tolerance)
        {
            MostCalls = calls - weighing,
            HotDraws = prior is null ? [] : [prior],
        };
        (List<Mode> modes, SearchRecord record, _, _) = ModeSearch.Run(key, known, posterior, plan);
        Finding[] unfinished = Unfinished(record, known.Sampler.Target.Target.Model.Prior);
        if (modes.Count == 0 || weighing == 0)
            return (null, unfinished);

        List<Mode> atEachWidth =
        [
            .. Widths.SelectMany(width => modes.Select(mode => mode with { Shape = mode.Shape.Scaled(width) })),
        ];
        ImportanceSampler sampler = known.Sampler;
        sampler = new(
            sampler.Target.Including(Mode.Centres(modes)),
            new DensityMixture((1, sampler.Proposal), (1, Mode.Mixture(atEachWidth)))
        );
        WeightedDraws weighed = sampler.Draw(key.Split("weigh"), weighing);
        bool isMaterial = known.Uncovered(weighed.Draws, weighed.Weights.Shares()) > 2 * SearchPlan.Material(tolerance);
        return (isMaterial ? new(dimension, modes.MaxBy(mode => mode.LogRelativeMass)!.Shape.Mean) : null, unfinished);
    }
}
