namespace Evidence.Estimators;

/// <summary>
/// The evidence of a model from draws of its posterior, which are first mapped to its normal coordinates.
/// </summary>
internal static class DrawsWithModel
{
    /// <summary>Fewer leave too few draws to fit.</summary>
    private const int FewestCalls = 200;

    /// <summary>Each draw takes a call, and leaves two for fresh draws and the search for modes.</summary>
    private const int CallsPerDraw = 3;

    /// <summary>If more of the draws' weight is impossible, they are of some other model.</summary>
    private const double MostImpossible = 0.5;

    public static Outcome Run(Job job, PosteriorRun run, double? burnIn, bool byBridge)
    {
        Target target = job.Target;
        if (job.Remaining < FewestCalls)
            throw new EvidenceException(
                $"{OptionName.MaxEvaluations} must be at least {FewestCalls} to use draws with a model."
            );
        SuppliedDraws all = run.Draws.Thinned((int)Math.Min(job.Remaining / CallsPerDraw, int.MaxValue));
        all = all with { Locate = rows => PriorCells.Locate(job.Key.Split("cells"), target, ValuesOf(rows), rows) };
        all = all with { LogDensities = all.Map(points => LogTargets(target, points)) };
        SuppliedPosterior settled = SuppliedPosterior.Settled(run, all, burnIn);

        SuppliedDraws draws = settled.Draws;
        int[] impossible = Arrays.Where(draws.Count, i => double.IsNegativeInfinity(draws.LogDensities[i]));
        if (impossible.Length > 0)
        {
            double fraction = Math.Exp(
                LogSpace.Sum(Arrays.Pick(draws.LogWeights, impossible)) - LogSpace.Sum(draws.LogWeights)
            );
            Verdict verdict =
                fraction > MostImpossible ? Verdict.Failed
                : fraction > Thresholds.DrawsOnBounds ? Verdict.Suspect
                : Verdict.Reliable;
            Finding finding = Findings.Impossible(
                impossible.Length,
                target.Model.Likelihood.PointAt(ValuesOf([draws.Rows[impossible[0]]]), 0),
                verdict
            );
            if (verdict == Verdict.Failed)
                return new(null, [.. settled.Noticed, finding]);
            settled = new(
                draws.Pick(Arrays.Where(draws.Count, i => double.IsFinite(draws.LogDensities[i]))),
                [.. settled.Noticed, finding]
            );
        }

        string[] names = AxisNames(target.Model);
        Job bridging = job with { Key = job.Key.Split("bridge"), Spent = job.Spent + all.Count };
        BoundsTransform[] unbounded = Array.ConvertAll(names, _ => BoundsTransform.None);
        Outcome outcome = settled.Estimate(job.Key.Split("folds"), names, (folds, mixing) =>
            byBridge
                ? SuppliedBridge.Run(bridging, folds, mixing, names)
                : SuppliedReverse.Run(job.Key.Split("reverse"), folds, mixing, unbounded, names, target.Scheduler)
        );
        SuppliedDraws shown = settled.Draws.Thinned(SuppliedDraws.MostChecked);
        return outcome with { Draws = shown.ToPopulation(), Weights = new(shown.LogWeights) };

        Points ValuesOf(int[] rows) => target.Model.Prior.WithFixed(run.Draws.Locate(rows));
    }

    private static double[] LogTargets(Target target, Points points)
    {
        int[] possible = Arrays.Where(points.Count, i => double.IsFinite(Simd.Sum(points[i])));
        double[] found = target.Evaluate(points.Pick(possible)).LogTargets(),
            results = Arrays.Filled(points.Count, double.NegativeInfinity);
        for (int i = 0; i < possible.Length; i++)
            results[possible[i]] = found[i];
        return results;
    }

    private static string[] AxisNames(Model model) =>
        [.. model.Prior.Parameters.SelectMany(parameter => Enumerable.Repeat(parameter.Name, parameter.Dimension))];
}
