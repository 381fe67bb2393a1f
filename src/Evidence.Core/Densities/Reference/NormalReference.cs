namespace Evidence.Stages;

/// <summary>
/// A differentiable density for many dimensions: a standard normal z under an affine map and a partial centring, fitted
/// to draws and their scores. In z the distribution that it was fitted to is nearly standard normal.
/// </summary>
internal sealed class NormalReference(AffineMap affine, PartialCentring? centring, int dimension) : Density(dimension)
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
    private const double ClearGain = 0.5;

    private static IScheduler Serial => SerialScheduler.Instance;

    public static NormalReference OfPrior(int dimension) => new(AffineMap.Identity(dimension), null, dimension);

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
        foreach (PartialCentring? candidate in CentringFit.Candidates(prior, sample, scheduler))
        {
            ScoredPoints centred = Centred(candidate, sample, scheduler).Finite();
            if (centred.Count < FewestDraws)
                continue;
            AffineMap map = AffineMap.Fit(key, centred, scheduler);
            double divergence = map.Standardised(centred, scheduler).Divergence() / (centred.Count * Dimension);
            if (best.Fit == this || divergence < ClearGain * best.Divergence)
                best = (new(map, candidate, Dimension), divergence);
            if (best.Divergence < (power < 1 ? PassableDivergence : GoodDivergence))
                break;
        }
        return best.Fit;
    }

    /// <summary>The normal coordinates of standard points, and ln of this density at each.</summary>
    public (Points Points, double[] LogDensities) FromStandard(Points standard)
    {
        Points centred = affine.Forward(standard);
        (Points points, double[] logJacobians) = centring?.Forward(centred, Serial)
            ?? (centred, new double[centred.Count]);
        return (points, LogDensities(standard, logJacobians));
    }

    public Points ToStandard(Points points) => affine.Inverse(centring?.Inverse(points, Serial).Points ?? points);

    /// <summary>Draws and their scores, as those of the same distribution over z.</summary>
    public ScoredPoints Standardised(ScoredPoints sample, IScheduler scheduler) =>
        affine.Standardised(Centred(centring, sample, scheduler), scheduler);

    /// <summary>
    /// The scores over z of a distribution, at standard points, given its scores over normal coordinates.
    /// </summary>
    public Points StandardScores(Points standard, Func<Points, Points> scoresAt)
    {
        Points centred = affine.Forward(standard);
        if (centring is null)
            return affine.Pullback(scoresAt(centred));
        return affine.Pullback(centring.Pullback(centred, scoresAt(centring.Forward(centred, Serial).Points), Serial));
    }

    /// <summary>The gradient of its own log density.</summary>
    public Points Scores(Points points)
    {
        Points standard = ToStandard(points);
        Points scores = affine.PullbackInverse(standard.Scaled(Arrays.Filled(Dimension, -1)));
        return centring?.PullbackInverse(points, scores, Serial) ?? scores;
    }

    internal override double[] LogAtBlock(Points points)
    {
        (Points centred, double[] logJacobians) = centring?.Inverse(points, Serial)
            ?? (points, new double[points.Count]);
        return LogDensities(affine.Inverse(centred), logJacobians);
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals) =>
        FromStandard(normals).Points;

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps) =>
        FromStandard(new PriorDensity(Dimension).ProposePcnBlock(key, ToStandard(points), steps)).Points;

    private static ScoredPoints Centred(PartialCentring? centring, ScoredPoints sample, IScheduler scheduler)
    {
        if (centring is null)
            return sample;
        Points points = centring.Inverse(sample.Points, scheduler).Points;
        return new(points, centring.Pullback(points, sample.Scores, scheduler));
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
