namespace Evidence.Estimators;

/// <summary>
/// Completes a run on the outer values. The latent values are drawn given each of its draws, and Z is its estimate
/// times the mean of their weights. Where the integral is exact, the weights only test it.
/// </summary>
internal sealed class Restoration(Job job, ReducedModel reduced, Outcome outer, int kept)
{
    /// <summary>The draws that a result keeps hold about this many numbers, and never more than the second.</summary>
    private const int UsualNumbers = 500_000,
        MostNumbers = 25_000_000;

    /// <summary>Within that, enough for tail quantiles and no more than a report needs.</summary>
    private const int FewestDraws = 2048,
        MostDraws = 20_000;

    /// <summary>What a run that has been stopped has time for, and what an integral is tuned on.</summary>
    private const int FewDraws = 128;

    /// <summary>More draws than this for each effective one of the outer values would not lower the error.</summary>
    private const double MostRepeats = 16;

    /// <summary>Each attempt costs several times the last, so more would be dearer than the whole model.</summary>
    private const int MostAttempts = 3;

    /// <summary>Draws with this much of the weight in all are of no account.</summary>
    private const double NegligibleShare = 1e-6;

    private readonly RandomKey key = job.Key.Split("latent");
    private readonly double[] logShares = Array.ConvertAll(outer.Draws!.Normalised(outer.Weights), Math.Log);

    private Population Known => outer.Draws!;

    private IScheduler Scheduler => job.Target.Scheduler;

    /// <summary>The tolerance of the run on the outer values.</summary>
    public static double OuterTolerance(Job job, ReducedModel reduced) =>
        job.Tolerance * Math.Sqrt(1 - reduced.Integral.ShareOfVariance);

    /// <summary>
    /// The outcome for the whole model; null if a check fails, so that the whole must be sampled after all.
    /// </summary>
    public static Outcome? Of(Job job, ReducedModel reduced, Outcome outer, bool isStopped)
    {
        int dimension = job.Target.Dimension,
            kept = Math.Min(Math.Clamp(UsualNumbers / dimension, FewestDraws, MostDraws), MostNumbers / dimension);
        Restoration restoration = new(job, reduced, outer, isStopped ? Math.Min(kept, FewDraws) : kept);
        return reduced.Integral.Exact is null ? restoration.Corrected(mayGrow: !isStopped) : restoration.Exact();
    }

    /// <summary>The weights differ from 1 by the rounding of the integral, which is then part of the error.</summary>
    private Outcome? Exact()
    {
        bool keepsAll = Known.Count <= kept && Known.Points.Dimension > 0;
        int[] picked = keepsAll
            ? Arrays.Where(Known.Count, i => logShares[i] > Math.Log(NegligibleShare / Known.Count))
            : Sample.Resample(key, logShares, kept);
        WholeDraws draws = reduced.Draw(key.Split(0), Known.Points.Pick(picked), Scheduler);
        Weights weights = new(keepsAll ? Arrays.Pick(logShares, picked) : new double[kept]);
        double[] shares = weights.Shares();
        int[] agreeing = Arrays.Where(picked.Length, i =>
            GraphCheck.IsRounding(draws.LogWeights[i], outer.Estimate!.Value.LogValue)
        );
        return Simd.Sum(Arrays.Pick(shares, agreeing)) < 1 - NegligibleShare
            ? null
            : Whole(picked, draws, weights, new(0, agreeing.Max(i => Math.Abs(draws.LogWeights[i]))));
    }

    private Outcome? Corrected(bool mayGrow)
    {
        Points pilot = ValuesOf(Sample.Resample(key.Split("pilot"), logShares, FewDraws));
        Integral? tuned = reduced.Integral.Tuned(key.Split("tuning"), pilot, Scheduler);
        for (int attempt = 0; tuned is not null && attempt < (mayGrow ? MostAttempts : 1); attempt++)
        {
            (int[] picked, WholeDraws draws, Correction correction) = Drawn(key.Split(attempt), tuned, mayGrow);
            if (correction.IsSound)
                return Whole(picked, draws, new(draws.LogWeights), correction.Estimate);
            tuned = tuned.Refined();
        }
        return null;
    }

    /// <summary>The draws that the result keeps, and the mean weight of those and as many more as it needs.</summary>
    private (int[] Picked, WholeDraws Draws, Correction Correction) Drawn(RandomKey own, Integral tuned, bool mayGrow)
    {
        int[] first = Sample.Resample(own, logShares, Math.Min(kept, FewestDraws));
        WholeDraws draws = (reduced with { Integral = tuned }).Draw(own.Split(0), Known.Points.Pick(first), Scheduler);
        Correction correction = new(first, draws.LogWeights, AreClustered: Known.Points.Dimension > 0);
        double mostDraws = correction.AreClustered
            ? MostRepeats * new Weights(logShares).EffectiveSize()
            : job.Remaining;
        for (
            int batch = 1;
            mayGrow && correction.Count < mostDraws && correction.IsSound && IsTooRough(correction.Estimate);
            batch++
        )
        {
            int[] more = Sample.Resample(own.Split("more").Split(batch), logShares, first.Length);
            correction = correction.With(more, tuned.Draw(own.Split(batch), ValuesOf(more), Scheduler).LogWeights);
        }
        return (first, draws, correction);

        bool IsTooRough(Estimate factor) =>
            Times(factor).StandardError > job.Tolerance
            && factor.StandardError > job.Tolerance * Math.Sqrt(tuned.ShareOfVariance);
    }

    private Points ValuesOf(int[] draws) => reduced.Model.Prior.ToValues(Known.Points.Pick(draws));

    private Estimate Times(Estimate factor) =>
        new(
            outer.Estimate!.Value.LogValue + factor.LogValue,
            Errors.Combine(outer.Estimate.Value.StandardError, factor.StandardError)
        );

    private Outcome? Whole(int[] picked, WholeDraws drawn, Weights weights, Estimate factor)
    {
        // A draw of no weight may lie where a scale has collapsed, and fit the data perfectly.
        Population draws = GraphCheck.AsTarget(job.Target, drawn.Points, drawn.LogLikelihoods);
        int[] typical = Sample.Resample(key.Split("typical"), weights.LogValues, draws.Count);
        return GraphCheck.Passes(job, reduced, draws, typical)
            ? outer with
            {
                Estimate = Times(factor),
                Draws = draws,
                Weights = weights,
                OuterDraws = (reduced.Model, Known.Pick(picked)),
                BestLogLikelihood = job.Target.Model.Parts.Power * Simd.Max(Arrays.Pick(drawn.LogLikelihoods, typical)),
            }
            : null;
    }
}
