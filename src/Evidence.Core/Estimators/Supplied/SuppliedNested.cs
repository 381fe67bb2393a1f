namespace Evidence.Estimators;

/// <summary>The evidence of another tool's nested-sampling run, and whether that run was finished and sound.</summary>
internal static class SuppliedNested
{
    /// <summary>A sampler may start from a contour of its own, or from one for each batch.</summary>
    private const int MostUnmatched = 3;

    /// <summary>
    /// Samplers stop when the best likelihood over the volume left would add at most about as much as the sum so far.
    /// </summary>
    private const double MostRemaining = 1.5;

    /// <summary>Live points that are missing must be unable to hold more than this fraction of Z.</summary>
    private const double MostMissing = 0.01;

    /// <summary>A run with fewer effective points has not yet found the bulk of the posterior.</summary>
    private const int FewestEffective = 10;

    private const int CurvePoints = 1000;

    /// <summary>The rounding of a file that keeps six significant digits, or six decimals.</summary>
    private const double RelativeRounding = 1e-5,
        Rounding = 1e-6;

    public static Outcome Run(RandomKey key, NestedRun run)
    {
        DeadPoints points = run.Points;
        Weights weights = run.Weights;
        double logSum = LogSpace.Sum(weights.LogValues);
        if (!double.IsFinite(logSum))
            return new(null, [Findings.NoPositiveLikelihood(points.Count)]);
        Estimate estimate = Nested.Of(key, points) with { LogValue = logSum };

        int[] shown = Arrays.Where(points.Count - 1, i => i % (1 + points.Count / CurvePoints) == 0);
        Curve mass = new(
            "Posterior mass along the run",
            "ln prior volume",
            "share of Z",
            Arrays.Pick(points.LogVolumes(), shown),
            Arrays.Pick(Arrays.Pick(weights.Shares(), points.Order), shown)
        );
        Finding[] findings = [.. CheckConvergence(run, weights, logSum), .. CheckBirths(run)];
        return new(Aggregate.Product(estimate, run.PriorKept ?? new(0, 0)), findings) { Curves = [mass] };
    }

    private static IEnumerable<Finding> CheckConvergence(NestedRun run, Weights weights, double logSum)
    {
        DeadPoints points = run.Points;
        double[] fractions = Arrays.Pick(weights.Shares(), points.Order);
        int dead = points.Count - run.LastLive;
        int heaviest = Array.IndexOf(fractions, Simd.Max(fractions));
        if (fractions[heaviest] > Thresholds.DominantPoint)
        {
            int point = points.Order[heaviest];
            yield return Findings.DominantPoint(
                run.PlaceOf(point),
                fractions[heaviest],
                points.LogLikelihoods[heaviest]
            );
            // The files list points as they die. One that is listed far too early is no sign of an unfinished run.
            if (heaviest >= dead && point < dead / 2)
                yield break;
        }

        double logLeft =
            run.LastLive == 0 ? -(double)dead / points.LiveCounts.Max()
            : dead > 0 ? points.LogVolumes()[dead - 1]
            : 0;
        double remaining = Math.Exp((run.ByMode?.LogRemaining ?? points.LogLikelihoods[^1] + logLeft) - logSum);
        if (run.LastLive == 0 && remaining > MostMissing)
            yield return Findings.NoLivePoints;
        else if (remaining > MostRemaining || weights.EffectiveSize() < FewestEffective)
            yield return Findings.NotConvergedRun(fractions[dead..].Sum(), weights.EffectiveSize());
    }

    private static IEnumerable<Finding> CheckBirths(NestedRun run)
    {
        if (run.LogBirths is not { } births)
            yield break;
        // Modes that shrink apart draw each new point within one of them, so its rank among all is not uniform.
        if (
            run is { LastLive: > 0, ByMode: null }
            && InsertionRanks.OfRun(run.Points, births) is { IsUneven: true } ranks
        )
            yield return Findings.UnevenInsertion(ranks.Score);
        int lost = UnmatchedBirths(run.Points, births);
        if (lost > MostUnmatched)
            yield return Findings.MissingPoints(lost);
    }

    /// <summary>
    /// Each contour is the likelihood of a point that died. This counts those that match none, to the six digits that a
    /// file may keep.
    /// </summary>
    private static int UnmatchedBirths(DeadPoints points, double[] births) =>
        births
            .Where(double.IsFinite)
            .Distinct()
            .Count(birth =>
            {
                double slack = RelativeRounding * Math.Abs(birth) + Rounding;
                int place = Array.BinarySearch(points.LogLikelihoods, birth - slack);
                return place < 0 && (~place == points.Count || points.LogLikelihoods[~place] > birth + slack);
            });
}
