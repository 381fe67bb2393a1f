namespace Evidence.Densities;

/// <summary>Draws, each with its score: the gradient of the log density that they were drawn from.</summary>
internal sealed record ScoredPoints(Points Points, Points Scores)
{
    public int Count => Points.Count;

    public int Dimension => Points.Dimension;

    public ScoredPoints Pick(ReadOnlySpan<int> indices) => new(Points.Pick(indices), Scores.Pick(indices));

    public ScoredPoints Slice(int start, int count) => new(Points.Slice(start, count), Scores.Slice(start, count));

    /// <summary>The draws whose coordinates and scores can be squared and summed.</summary>
    public ScoredPoints Finite() =>
        Pick(
            Arrays.Where(Count, i =>
                Simd.Dot(Points[i], Points[i]) + Simd.Dot(Scores[i], Scores[i]) < Moments.OverflowingSquares
            )
        );

    /// <summary>Both the draws and the scores less their means.</summary>
    public ScoredPoints Centred() => new(Points.Minus(Points.Mean()), Scores.Minus(Scores.Mean()));

    /// <summary>
    /// (Var x / Var score)^¼ on each axis, from centred draws. It is the diagonal scale of least Fisher divergence, and
    /// for independent normals it is exact from any two draws. It is 1 where either variance is zero.
    /// </summary>
    public double[] Scales() =>
        [
            .. Points
                .SumsOfSquares()
                .Zip(Scores.SumsOfSquares(), (ofPoints, ofScores) =>
                    ofPoints > 0 && ofScores > 0 ? Math.Sqrt(Math.Sqrt(ofPoints) / Math.Sqrt(ofScores)) : 1
                ),
        ];

    /// <summary>The same in coordinates that are divided by these scales.</summary>
    public ScoredPoints Over(double[] scales) => new(Points.Scaled(Arrays.Reciprocals(scales)), Scores.Scaled(scales));

    /// <summary>The same in the coordinates that some maps start from.</summary>
    public ScoredPoints Before(IScoredMap[] maps, IScheduler scheduler) =>
        Enumerable
            .Reverse(maps)
            .Aggregate(this, (after, map) =>
            {
                Points points = map.Inverse(after.Points, scheduler).Points;
                return new(points, map.Pullback(points, after.Scores, scheduler));
            });

    /// <summary>Σ |x + score|², which is in proportion to the Fisher divergence from a standard normal.</summary>
    public double Divergence()
    {
        double[] residuals = Residuals().Values;
        double total = Simd.Dot(residuals, residuals);
        return double.IsNaN(total) ? double.PositiveInfinity : total;
    }

    /// <summary>x + score at each draw, which is zero for a standard normal.</summary>
    public Points Residuals()
    {
        Points residuals = Points.Copy();
        Simd.AddScaled(residuals.Values, 1, Scores.Values);
        return residuals;
    }
}
