using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// The check for a lost mode or a spike within a broad peak. Climbers start from the posterior draws and from the prior.
/// A summit is hidden if it is as high as a typical draw, yet far higher than a fit to the draws can explain.
/// </summary>
internal static class PeakSearch
{
    private const int Insiders = 4, Outsiders = 24, PriorDraws = 10 * Outsiders, FittedDraws = 2000;

    /// <summary>The calls kept for it.</summary>
    public static long Calls(Job job) => Math.Min(PriorDraws + (long)(Insiders + Outsiders) * Ascent.Steps(job.Target.Dimension), job.MaxEvaluations / 8);

    public static Finding[] Check(Job job, Outcome outcome)
    {
        RandomKey key = job.Key.Split("peaks");
        int dimension = job.Target.Dimension;
        Population draws = outcome.Draws!.Pick(Sample.Resample(key.Split(0), outcome.Weights is { } weights ? weights.LogValues : new double[outcome.Draws.Count], FittedDraws));
        NormalMixture fit = MixtureFit.Of(WeightedPoints.Of(draws.Points, Arrays.Filled(FittedDraws, 1), 0.5), 3, job.Target.Scheduler).Mixture.WithHeavyTails();
        ChainHeads summits = Climb(key.Split(1), job, draws, fit.Components[fit.Shares.IndexOf(Simd.Max(fit.Shares))]);

        double[] heights = [.. draws.LogTargets().Order()], seen = [.. Weight.Importance(draws, fit).LogValues.ToArray().Order()];
        // A cusp stands above its normal fit by up to a quarter for each dimension, and hides nothing.
        double lowest = heights[FittedDraws / 2] - 2, explained = seen[FittedDraws - 10] + 2 + dimension / 4.0;
        double[] logFits = fit.LogAt(summits.Draws.Points);
        int[] hidden = Arrays.Where(summits.Count, i => summits.Heights[i] > lowest && summits.Heights[i] - logFits[i] > explained);
        return hidden.Length == 0 ? [] :
        [
            Finding.Suspect(
                "hidden-peak",
                $"A climb found a peak that the draws do not cover, at {job.Target.Model.Likelihood.PointAt(job.Target.ToValues(summits.Draws.Points), hidden[0])}, "
                + "so ln Z may be too low. Use --method auto."),
        ];
    }

    /// <summary>With few calls to spare there are fewer climbers, so that each still reaches its summit.</summary>
    private static ChainHeads Climb(RandomKey key, Job job, Population draws, Ellipsoid shape)
    {
        BoundedTarget target = new BoundedTarget(job.Target).Covering(draws.Points);
        long calls = Math.Min(Calls(job), job.Remaining);
        Population prior = target.Draw(key.Split(0), new PriorDensity(target.Dimension), (int)Math.Min(PriorDraws, calls / 10));
        calls -= prior.Count;
        int count = (int)Math.Clamp(calls / Ascent.Steps(target.Dimension), 2, Insiders + Outsiders);
        int[] insiders = [Arrays.Order(draws.LogTargets())[^1], .. Enumerable.Range(1, Math.Min(Insiders, count / 2) - 1).Select(i => i * draws.Count / Insiders)];
        int[] outsiders = [.. Arrays.Where(prior.Count, i => prior.LogLikelihoods[i] > double.NegativeInfinity).Take(count - insiders.Length)];
        ChainHeads climbers = new(target, points => points.LogTargets(), Population.Concat(draws.Pick(insiders), prior.Pick(outsiders)));
        return Ascent.Climb(key.Split(1), climbers, shape, Math.Min(Ascent.Steps(target.Dimension), calls / count));
    }
}
