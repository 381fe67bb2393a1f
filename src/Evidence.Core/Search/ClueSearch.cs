namespace Evidence.Search;

/// <summary>
/// Follows what the best place says of other modes, and does so again from any better place that this leads to. It is
/// scratch, owned by the <see cref="ModeSearch"/> that made it.
/// </summary>
internal sealed class ClueSearch(Multistart search, SearchPlan plan)
{
    /// <summary>A place is better, and has clues of its own, if its ln ℓ is higher by this.</summary>
    private const double LeastGain = 1;

    /// <summary>Each new origin may add one signal to a fit, and few models hold more.</summary>
    private const int MostOrigins = 8;

    /// <summary>A mode on k seams lies in 2ᵏ pieces, and each pass crosses one more seam.</summary>
    private const int MostSeamPasses = 4;

    /// <summary>An image of a mode is worth a climb if ln ℓ falls by less than this, plus 1 for each axis.</summary>
    private const double MostFall = 15;

    /// <summary>The axes that are scanned, for each unit of effort. Scalars and short vectors come first.</summary>
    private const int MostAxes = 64;

    private readonly Dictionary<Mode, int> scannedOn = [];
    private readonly SortedDictionary<int, ScannedPeaks> unclimbed = [];

    public SearchRecord Record { get; private set; } = plan.Earlier;

    /// <summary>The modes that scans of rugged axes found, with their pieces across seams.</summary>
    public IEnumerable<Mode> Scanned => search.Found.Where(scannedOn.ContainsKey);

    /// <summary>For each rugged axis, the peaks of its latest scan that were not climbed.</summary>
    public ScannedPeaks[] Unclimbed => [.. unclimbed.Values];

    private int Dimension => search.Target.Dimension;

    /// <param name="key">The randomness.</param>
    /// <param name="top">The top of the known posterior.</param>
    public void Run(RandomKey key, Maximum top)
    {
        for (int origins = 0; ; origins++)
        {
            Mode? best = search.Found.Where(MayMatter).MaxBy(mode => search.LogLikelihoodAt(mode.Top));
            if (best is not null && search.LogLikelihoodAt(best.Top) < search.LogLikelihoodAt(top))
                best = null;
            Maximum origin = best?.Top ?? top;
            if (search.LogLikelihoodAt(origin) < Record.FollowedLogLikelihood + LeastGain)
                return;
            if (origins == MostOrigins)
            {
                Record = Record with { WasStillFinding = true };
                return;
            }

            Record = Record with { FollowedLogLikelihood = search.LogLikelihoodAt(origin) };
            int? scanned = best is not null && scannedOn.TryGetValue(best, out int axis) ? axis : null;
            Follow(key.Split(origins), origin, scanned);
        }
    }

    /// <summary>Crosses the seams that these modes touch, and then those that the new pieces touch.</summary>
    public void CrossSeams(List<Mode> modes)
    {
        for (int pass = 0; pass < MostSeamPasses && modes.Count > 0; pass++)
        {
            List<Mode> substantial = modes.FindAll(search.IsSubstantial);
            if (substantial.Count == 0)
                return;
            double lowest = substantial.Min(mode => search.LogLikelihoodAt(mode.Top));
            modes = search.Record(search.Climb(Plausible(Seams.Across(search.Prior, substantial), lowest)));
        }
    }

    /// <summary>The maxima that one place's clues lead to, where no dense fit can follow a scan's peaks.</summary>
    public List<Maximum> Maxima(RandomKey key, Maximum origin)
    {
        (Population starts, AxisProfile[] rugged, AxisProfile[] lines) = Clues(key, origin, scanned: null);
        IEnumerable<Peak> peaks = lines
            .SelectMany(FlatAxes.Bumps)
            .Concat(rugged.SelectMany(profile => new Periodogram(profile).Peaks().Take(plan.Climbs)));
        Record = Record with { FollowedLogLikelihood = search.LogLikelihoodAt(origin) };
        if (rugged.Length > 0)
            Record = Record with { HasRuggedAxis = true, WasStillFinding = true };
        return search.Climb(Population.Concat([starts, .. peaks.Select(peak => peak.Profile.Pick([peak.Index]))]));
    }

