namespace Evidence.Estimators;

/// <summary>
/// Reverse importance sampling (Gelfand and Dey, 1994) on supplied draws: 1/Z is the posterior mean of f/(prior ×
/// likelihood). It calls no likelihood.
/// </summary>
internal static class SuppliedReverse
{
    /// <summary>f is normalised by about as many of its own draws as were supplied, in batches of this size.</summary>
    private const int Batch = 8000;

    /// <summary>The error of that normaliser is then about 0.001, which is small beside any other.</summary>
    private const int MostBatches = 25;

    /// <summary>An f that keeps fewer of a batch has no volume to speak of.</summary>
    private const int FewestInside = 10;

    /// <summary>Enough draws to choose each transform.</summary>
    private const int TransformRows = 2000;

    /// <summary>
    /// Below this fraction of effective draws, f has so much mass where draws are rare that they cannot measure it.
    /// </summary>
    private const double LeastEfficiency = 0.25;

    public static Outcome Run(
        RandomKey key,
        Folds folds,
        Mixing mixing,
        BoundsTransform[] bounds,
        string[] axisNames,
        IScheduler scheduler
    )
    {
        SuppliedDraws draws = folds.Draws;
        BoundsTransform[] transforms = Transforms(draws, bounds);
        Auxiliary[] densities = new Auxiliary[Folds.Count];
        Normaliser[] kept = new Normaliser[Folds.Count];
        for (int fold = 0; fold < Folds.Count; fold++)
        {
            densities[fold] = Auxiliary.Learn(key.Split(fold).Split(0), folds, fold, transforms, scheduler);
            int batches = Math.Clamp(draws.Count / Batch, 1, MostBatches);
            kept[fold] = Normaliser.Of(key.Split(fold).Split(1), densities[fold], batches, scheduler);
            if (kept[fold].Draws.Count < FewestInside)
                return new(null, [Findings.NoAuxiliary]);
        }

        double[] logDensities = folds.Map(
            (fold, points) => kept[fold].Divide(densities[fold].LogAt(points, scheduler))
        );
        double[] ratios = new Series(logDensities).Over(draws.LogDensities).Values.ToArray();
        Estimate inverse = draws.LogMean(ratios);
        if (!double.IsFinite(inverse.LogValue))
            return new(null, [Findings.NoAuxiliary]);
        // The weights have a mean of 1, so they can multiply f. The error must also allow for their own noise.
        double[] weightedAuxiliaries = Arrays.Plus(logDensities, draws.LogWeights);
        Estimate estimate = ReverseImportance.Of(draws.Along(draws.LogDensities), weightedAuxiliaries) with
        {
            StandardError = Errors.Combine(
                Math.Sqrt(kept.Sum(each => each.Variance)) / Folds.Count,
                inverse.StandardError
            ),
        };

        List<Finding> findings = [.. mixing.Require(Thresholds.FewestDrawsForTail)];
        Series weighted = draws.Along(ratios).Times(draws.LogWeights);
        double logEfficiency = 2 * inverse.LogValue - draws.LogMean(Arrays.Plus(ratios, ratios)).LogValue;
        // The ratios of a sound f are bounded, so any long tail shows that f overhangs the posterior.
        bool isUnbounded =
            logEfficiency < Math.Log(Thresholds.EvenEfficiency)
            && Checks.IsHeavyTail(
                ParetoTail.Of(ratios).Shape,
                Simd.Max(LogSpace.Normalize(weighted.Values)),
                TailAllowance.Bounded
            );
        if (isUnbounded || Checks.Tail(weighted).Length > 0 || logEfficiency < Math.Log(LeastEfficiency))
            findings.Add(Findings.UnevenRatios);
        if (Compare(draws, weighted, logDensities, kept, transforms, mixing) is { Holds: false } agreement)
            findings.Add(Findings.DensityMismatch(agreement.Describe(axisNames)));
        return new(estimate, findings);
    }

    private static BoundsTransform[] Transforms(SuppliedDraws draws, BoundsTransform[] bounds)
    {
        double[] lowest = Arrays.Filled(bounds.Length, double.PositiveInfinity),
            highest = Arrays.Filled(bounds.Length, double.NegativeInfinity);
        foreach (Points points in draws.Blocks())
            for (int i = 0; i < points.Count; i++)
            for (int axis = 0; axis < bounds.Length; axis++)
            {
                lowest[axis] = double.MinNative(lowest[axis], points[i][axis]);
                highest[axis] = double.MaxNative(highest[axis], points[i][axis]);
            }
        SuppliedDraws some = draws.Thinned(TransformRows);
        Points sample = some.AllPoints();
        double[] weights = LogSpace.Normalize(some.LogWeights);
        return
        [
            .. bounds.Select(
                (bound, axis) => BoundsTransform.Best(sample.Column(axis), weights, lowest[axis], highest[axis], bound)
            ),
        ];
    }

    /// <summary>
    /// Weighted by f/(prior × likelihood), the supplied draws follow f. After whitening, each coordinate is what the
    /// earlier ones leave unexplained, which is where a derived column shows.
    /// </summary>
    private static Agreement Compare(
        SuppliedDraws draws,
        Series weighted,
        double[] logDensities,
        Normaliser[] kept,
        BoundsTransform[] transforms,
        Mixing mixing
    )
    {
        int[] places = draws.ThinnedPlaces(SuppliedDraws.MostChecked);
        SuppliedDraws some = draws.Pick(places);
        Points fresh = BoundsTransform.Apply(transforms, Points.Concat(Array.ConvertAll(kept, each => each.Draws)));
        Ellipsoid shape = Ellipsoid.Fit(fresh);
        double[] equalFolds =
        [
            .. kept.SelectMany(each => Arrays.Filled(each.Draws.Count, -Math.Log(each.Draws.Count))),
        ];
        double[] freshLogDensities = [.. kept.SelectMany(each => each.LogDensities)];
        return Agreement.Between(
            some,
            new(
                shape.Whiten(BoundsTransform.Apply(transforms, some.AllPoints())),
                Arrays.Pick(weighted.Values, places),
                Arrays.Pick(logDensities, places)
            ),
            new(shape.Whiten(fresh), equalFolds, freshLogDensities),
            mixing.EffectiveSize
        );
    }

    /// <summary>
    /// ln of the fraction of its mixture that f keeps, by simulation, with the variance of that logarithm and some
    /// draws of f.
    /// </summary>
    private sealed record Normaliser(double LogFraction, double Variance, Points Draws, double[] LogDensities)
    {
        public static Normaliser Of(RandomKey key, Auxiliary density, int batches, IScheduler scheduler)
        {
            Points? draws = null;
            double[] logDensities = [];
            double inside = 0;
            for (int batch = 0; batch < batches; batch++)
            {
                Points tried = density.Try(key.Split(batch), Batch, scheduler);
                double[] all = density.LogAt(tried, scheduler);
                int[] places = Arrays.Where(Batch, i => double.IsFinite(all[i]));
                inside += places.Length;
                if (draws is null)
                {
                    draws = tried.Pick(places);
                    logDensities = Arrays.Pick(all, places);
                }
            }
            double fraction = inside / (batches * Batch);
            Normaliser normaliser = new(Math.Log(fraction), (1 - fraction) / inside, draws!, logDensities);
            return normaliser with { LogDensities = normaliser.Divide(logDensities) };
        }

        public double[] Divide(double[] logValues) => Array.ConvertAll(logValues, value => value - LogFraction);
    }
}
