namespace Evidence.Search;

/// <summary>
/// A multi-start search for mass that a proposal lacks. Tempering cannot see a narrow, tall mode, which has next to no
/// weight until the particles have left it; but a climb from its foot gets there at any temperature.
/// </summary>
internal sealed class ModeSearch(Multistart search, SearchPlan plan)
{
    /// <summary>The climbs from the heaviest posterior draws, and from the heaviest inner points.</summary>
    private const int HeaviestClimbs = 3;

    /// <summary>
    /// Enough antipodes to try each pair of a few modes at several distances, and the climbs from them.
    /// </summary>
    private const int TriedAntipodes = 256,
        AntipodeClimbs = 2;

    /// <summary>
    /// The calls on lines through the top, for each dimension squared, up to the dimension beyond which they see only
    /// a peak that holds the top.
    /// </summary>
    private const int InnerCalls = 10,
        MostInnerDimension = 20;

    /// <summary>Climbs that end closer than this, in a reference's squared coordinates, have found one top.</summary>
    private const double SameTop = 1;

    /// <summary>
    /// Where this many modes were lost, more probably were, so the search outlasts as many empty waves.
    /// </summary>
    private const int ManyModes = 3;

    private const int MostWaves = 20;

    /// <summary>The most coordinates in one wave's draws of the prior, which bounds their memory.</summary>
    private const double LargestWave = 4e6;

    private long priorDraws;

    private int Dimension => search.Target.Dimension;

    private double BestLogLikelihood => Simd.Max(search.Posterior.LogLikelihoods);

    /// <param name="key">The randomness.</param>
    /// <param name="known">The proposal, and the posterior draws behind it.</param>
    /// <param name="sample">Those draws, ready for fitting.</param>
    /// <param name="plan">The starts and the effort.</param>
    public static SearchResult Run(RandomKey key, ProposalCoverage known, WeightedPoints sample, SearchPlan plan) =>
        new ModeSearch(new(known, plan), plan).Run(key, sample);

    /// <summary>
    /// The maxima that the same sources lead to, with no dense fit to any: the climbs are by L-BFGS in the coordinates
    /// of a reference.
    /// </summary>
    public static (Points Tops, SearchRecord Record) Maxima(
        RandomKey key,
        ProposalCoverage known,
        NormalReference metric,
        SearchPlan plan
    ) => new ModeSearch(new(known, plan) { Metric = metric }, plan).Maxima(key, metric);

    /// <summary>Climbs from the heaviest of some draws, which may have landed on modes that a search missed.</summary>
    public static List<Mode> FromHeaviest(ProposalCoverage known, Population draws, SearchPlan plan)
    {
        Multistart search = new(known, plan);
        List<Mode> modes = search.Record(search.Climb(known.Sampler.Weigh(draws).Heaviest(plan.Climbs)));
        return modes.ConvertAll(search.InProportion).FindAll(mode => mode.IsSubstantial);
    }

    private (Points Tops, SearchRecord Record) Maxima(RandomKey key, NormalReference metric)
    {
        Population draws = PriorDraws(key.Split("outliers"), plan.PriorDraws);
        (List<Maximum> maxima, _) = FirstClimbs(key, Outliers.About(metric, draws));
        ClueSearch clues = new(search, plan);
        maxima.AddRange(clues.Maxima(key.Split("clues"), maxima[0]));
        Points tops = Points.Concat([maxima[0].Place, .. maxima.Where(search.IsHighEnough).Select(top => top.Place)]),
            standard = metric.ToStandard(tops);
        bool IsNew(int i) => !Enumerable.Range(0, i).Any(j => Simd.SquaredDistance(standard[i], standard[j]) < SameTop);
        return (tops.Pick(Arrays.Where(tops.Count, IsNew)), clues.Record.WithPriorDraws(priorDraws));
    }

    /// <summary>
    /// Climbs from the posterior's top, from the plan's starts, from outliers, antipodes and the prior's centre, and
    /// then from inner peaks. The first maximum is the top's.
    /// </summary>
    private (List<Maximum> Maxima, Outliers Left) FirstClimbs(RandomKey key, Outliers outliers)
    {
        (Population outlying, outliers) = outliers.Take(plan.Climbs, BestLogLikelihood);
        bool isFirst = plan.Earlier.FollowedLogLikelihood is null;
        Population top = Population.Concat(
            NearestBetter.Best(search.Posterior),
            search.Known.Posterior.Heaviest(Math.Min(HeaviestClimbs, plan.Climbs - 1))
        );
        Population starts = Population.Concat(
            top,
            plan.Starts ?? top.Slice(0, 0),
            outlying,
            BestAntipodes(key.Split("antipodes"), outliers),
            isFirst ? search.Evaluate(search.Prior.NearCentre()).Positive() : top.Slice(0, 0)
        );
        search.Include((plan.Starts ?? top).Points);
        List<Maximum> maxima = search.Climb(starts, persistent: top.Count);
        int reach = Math.Min(Dimension, MostInnerDimension),
            calls = (int)(plan.Sampling * InnerCalls * (reach * reach + MostInnerDimension));
        WeightedDraws inner = search.Known.Sampler.Weigh(
            InnerPeaks.Tried(key.Split("inner"), search, maxima[0], calls)
        );
        double uncovered = search.Known.MedianLogWeight + ProposalCoverage.UncoveredLogWeight;
        int heavy = inner.LogWeights.Count(logWeight => logWeight > uncovered);
        maxima.AddRange(search.Climb(inner.Heaviest(Math.Min(HeaviestClimbs, heavy))));
        return (maxima, outliers);
    }