    private void Follow(RandomKey key, Maximum origin, int? scanned)
    {
        (Population starts, AxisProfile[] rugged, AxisProfile[] lines) = Clues(key, origin, scanned);
        Lazy<Ellipsoid> shape = new(() => search.ShapeAt(origin));
        search.Record(search.Climb(starts));
        foreach (Peak[] bumps in lines.Select(line => FlatAxes.Bumps(line).ToArray()).Where(bumps => bumps.Length > 0))
            search.Record(Peak.Climb(search, bumps, shape.Value));
        foreach (AxisProfile profile in rugged)
            SearchRugged(profile, origin, shape.Value);
    }

    /// <summary>The starts that a place suggests, its rugged profiles, and fine ones along its flat axes.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="origin">The best place.</param>
    /// <param name="scanned">The axis whose scan found it, which need not be scanned again.</param>
    private (Population Starts, AxisProfile[] Rugged, AxisProfile[] Lines) Clues(
        RandomKey key,
        Maximum origin,
        int? scanned
    )
    {
        search.Include(origin.Place);
        IEnumerable<int> axes = Enumerable
            .Range(0, Dimension)
            .Except(DiscreteValues.SmallAxes(search.Prior).Select(small => small.Axis))
            .Where(axis => axis != scanned)
            .OrderBy(axis => search.Prior.OwnerOf(axis).Dimension)
            .Take((int)(MostAxes * Math.Max(1, plan.Effort)));
        AxisProfile[] profiles = AxisScans.Resolved(search, origin.Point, axes, plan.Effort);
        AxisProfile[] rugged = Array.FindAll(profiles, RuggedAxis.IsRugged);
        double height = search.LogLikelihoodAt(origin);
        Record = Record with { AngleAxes = [.. Record.AngleAxes.Union(Seams.Angles(search, profiles))] };
        Points images = Points.Concat(
            Reflections.Of(search.Prior, origin.Point),
            Seams.Across(search.Prior, search.Posterior.Points)
        );
        Population starts = Population.Concat(
            AxisScans.OtherPeaks(search, [.. profiles.Except(rugged)], height, 2 * plan.Climbs + profiles.Length),
            search.Evaluate(DiscreteValues.Starts(search.Prior, origin.Point)),
            LeastCovered(Plausible(images, height)),
            PriorTail.IsFarOut(origin.Point)
                ? PriorTail.Starts(key, search, origin.Point, plan.Climbs)
                : search.Posterior.Slice(0, 0)
        );
        AxisProfile[] lines = FlatAxes.Scanned(search, Array.FindAll(profiles, FlatAxes.IsFlat), origin, plan.Effort);
        foreach (AxisProfile line in lines)
        foreach (int axis in line.Axes)
            Record = Record.With(new(axis, line.Count, IsResolved: true));
        return (starts.Positive(), rugged, lines);
    }

    private void SearchRugged(AxisProfile profile, Maximum origin, Ellipsoid shape)
    {
        int before = search.Found.Count;
        int[] angles = [.. Record.AngleAxes.Union(search.Prior.PeriodicAxes()).Except(profile.Axes)];
        (bool isFinished, ScannedPeaks? rest) = RuggedAxis.Search(search, profile, origin, shape, angles);
        if (rest is not null)
            unclimbed[profile.Axes[0]] = rest;
        CrossSeams([.. search.Found.Skip(before)]);
        foreach (Mode mode in search.Found.Skip(before))
            scannedOn[mode] = profile.Axes[0];
        Record = Record.With(new(profile.Axes[0], profile.Count, profile.UnresolvedMiddles().Length == 0)) with
        {
            HasRuggedAxis = true,
            WasStillFinding = Record.WasStillFinding || !isFinished,
        };
    }

    private bool MayMatter(Mode mode) => search.InProportion(mode).MayMatter;

    /// <summary>Those of some points whose ln ℓ is not far below a level.</summary>
    private Population Plausible(Points points, double level)
    {
        Population tried = search.Evaluate(points);
        return tried.Pick(Arrays.Where(tried.Count, i => tried.LogLikelihoods[i] > level - MostFall - Dimension));
    }

    /// <summary>The heaviest of some points, if they weigh more than posterior draws do.</summary>
    private Population LeastCovered(Population points)
    {
        WeightedDraws weighed = search.Known.Sampler.Weigh(points);
        int heavy = weighed.LogWeights.Count(logWeight => logWeight > search.Known.MedianLogWeight + 1);
        return weighed.Heaviest(Math.Min(heavy, 2 * plan.Climbs));
    }
}
