namespace Evidence.Comparison;

/// <summary>
/// In-sample, leave-one-out and WAIC scores from weighted posterior draws (Vehtari, Gelman and Gabry, 2017).
/// </summary>
internal static class PointwiseScores
{
    /// <summary>The numbers that fit a sentence.</summary>
    private const int MostNamed = 10;

    /// <summary>
    /// From a table with a point for each draw and a coordinate for each observation, as other tools save it.
    /// </summary>
    public static PredictiveResult OfTable(string name, Points terms, double[]? weights, IScheduler scheduler)
    {
        weights ??= Arrays.Filled(terms.Count, 1.0 / terms.Count);
        int[] kept = Arrays.Where(terms.Count, draw => weights[draw] > 0);
        if (kept.Length < 2 || terms.Dimension == 0)
            throw new EvidenceException($"{name} has too few draws of the pointwise log-likelihood to be scored.");
        weights = Arrays.Pick(weights, kept);
        return Gather(
            new(name),
            Of(terms.Dimension, observation => Arrays.Pick(terms.Column(observation), kept), weights, scheduler),
            weights
        );
    }

    /// <summary>
    /// The terms are asked for one observation at a time, so that draws × observations of them are never held.
    /// </summary>
    public static ObservationScore[] Of(
        int observations,
        Func<int, double[]> termsOf,
        double[] weights,
        IScheduler scheduler
    )
    {
        ObservationScore[] scores = new ObservationScore[observations];
        double[] logWeights = Array.ConvertAll(weights, Math.Log);
        scheduler.Run(observations, observation =>
        {
            double[] terms = termsOf(observation);
            if (Array.FindIndex(terms, term => !double.IsFinite(term)) is >= 0 and int draw)
                throw new EvidenceException(
                    $"The log-likelihood of observation {observation + 1} is {Format.Number(terms[draw])} at draw "
                        + $"{draw + 1}, but must be finite at a posterior draw."
                );
            scores[observation] = Of(terms, weights, logWeights);
        });
        return scores;
    }

    /// <summary>
    /// Weights for the posterior without one observation: each draw's weight over that observation's likelihood.
    /// </summary>
    public static Weights LeaveOut(double[] terms, double[] logWeights) => Weight.Ratio(logWeights, terms);

    /// <summary>ln of the weighted mean of one observation's likelihood.</summary>
    public static double LogMean(double[] terms, ReadOnlySpan<double> logWeights) =>
        LogSpace.Sum(Arrays.Plus(terms, logWeights)) - LogSpace.Sum(logWeights);

    /// <summary>Adds the scores to a result, with what they show to be doubtful.</summary>
    public static PredictiveResult Gather(PredictiveResult result, ObservationScore[] scores, double[] weights) =>
        result with
        {
            Pointwise = scores,
            Draws = weights.Length,
            ElpdLooMonteCarloError = Errors.Combine([.. scores.Select(score => score.LooError)]),
            Findings = [.. result.Findings, .. Check(scores, weights)],
        };

    /// <summary>The first few of what may be thousands of observations, counted from 1.</summary>
    public static string Name(IReadOnlyCollection<int> observations) =>
        (observations.Count == 1 ? "observation " : "observations ")
        + TrainingSets.Describe(observations.Take(MostNamed))
        + Format.AndMore(observations.Count, MostNamed);

    private static ObservationScore Of(double[] terms, double[] weights, double[] logWeights)
    {
        // A term that does not vary leaves the posterior as it is, so there is no tail to fit.
        if (!terms.ContainsAnyExcept(terms[0]))
            return new()
            {
                ElpdInSample = terms[0],
                ElpdLoo = terms[0],
                ElpdWaic = terms[0],
                ParetoK = double.NegativeInfinity,
                LooError = 0,
            };

        Weights smoothed = Weight.Smooth(LeaveOut(terms, logWeights), out double shape);
        double inSample = LogMean(terms, logWeights),
            variance = Statistics.Moments(terms, weights).Variance / (1 - Simd.Dot(weights, weights));
        double error = Math.Sqrt(
            Simd.SquaredDistance(LogSpace.Normalize(Arrays.Plus(terms, smoothed.LogValues)), smoothed.Shares())
        );
        return new()
        {
            ElpdInSample = inSample,
            ElpdLoo = LogMean(terms, smoothed.LogValues),
            ElpdWaic = inSample - variance,
            ParetoK = shape,
            LooError = shape <= ParetoTail.Limit ? error : null,
        };
    }

    private static IEnumerable<Finding> Check(ObservationScore[] scores, double[] weights)
    {
        int[] heavy = Arrays.Where(scores.Length, i => scores[i] is { IsRefitted: false, ParetoK: > ParetoTail.Limit });
        if (heavy.Length > 0)
            yield return Findings.HighParetoK.Saying(
                $"Pareto k is above {Format.Number(ParetoTail.Limit)} for {Name(heavy)} "
                    + $"(largest {Format.Number(heavy.Max(i => scores[i].ParetoK), "F2")}), "
                    + "so leave-one-out may flatter the model."
            );

        int[] varied = Arrays.Where(scores.Length, i =>
            scores[i].ElpdInSample - scores[i].ElpdWaic > Thresholds.WaicVariance
        );
        if (varied.Length > 0)
            yield return Findings.WaicUnsafe.Saying(
                "The log-likelihood has a posterior variance above "
                    + $"{Format.Number(Thresholds.WaicVariance)} for {Name(varied)}."
            );

        double size = 1 / Simd.Dot(weights, weights);
        if (size < Thresholds.FewestPredictiveDraws - 0.5 && scores.Any(score => score.LooError != 0))
            yield return Findings.FewPredictiveDraws.Saying(
                $"The draws are worth only {Format.Number(size, "F0")} of equal weight, too few for these scores."
            );
    }
}
