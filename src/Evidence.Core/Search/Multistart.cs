namespace Evidence.Search;

/// <summary>
/// The climbs of one search, the modes that they have found and the calls that are left. It is scratch, owned by the
/// <see cref="ModeSearch"/> that made it.
/// </summary>
internal sealed class Multistart
{
    /// <summary>
    /// Climbs begin with steps of the posterior's shape, but shorter, as a lost mode is usually narrower.
    /// </summary>
    private const double StepScale = 0.3;

    /// <summary>In a reference's coordinates, a mode of like shape takes a few dozen rounds.</summary>
    private const int RoundsInMetric = 60;

    private readonly CallCounter counter;
    private readonly SearchPlan plan;
    private readonly Func<double[], double> excess;
    private readonly Lazy<Ellipsoid> spread;
    private readonly List<Mode> found = [];

    public Multistart(ProposalCoverage known, SearchPlan plan)
    {
        Known = known;
        this.plan = plan;
        excess = DiscreteValues.Excess(known.Sampler.Target.Target.Model.Prior);
        spread = new(() => Ellipsoid.Fit(Posterior.Points).Scaled(StepScale));
        counter = new(known.Sampler.Target.Target);
        Target = known.Sampler.Target with { Target = counter.Target };
    }

    public ProposalCoverage Known { get; }

    public Population Posterior => Known.Posterior.Draws;

    /// <summary>The shape of a climb's first steps, unless it is given another.</summary>
    public Ellipsoid Spread => spread.Value;

    /// <summary>
    /// The reference in whose coordinates L-BFGS climbs; null for dense climbs that start from the spread.
    /// </summary>
    public NormalReference? Metric { get; init; }

    public TruncatedTarget Target { get; private set; }

    public JointPrior Prior => Target.Target.Model.Prior;

    public long CallsLeft => plan.MostCalls - counter.Calls;

    /// <summary>The modes in the order of finding, each with its mass over the mass that was known.</summary>
    public IReadOnlyList<Mode> Found => found;

    /// <summary>ln of all the mass, known and found, over the mass that was known.</summary>
    private double LogTotal { get; set; }

    /// <summary>The same mode, with its mass over all the mass so far.</summary>
    public Mode InProportion(Mode mode) =>
        mode with
        {
            LogRelativeMass = mode.LogRelativeMass - LogTotal,
            IsSubstantial = mode.LogRelativeMass - LogTotal > Math.Log(SearchPlan.Slight(plan.Tolerance)),
        };

    public bool IsSubstantial(Mode mode) => InProportion(mode).IsSubstantial;

    /// <summary>The fraction of all the mass so far that some modes add.</summary>
    public double MassOf(IEnumerable<Mode> modes) =>
        modes
            .Where(mode => mode.Coverage != ModeCoverage.Covered)
            .Sum(mode => Math.Exp(InProportion(mode).LogRelativeMass));

    /// <summary>No batch of draws takes more than a third of the calls left.</summary>
    public int Affordable(int count) => (int)Math.Clamp(CallsLeft / 3, 0, count);

    /// <summary>The likelihood at as many of these points as can be afforded.</summary>
    public Population Evaluate(Points points) => Target.Evaluate(points.Slice(0, Affordable(points.Count)));

    /// <summary>All climbs but the persistent ones are dropped once they arrive among the known draws.</summary>
    /// <param name="starts">Where they start.</param>
    /// <param name="persistent">How many of the first are never dropped.</param>
    /// <param name="covariances">The first guess at the covariance of each one's mode, if not the spread.</param>
    public List<Maximum> Climb(Population starts, int persistent = 0, double[][]? covariances = null)
    {
        if (Metric is not null)
            return ClimbIn(Metric, starts.Points);
        Bfgs bfgs = new(DiscreteValues.Objective(Target), Spread)
        {
            LeadsToKnown = (points, values) =>
                Known.AreTypical(points, [.. values.Select((value, i) => value - excess([.. points[i]]))]),
            MostCalls = CallsLeft - CallsLeft / 4,
            FirstCovariances = covariances,
        };
        return bfgs.Maximise(starts, persistent);
    }

    /// <summary>Lets climbs go on beyond these points.</summary>
    public void Include(Points points) => Target = Target.Including(points);

