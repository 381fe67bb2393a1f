namespace Evidence.Estimators;

/// <summary>
/// The density f of reverse importance sampling, learned from draws: a normal mixture over unbounded coordinates, cut
/// to its core and to a polytope around those draws. So f/posterior is bounded, and f has no mass where the posterior
/// has none. Cutting f to a core follows Geweke (1999).
/// </summary>
internal sealed record Auxiliary(
    BoundsTransform[] Transforms,
    NormalMixture Mixture,
    double Floor,
    TruncationPolytope Polytope
)
{
    /// <summary>Enough draws of the mixture to show which faces of the polytope cut it.</summary>
    private const int Trials = 4000;

    /// <summary>The fractions of the training draws that a core may leave out.</summary>
    private static readonly double[] Cuts = [0.1, 0.25, 0.5];

    public static Auxiliary Learn(
        RandomKey key,
        Folds folds,
        int fold,
        BoundsTransform[] transforms,
        IScheduler scheduler
    )
    {
        SuppliedDraws training = folds.Training(fold, transforms.Length);
        Points values = training.AllPoints(),
            coordinates = BoundsTransform.Apply(transforms, values);
        NormalMixture mixture = folds.Fit(training, coordinates, scheduler);
        double[] logDensities = mixture.LogAt(coordinates, scheduler),
            weights = LogSpace.Normalize(training.LogWeights);
        Series ratios = new Series(logDensities)
            .Over(BoundsTransform.LogJacobians(transforms, values))
            .Over(training.LogDensities);

        double floor = LeastVariable(
            Statistics.Quantiles(logDensities, weights, Cuts),
            logDensities,
            ratios,
            training.LogWeights
        );

        Points trials = mixture.Draw(key.Split(0), Trials, scheduler);
        double[] trialLogDensities = mixture.LogAt(trials, scheduler);
        Points core = BoundsTransform.Undo(
            transforms,
            trials.Pick(Arrays.Where(Trials, i => trialLogDensities[i] >= floor))
        );
        return new(transforms, mixture, floor, new TruncationPolytope(key.Split(1), values, core));
    }

    /// <summary>
    /// ln f at points on the draws' own scale, before it is divided by the fraction of the mixture that it keeps.
    /// </summary>
    public double[] LogAt(Points values, IScheduler scheduler)
    {
        double[] results = Mixture.LogAt(BoundsTransform.Apply(Transforms, values), scheduler),
            jacobians = BoundsTransform.LogJacobians(Transforms, values);
        for (int i = 0; i < results.Length; i++)
            results[i] =
                results[i] >= Floor && Polytope.Holds(values[i]) ? results[i] - jacobians[i] : double.NegativeInfinity;
        return results;
    }

    /// <summary>Draws of the whole mixture. Those where <see cref="LogAt"/> is finite are draws of f.</summary>
    public Points Try(RandomKey key, int count, IScheduler scheduler) =>
        BoundsTransform.Undo(Transforms, Mixture.Draw(key, count, scheduler));

    /// <summary>The floor of the core that gives the training draws' ratios the least relative variance.</summary>
    private static double LeastVariable(double[] floors, double[] logDensities, Series ratios, double[] logWeights)
    {
        return floors
            .Where(floor => Spread(floor) < double.PositiveInfinity)
            .OrderBy(Spread)
            .FirstOrDefault(double.NegativeInfinity);

        double Spread(double floor)
        {
            Series cut = ratios.Times(
                Array.ConvertAll(logDensities, logDensity => logDensity >= floor ? 0 : double.NegativeInfinity)
            );
            Series weighted = cut.Times(logWeights);
            return LogSpace.Sum(cut.Times([.. weighted.Values]).Values) - 2 * LogSpace.Sum(weighted.Values);
        }
    }
}
