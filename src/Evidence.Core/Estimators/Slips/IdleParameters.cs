namespace Evidence.Estimators;

/// <summary>
/// Finds parameters that never change the likelihood. A normal coordinate also moves every value whose prior depends
/// on it, so a hyperparameter has an effect through those.
/// </summary>
internal static class IdleParameters
{
    /// <summary>Draws of the posterior at which the idle coordinates are tried, beside as many of the prior.</summary>
    private const int PosteriorDraws = 32;

    /// <summary>Coordinates that are tried in one batch, which bounds its memory.</summary>
    private const int BatchSize = 256;

    /// <summary>
    /// One call for each coordinate clears nearly all. The rest are changed together at other points, and one by one
    /// only where that has an effect. If the calls run out first, none is named.
    /// </summary>
    public static string[] Find(Job job, CallRecord record, Outcome outcome)
    {
        RandomKey key = job.Key.Split("idle");
        CallCounter counter = new(job.Target);
        Target target = counter.Target;
        int[] idle = Arrays.Indices(target.Dimension);
        Points places = Places(key.Split("places"), record, outcome);
        for (int place = 0; place < places.Count && idle.Length > 0; place++)
        {
            if (job.Remaining - counter.Calls < idle.Length + 2)
                return [];
            Points start = places.Slice(place, 1);
            Points fresh = key.Split(place).NormalPoints(1, target.Dimension, target.Scheduler);
            double atStart = target.Evaluator.Evaluate(target.Model.Likelihood, target.ToValues(start))[0];
            if (!(atStart > Likelihood.StandIn))
                continue;
            bool areIdleTogether = place > 0 && LogLikelihoods(target, start, fresh, [idle])[0] == atStart;
            if (areIdleTogether)
                continue;
            double[] changed =
            [
                .. idle.Chunk(BatchSize)
                    .SelectMany(axes => LogLikelihoods(target, start, fresh, [.. axes.Select(axis => new[] { axis })])),
            ];
            idle = [.. idle.Where((_, i) => changed[i] == atStart)];
        }
        return places.Count > 1 ? target.Model.Prior.NamesOf(idle) : [];
    }

    private static Points Places(RandomKey key, CallRecord record, Outcome outcome)
    {
        List<Points> places = [record.Best!];
        if (outcome.Draws is { Count: > 0 } draws && outcome.Weights?.EffectiveSize() is null or > 0)
            places.Add(draws.Resampled(key, outcome.Weights, PosteriorDraws).Points);
        if (record.FirstOfPrior is { } prior)
            places.Add(prior.Points);
        return Points.Concat([.. places]);
    }

    /// <summary>The user's own log-likelihood, with each set of coordinates in turn taken from a fresh draw.</summary>
    private static double[] LogLikelihoods(Target target, Points start, Points fresh, int[][] sets)
    {
        Points points = start.Pick(new int[sets.Length]);
        for (int i = 0; i < sets.Length; i++)
            foreach (int axis in sets[i])
                points.Row(i)[axis] = fresh[0][axis];
        return target.Evaluator.Evaluate(target.Model.Likelihood, target.ToValues(points));
    }
}