    /// <summary>Adds the maxima that are new and high enough to matter, and returns them.</summary>
    /// <param name="maxima">Where climbs ended.</param>
    /// <param name="keepsCovered">Whether to add those that the proposal covers too.</param>
    public List<Mode> Record(List<Maximum> maxima, bool keepsCovered = false)
    {
        int before = found.Count;
        foreach (Maximum maximum in maxima.OrderByDescending(maximum => maximum.Value))
        {
            if (!IsHighEnough(maximum) || found.Exists(mode => IsNoHigher(maximum, mode) && IsImage(maximum, mode)))
                continue;
            ModeCoverage coverage = Known.Of(maximum with { Value = maximum.Value - excess(maximum.Point) });
            if (coverage == ModeCoverage.Covered && !keepsCovered)
                continue;

            Ellipsoid shape = ShapeAt(maximum);
            double logMass = LogMassOf(maximum, shape);
            Target.Target.Record?.AddMode(logMass + Known.MedianLogWeight);
            found.Add(new(shape, logMass, maximum) { Coverage = coverage });
            if (coverage != ModeCoverage.Covered)
                LogTotal = LogSpace.Add(LogTotal, logMass);
        }
        return found[before..];
    }

    /// <summary>
    /// ln of a mode's mass by Laplace's approximation, with its images, over the mass that was known.
    /// </summary>
    private double LogMassOf(Maximum maximum, Ellipsoid shape)
    {
        double logMass = maximum.Value + shape.LogRootDeterminant + shape.Dimension * StandardNormal.LogConstant;
        double logImages = Target.Symmetry?.LogImages(maximum.Place, new Mode(shape, 0, maximum).Contains) ?? 0;
        return logMass + logImages - Known.MedianLogWeight;
    }

    /// <summary>With no calls to spare, the climb's own covariance must do.</summary>
    public Ellipsoid ShapeAt(Maximum maximum) =>
        CallsLeft >= LocalNormal.MostCalls(Target.Dimension)
            ? LocalNormal.At(DiscreteValues.Objective(Target), maximum)
            : Ellipsoid.Of(maximum.Point, maximum.Covariance) ?? Spread.MovedTo(maximum.Point);

    /// <summary>ln ℓ at a maximum of ln(prior × likelihood).</summary>
    public double LogLikelihoodAt(Maximum maximum) =>
        maximum.Value - excess(maximum.Point) - StandardNormal.LogDensity(maximum.Point);

    private List<Maximum> ClimbIn(NormalReference metric, Points starts)
    {
        Objective objective = Objective.LogPosterior(Target).In(metric);
        Bfgs bfgs = new(objective, Shape: null)
        {
            MostRounds = RoundsInMetric,
            LongestStep = double.MaxValue,
            MostCalls = CallsLeft - CallsLeft / 4,
        };
        Points standard = metric.ToStandard(starts),
            ends = Points.Concat([
                starts.Slice(0, 0),
                .. bfgs.Maximise(standard, objective.At(standard)).Select(top => top.Place),
            ]);
        Population tops = Target.Evaluate(metric.FromStandard(ends).Points);
        return [.. tops.LogTargets().Select((value, i) => new Maximum([.. tops.Points[i]], value, null))];
    }

    /// <summary>A climb that stalled on a slope must not hide the top that a later one reaches.</summary>
    private static bool IsNoHigher(Maximum maximum, Mode mode) => maximum.Value < mode.Top.Value + 1;

    /// <summary>Whether a maximum is this mode, with its components in the same order or in another.</summary>
    private bool IsImage(Maximum maximum, Mode mode) =>
        mode.Contains(maximum.Place)
        || (
            Target.Symmetry is { } symmetry
            && Math.Abs(maximum.Value - mode.Top.Value) < symmetry.Components
            && mode.Contains(Relabelling.About(symmetry, mode.Shape).Canonical(maximum.Place))
        );

    /// <summary>A place cannot hold more than its likelihood times the whole prior.</summary>
    public bool IsHighEnough(Maximum maximum) =>
        LogLikelihoodAt(maximum) - Known.MedianLogWeight - LogTotal >= ProposalCoverage.NegligibleLogRatio;
}
