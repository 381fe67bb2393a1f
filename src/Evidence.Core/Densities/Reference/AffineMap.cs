namespace Evidence.Densities;

/// <summary>
/// y = mean + outer ∘ lowRank(inner ∘ z): a normal whose covariance is diagonal but for some directions.
/// </summary>
internal sealed class AffineMap(double[] mean, double[] outer, LowRankScaling lowRank, double[] inner)
{
    /// <summary>With fewer draws than this, only the diagonal is fitted.</summary>
    private const int FewestForDirections = 32;

    /// <summary>The part of the draws that picks the directions. Their scales need far fewer.</summary>
    private const double TrainingFraction = 0.75;

    /// <summary>
    /// The most standard deviation that the draws may have in z. Far beyond it, no step of a split integrator holds.
    /// </summary>
    private const double WidestDraws = 3;

    private readonly double[] inverseOuter = Arrays.Reciprocals(outer);
    private readonly double[] inverseInner = Arrays.Reciprocals(inner);

    public double LogDeterminant { get; } = outer.Sum(Math.Log) + lowRank.LogDeterminant + inner.Sum(Math.Log);

    public int Rank => lowRank.Rank;

    public static AffineMap Identity(int dimension) =>
        new(
            new double[dimension],
            Arrays.Filled(dimension, 1),
            LowRankScaling.None(dimension),
            Arrays.Filled(dimension, 1)
        );

    /// <summary>
    /// Matches draws and scores to a standard normal's, in Fisher divergence. That is exact for a normal from as many
    /// draws as it has dimensions, where a covariance would need many times more. Draws go chain after chain.
    /// </summary>
    public static AffineMap Fit(RandomKey key, ScoredPoints sample, IScheduler scheduler)
    {
        ScoredPoints centred = sample.Centred();
        double[] ones = Arrays.Filled(sample.Dimension, 1);
        double[] scales = centred.Scales();
        AffineMap best = new(new double[sample.Dimension], scales, LowRankScaling.None(sample.Dimension), ones);
        if (sample.Count >= FewestForDirections)
        {
            // Scaling the axes first hides a structure of prior plus low rank, so where directions are short both are
            // tried.
            int split = (int)(TrainingFraction * sample.Count);
            ScoredPoints training = centred.Slice(0, split);
            ScoredPoints heldOut = centred.Slice(split, sample.Count - split);
            double[][] outers =
                LowRankScaling.RankFor(split, sample.Dimension) < sample.Dimension ? [scales, ones] : [scales];
            AffineMap[] maps = new AffineMap[outers.Length];
            scheduler.Run(maps.Length, i =>
                maps[i] = WithDirections(key, centred, (training, heldOut), outers[i], scheduler)
            );
            best = maps.Append(best).MinBy(map => map.Standardised(heldOut, scheduler).Divergence())!;
        }
        return best.Widened(centred, scheduler).Recentred(sample, scheduler);
    }

    public Points Forward(Points standard)
    {
        Points results = lowRank.Stretch(standard, inner, outer);
        for (int i = 0; i < results.Count; i++)
            Simd.AddScaled(results.Row(i), 1, mean);
        return results;
    }

    public Points Inverse(Points points) => lowRank.Shrink(points.Minus(mean), inverseOuter, inverseInner);

    /// <summary>Gradients with respect to y, as gradients with respect to z.</summary>
    public Points Pullback(Points gradients) => lowRank.Stretch(gradients, outer, inner);

    /// <summary>Gradients with respect to z, as gradients with respect to y.</summary>
    public Points PullbackInverse(Points gradients) => lowRank.Shrink(gradients, inverseInner, inverseOuter);

    public ScoredPoints Standardised(ScoredPoints sample, IScheduler scheduler) =>
        new(sample.Points.InBlocks(scheduler, Inverse), sample.Scores.InBlocks(scheduler, Pullback));

    private static AffineMap WithDirections(
        RandomKey key,
        ScoredPoints centred,
        (ScoredPoints Training, ScoredPoints HeldOut) parts,
        double[] outer,
        IScheduler scheduler
    )
    {
        LowRankScaling lowRank = LowRankScaling.Fit(
            key,
            parts.Training.Over(outer),
            parts.HeldOut.Over(outer),
            scheduler
        );
        AffineMap map = new(new double[outer.Length], outer, lowRank, Arrays.Filled(outer.Length, 1));
        return new(new double[outer.Length], outer, lowRank, map.Standardised(centred, scheduler).Scales());
    }

    /// <summary>
    /// Widens each axis on which the draws lie too far out, as they do between walls or in separate modes.
    /// </summary>
    private AffineMap Widened(ScoredPoints centred, IScheduler scheduler)
    {
        double[] squares = centred.Points.InBlocks(scheduler, Inverse).SumsOfSquares();
        double[] widened =
        [
            .. inner.Select(
                (scale, axis) => scale * Math.Max(1, Math.Sqrt(squares[axis] / centred.Count) / WidestDraws)
            ),
        ];
        return new(mean, outer, lowRank, widened);
    }

    /// <summary>
    /// The same map about the draws' mean. A score has mean zero, so it serves as a control variate, with the
    /// coefficient 1/Var(score) that Stein's identity gives.
    /// </summary>
    private AffineMap Recentred(ScoredPoints sample, IScheduler scheduler)
    {
        Points scores = sample.Scores.InBlocks(scheduler, Pullback);
        double[] meanScores = scores.Mean();
        double[] squares = scores.SumsOfSquares();
        double[] steps = [.. meanScores.Select((score, axis) => score / Math.Max(1, squares[axis] / sample.Count))];
        double[] centre = sample.Points.Mean();
        Simd.AddScaled(centre, 1, Forward(new(1, steps.Length, steps))[0]);
        return new(centre, outer, lowRank, inner);
    }
}
