namespace Evidence.Comparison;

/// <summary>
/// Prior and posterior predictive checks: statistics of the observed data against those of simulated data.
/// </summary>
internal static class SimulationChecks
{
    /// <summary>They give a tail probability to 0.008 or better.</summary>
    private const int Simulations = 4000;

    /// <summary>The simulations in one piece of work for a thread.</summary>
    private const int Block = 64;

    private static readonly DataStatistic[] Usual =
    [
        new("mean", data => Statistics.Mean(data)),
        new("standard deviation", data => data.Length > 1 ? Math.Sqrt(Statistics.Variance(data)) : 0),
        new("minimum", data => data.Min()),
        new("maximum", data => data.Max()),
    ];

    public static PredictiveResult Add(PredictiveResult result, Target target, Posterior posterior, RandomKey key)
    {
        if (target.Model.Parts.Simulator is null)
            return result;
        int[] picked = Sample.Resample(key.Split("pick"), posterior.LogWeights(), Simulations);
        PredictiveCheck[] after = Check(target, posterior.Values.Pick(picked), key.Split("posterior"));
        PredictiveCheck[] before =
            target.Model.Prior.Improper.Count == 0
            && ConstrainedPrior.Values(key.Split("draw"), target, Simulations) is { Count: Simulations } drawn
                ? Check(target, drawn, key.Split("prior"))
                : [];
        return result with
        {
            PriorChecks = before,
            PosteriorChecks = after,
            Findings =
            [
                .. result.Findings,
                .. Remark(Findings.PriorMisfit, before, "prior"),
                .. Remark(Findings.PosteriorMisfit, after, "posterior"),
            ],
        };
    }

    private static PredictiveCheck[] Check(Target target, Points values, RandomKey key)
    {
        Model model = target.Model;
        Simulator simulator = model.Parts.Simulator!;
        DataStatistic[] statistics = [.. Usual, .. model.Parts.Statistics];
        double[] observed = Measure(statistics, () => simulator.Observed, () => "the observed data");
        double[][] simulated = new double[values.Count][];
        target.Scheduler.Ranges(values.Count, Block, (start, count) =>
        {
            for (int i = start; i < start + count; i++)
            {
                Point point = model.Likelihood.PointAt(values, i);
                simulated[i] = Measure(
                    statistics,
                    () => Simulate(simulator, point, key.Split(i)),
                    () => $"data simulated at {point}"
                );
            }
        });
        return [.. statistics.Select(Checked)];

        PredictiveCheck Checked(DataStatistic statistic, int which)
        {
            double[] spread = Array.ConvertAll(simulated, row => row[which]);
            return new(
                ParameterSummary.Of(statistic.Name, spread, Arrays.Filled(spread.Length, 1.0 / spread.Length)),
                observed[which],
                spread.Average(value => 0.5 + 0.5 * Math.Sign(value.CompareTo(observed[which])))
            );
        }
    }

    private static double[] Simulate(Simulator simulator, Point point, RandomKey key) =>
        simulator.Simulate(point, key) is { } data && data.Length == simulator.Observed.Length
            ? data
            : throw new EvidenceException(
                $"the simulator must give {simulator.Observed.Length} values, as many as were observed."
            );

    /// <summary>Each statistic gets its own copy of the data, which it may sort.</summary>
    private static double[] Measure(DataStatistic[] statistics, Func<double[]> make, Func<string> what)
    {
        try
        {
            double[] data = make();
            return Array.Exists(data, double.IsNaN)
                ? throw new EvidenceException("a value is NaN.")
                : Array.ConvertAll(statistics, statistic => statistic.Of([.. data]));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new EvidenceException($"The predictive check failed on {what()}: {error.Message}", error);
        }
    }

    private static IEnumerable<Finding> Remark(FindingKind kind, PredictiveCheck[] checks, string source)
    {
        string[] odd =
        [
            .. checks
                .Where(check => check.TailProbability is < Thresholds.ExtremeTail or > 1 - Thresholds.ExtremeTail)
                .Select(check => check.Statistic),
        ];
        if (odd.Length > 0)
            yield return kind.Saying($"Data simulated from the {source} rarely have the observed {Format.Names(odd)}.");
    }
}
