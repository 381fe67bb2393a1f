namespace Evidence.Comparison;

/// <summary>Exact leave-one-out, ln Z − ln Z(without the observation), where reweighting the draws is unsafe.</summary>
internal static class Refits
{
    /// <summary>Each is a whole run, so only the worst are made.</summary>
    private const int Most = 20;

    /// <summary>Enough points to meet a bound that a hundredth of the mass would cross.</summary>
    private const int ProbePoints = 400;

    /// <summary>Half the probes are moved out by this factor, and the others are mirrored.</summary>
    private const double Outwards = 1.5;

    /// <summary>A point this far below the probes' mean ln ℓ would have no mass even without the bound.</summary>
    private const double Implausible = 20;

    public static (ObservationScore[] Scores, IReadOnlyList<Finding> Findings, long Evaluations) Of(
        Model model,
        EvidenceResult fit,
        ObservationScore[] scores,
        RandomKey key,
        Runner runner
    )
    {
        CallCounter counter = new(runner.TargetOf(model));
        int[] bounding = Bounding(counter.Target, fit.Posterior!, key.Split("probe"));
        // Smoothing weights of infinite variance leaves a bias that a few thousand draws can show.
        IEnumerable<int> heavy = Arrays
            .Where(scores.Length, i => scores[i].ParetoK > Thresholds.InfiniteVarianceShape)
            .OrderByDescending(i => scores[i].ParetoK);
        ObservationScore[] mended = [.. scores];
        long calls = counter.Calls;
        foreach (int left in fit.Verdict == Verdict.Reliable ? bounding.Union(heavy).Take(Most) : [])
        {
            EvidenceResult without = runner.Estimate(
                model.Observing(Arrays.Where(scores.Length, i => i != left)),
                key.Split(left)
            );
            calls += without.Evaluations;
            if (without.Verdict == Verdict.Reliable && Score.Ratio(fit, without) is { } exact)
                mended[left] = scores[left] with { ElpdLoo = exact.Value, LooError = exact.Error, IsRefitted = true };
        }

        List<Finding> findings = [];
        int[] refitted = Arrays.Where(scores.Length, i => mended[i].IsRefitted),
            missed = [.. bounding.Except(refitted)];
        if (refitted.Length > 0)
            findings.Add(
                Findings.Refitted.Saying(
                    $"Reweighting was unsafe for {PointwiseScores.Name(refitted)}, "
                        + "so the model was fitted again without each."
                )
            );
        if (missed.Length > 0)
            findings.Add(
                Findings.BoundingObservation.Saying(
                    $"Without {PointwiseScores.Name(missed)} the parameters could take values that no draw has, "
                        + "so leave-one-out flatters the model."
                )
            );
        return (mended, findings, calls);
    }

    /// <summary>
    /// Observations that alone rule out some plausible values, as the largest does for the end of a uniform law. Their
    /// weights look harmless but miss those values. They are sought among draws pushed outwards from the posterior's
    /// mean.
    /// </summary>
    private static int[] Bounding(Target target, Posterior posterior, RandomKey key)
    {
        Population draws = posterior.Source!.Value.Draws;
        if (target.Dimension == 0)
            return [];
        Points points = draws.Points.Pick(Sample.Resample(key, posterior.LogWeights(), ProbePoints));
        for (int axis = 0; axis < points.Dimension; axis++)
        {
            double[] column = points.Column(axis);
            double mean = Statistics.Mean(column);
            points.WriteColumn(
                axis,
                0,
                [.. column.Select((value, i) => mean + (value - mean) * (i % 2 == 0 ? Outwards : -1))]
            );
        }

        Points values = target.ToValues(points);
        Likelihood likelihood = target.Model.Likelihood;
        double[] totals = target.Evaluator.Evaluate(likelihood, values);
        double plausible = totals.Where(double.IsFinite).DefaultIfEmpty().Average() - Implausible;
        SortedSet<int> found = [];
        // The likelihood is never called where a constraint fails, and no observation is to blame there.
        int[] ruledOut = Arrays.Where(totals.Length, i =>
            totals[i] <= Likelihood.StandIn && likelihood.Allows(values, i)
        );
        foreach (int point in ruledOut)
        {
            double[] terms =
            [
                .. Enumerable
                    .Range(0, likelihood.Count)
                    .Select(i => likelihood.Term!(likelihood.PointAt(values, point), i)),
            ];
            int[] ruling = Arrays.Where(terms.Length, i => terms[i] <= Likelihood.StandIn);
            if (ruling is [int only] && terms.Where((_, i) => i != only).Sum() > plausible)
                found.Add(only);
        }
        return [.. found];
    }
}
