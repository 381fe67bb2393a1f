using Evidence.Estimators;

namespace Evidence.Comparison;

/// <summary>
/// Predictive scores from another tool's draws, whose values are the log-likelihood of each observation.
/// </summary>
internal static class SuppliedPrediction
{
    public static PredictiveResult Of(PosteriorRun run, double? burnIn, IScheduler scheduler)
    {
        // The total stands in for a log density in finding the burn-in.
        SuppliedDraws all = run.Draws with
        {
            LogDensities = Array.ConvertAll(run.Draws.Rows, row => Simd.Sum(run.Values[row])),
        };
        SuppliedPosterior settled = SuppliedPosterior.Settled(run, all, burnIn);
        SuppliedDraws draws = settled.Draws;
        PredictiveResult result = PointwiseScores.OfTable(
            run.Name,
            run.Values.Pick(draws.Rows),
            LogSpace.Normalize(draws.LogWeights),
            scheduler
        );

        Mixing mixing = Mixing.Of(draws);
        Finding[] unmixed = mixing.Check(run.Names);
        return result with
        {
            Findings = [.. run.Findings, .. settled.Noticed, .. unmixed, .. result.Findings],
            ElpdLooMonteCarloError = result.ElpdLooMonteCarloError / Math.Sqrt(Math.Min(mixing.RelativeEfficiency, 1)),
        };
    }
}