    private SearchResult Run(RandomKey key, WeightedPoints sample)
    {
        // 1. Climb from the sources that need no clue.
        (List<Maximum> maxima, Outliers outliers) = FirstClimbs(
            key,
            OutliersAmong(key.Split("outliers"), plan.PriorDraws, plan.HotDraws, sample)
        );
        search.Record(maxima);

        // 2. Follow the clues of the best place.
        ClueSearch clues = new(search, plan);
        clues.Run(key.Split("clues"), maxima[0]);

        // 3. Climb from more outliers for as long as they find something. Peaks on a scanned axis predict no others.
        List<Mode> unexplained = clues.Record.HasRuggedAxis ? [] : [.. search.Found];
        bool isFinished = RunWaves(key, unexplained, outliers, sample);
        clues.Run(key.Split("later clues"), maxima[0]);
        clues.CrossSeams([.. search.Found.Except(clues.Scanned)]);

        SearchRecord record = clues.Record.WithPriorDraws(priorDraws) with
        {
            WasStillFinding = clues.Record.WasStillFinding || !isFinished,
            Deferred = plan.DefersWaves ? search.Found.Except(clues.Scanned).Count(IsSurprise) : 0,
        };
        List<Mode> modes = [.. search.Found.Select(search.InProportion).Where(mode => mode.MayMatter)];
        Mode[] foreseen = [.. clues.Scanned.Union(search.Found.Where(mode => mode.Contains(maxima[0].Place)))];
        return new(modes, record, search.MassOf(foreseen), search.MassOf(search.Found.Except(foreseen)))
        {
            Unclimbed = clues.Unclimbed,
        };
    }

    /// <summary>
    /// With many modes, each wave has fresh draws of the prior, and an empty wave doubles the next. Says whether the
    /// waves ended because they found nothing more.
    /// </summary>
    private bool RunWaves(RandomKey key, List<Mode> latest, Outliers outliers, WeightedPoints sample)
    {
        int emptyWaves = 0;
        int substantial = latest.Exists(IsSurprise) ? plan.Earlier.Deferred : 0;
        for (int wave = 1; wave < MostWaves; wave++)
        {
            emptyWaves = latest.Exists(IsSurprise) ? 0 : emptyWaves + 1;
            substantial += latest.Count(IsSurprise);
            bool hasMany = substantial >= ManyModes && !plan.DefersWaves;
            if (emptyWaves > (hasMany ? ManyModes : 0))
                return true;

            int climbs = plan.Climbs;
            if (hasMany)
            {
                int growth = 4 << emptyWaves;
                int draws = (int)Math.Min((long)growth * plan.PriorDraws, LargestWave / Dimension);
                outliers = OutliersAmong(key.Split(wave), draws, [], sample);
                latest = [.. search.Found];
                climbs *= growth / 2;
            }
            (Population starts, outliers) = outliers
                .Knowing(latest.ConvertAll(mode => mode.Shape))
                .Take(climbs, BestLogLikelihood);
            latest = search.Record(search.Climb(starts));
        }
        return !latest.Exists(IsSurprise);
    }

    private bool IsSurprise(Mode mode) => mode.Coverage == ModeCoverage.Lost && search.IsSubstantial(mode);

    private Population BestAntipodes(RandomKey key, Outliers outliers)
    {
        int count = Dimension < Antipodes.LeastDimension ? 0 : TriedAntipodes;
        Population tried = search.Evaluate(Antipodes.Of(key, search.Posterior, count)).Positive();
        return tried.Count == 0 ? tried : outliers.Among(tried).Take(AntipodeClimbs, BestLogLikelihood).Taken;
    }

    private Outliers OutliersAmong(RandomKey key, int count, Population[] others, WeightedPoints sample) =>
        Outliers.Of(
            search.Target.Target,
            Population.Concat([PriorDraws(key, count), .. others]),
            sample,
            search.Spread
        );

    /// <summary>They go on along one Sobol sequence, which leaves smaller gaps than independent draws do.</summary>
    private Population PriorDraws(RandomKey key, int count)
    {
        Points points = new SobolSequence(Dimension).Normals(
            plan.Scramble ?? key,
            firstAxis: 0,
            plan.Earlier.PriorDraws + priorDraws,
            search.Affordable(count)
        );
        Population fresh = search.Target.Target.Evaluate(points, areFromPrior: true);
        priorDraws += fresh.Count;
        return fresh.Positive();
    }
}
