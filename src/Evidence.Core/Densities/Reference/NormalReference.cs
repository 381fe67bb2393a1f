namespace Evidence.Densities;

/// <summary>
/// A differentiable density for many dimensions: a standard normal z under an affine map, a skew and a partial
/// centring, fitted to draws and their scores. In z the distribution that it was fitted to is nearly standard normal.
/// </summary>
internal sealed class NormalReference(AffineMap affine, IScoredMap[] maps, int dimension) : Density(dimension)
{
    /// <summary>
    /// A score this many times as long as the median one is from a draw that is still far from the rest.
    /// </summary>
    private const double OutlyingScore = 10;

    /// <summary>A variance needs a few draws.</summary>
    private const int FewestDraws = 4;

    /// <summary>Below this Fisher divergence for each axis, no other centring is worth the cost of its fit.</summary>
    private const double GoodDivergence = 0.1;

    /// <summary>On the way to the posterior a fit is soon replaced, and need only let the chains move.</summary>
    private const double PassableDivergence = 3;

    /// <summary>A later centring must cut the divergence to this fraction, since a window's own is noisy.</summary>
    private const double ClearGain = 0.7;

    private static IScheduler Serial => SerialScheduler.Instance;

    public static NormalReference OfPrior(int dimension) => new(AffineMap.Identity(dimension), [], dimension);

    /// <summary>
    /// A new fit to draws of a power posterior. This one only says which draws are outliers, and stands if too few are
    /// left.
    /// </summary>
    public NormalReference Refitted(
        RandomKey key,
        JointPrior prior,
        ScoredPoints sample,
        double power,
        IScheduler scheduler
    )
    {
        sample = WithoutOutliers(sample.Finite(), scheduler);
        if (sample.Count < FewestDraws)
            return this;
        (NormalReference Fit, double Divergence) best = (this, double.PositiveInfinity);
        foreach (IScoredMap[] candidate in CentringFit.Candidates(prior, sample, power, scheduler))
        {
            IScoredMap[] outer = candidate;
            ScoredPoints centred = sample.Before(outer, scheduler).Finite();
            if (centred.Count < FewestDraws)
                continue;
            if (power == 1 && SkewMap.Fit(centred.Points) is { } skew)
                (outer, centred) = ([skew, .. outer], centred.Before([skew], scheduler));
            AffineMap map = AffineMap.Fit(key, centred, scheduler);
            double divergence = map.Standardised(centred, scheduler).Divergence() / (centred.Count * Dimension);
            if (best.Fit == this || divergence < ClearGain * best.Divergence)
                best = (new(map, outer, Dimension), divergence);
            if (best.Divergence < (power < 1 ? PassableDivergence : GoodDivergence))
                break;
        }
        return best.Fit;
    }

    /// <summary>The normal coordinates of standard points, and ln of this density at each.</summary>
    public (Points Points, double[] LogDensities) FromStandard(Points standard)
    {
        Points points = affine.Forward(standard);
        double[] logJacobians = new double[points.Count];
        foreach (IScoredMap map in maps)
        {
            (points, double[] own) = map.Forward(points, Serial);
            Simd.AddScaled(logJacobians, 1, own);
        }
        return (points, LogDensities(standard, logJacobians));
    }

    public Points ToStandard(Points points) => Inverse(points, new double[points.Count]);

    /// <summary>Draws and their scores, as those of the same distribution over z.</summary>
    public ScoredPoints Standardised(ScoredPoints sample, IScheduler scheduler) =>
        affine.Standardised(sample.Before(maps, scheduler), scheduler);

    /// <summary>
    /// The scores over z of a distribution, at standard points, given its scores over normal coordinates.
    /// </summary>
    public Points StandardScores(Points standard, Func<Points, Points> scoresAt)
    {
        return affine.Pullback(From(0, affine.Forward(standard)));

        Points From(int stage, Points points) =>
            stage == maps.Length
                ? scoresAt(points)
                : maps[stage].Pullback(points, From(stage + 1, maps[stage].Forward(points, Serial).Points), Serial);
    }

    /// <summary>The gradient of its own log density.</summary>
    public Points Scores(Points points)
    {
        return After(maps.Length - 1, points);

        Points After(int stage, Points at) =>
            stage < 0
                ? affine.PullbackInverse(affine.Inverse(at).Scaled(Arrays.Filled(Dimension, -1)))
                : maps[stage].PullbackInverse(at, After(stage - 1, maps[stage].Inverse(at, Serial).Points), Serial);
    }

    internal override double[] LogAtBlock(Points points)
    {
        double[] logJacobians = new double[points.Count];
        return LogDensities(Inverse(points, logJacobians), logJacobians);
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals) =>
        FromStandard(normals).Points;

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps) =>
        FromStandard(new PriorDensity(Dimension).ProposePcnBlock(key, ToStandard(points), steps)).Points;

    private Points Inverse(Points points, double[] logJacobians)
    {
        foreach (IScoredMap map in Enumerable.Reverse(maps))
        {
            (points, double[] own) = map.Inverse(points, Serial);
            Simd.AddScaled(logJacobians, 1, own);
        }
        return affine.Inverse(points);
    }

    /// <summary>A point so extreme that the maps overflow is one that the density never gives.</summary>
    private double[] LogDensities(Points standard, double[] logJacobians)
    {
        double[] results = PriorDensity.LogOf(standard);
        for (int i = 0; i < results.Length; i++)
        {
            double value = results[i] - affine.LogDeterminant - logJacobians[i];
            results[i] = double.IsFinite(value) ? value : double.NegativeInfinity;
        }
        return results;
    }

    private ScoredPoints WithoutOutliers(ScoredPoints sample, IScheduler scheduler)
    {
        Points scores = Standardised(sample, scheduler).Scores;
        double[] lengths =
        [
            .. Enumerable.Range(0, sample.Count).Select(i => Math.Sqrt(Simd.Dot(scores[i], scores[i]))),
        ];
        double[] sorted = Arrays.Sorted(Array.FindAll(lengths, double.IsFinite));
        double longest = sorted.Length == 0 ? 0 : OutlyingScore * sorted[sorted.Length / 2];
        return sample.Pick(Arrays.Where(sample.Count, i => lengths[i] <= longest));
    }
}
