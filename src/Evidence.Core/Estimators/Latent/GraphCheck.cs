namespace Evidence.Estimators;

/// <summary>Tests that a graph may stand in for the user's own function.</summary>
internal static class GraphCheck
{
    /// <summary>Two orders of summing differ by less than this, which is far below any tolerance.</summary>
    private const double Rounding = 1e-5,
        RelativeRounding = 1e-10;

    /// <summary>A check takes about this many operations of the user's code, which is a tenth of a second.</summary>
    private const int Operations = 50_000_000;

    /// <summary>
    /// With the most, a part of the posterior that could move ln Z by 0.005 is missed once in 170 times.
    /// </summary>
    private const int FewestCalls = 64,
        MostCalls = 1024;

    /// <summary>Of a limit on calls, a check takes at most one in this many.</summary>
    private const int CallsPerCheck = 16;

    /// <summary>Draws are pushed this much further apart to see whether the integral ends near them.</summary>
    private const double Stretch = 0.5;

    public static int Calls(Job job) =>
        (int)
            Math.Min(
                Math.Clamp(Operations / job.Target.Model.Traced.Likelihood!.Operations, FewestCalls, MostCalls),
                1 + job.MaxEvaluations / CallsPerCheck
            );

    /// <summary>The graph's log-likelihoods as a target gives them, with its power and its improper priors.</summary>
    public static Population AsTarget(Target target, Points points, double[] logLikelihoods) =>
        new(
            points,
            [
                .. logLikelihoods.Select(
                    (value, i) => target.Model.Parts.Power * value + target.Model.Prior.LogImproperFactor(points[i])
                ),
            ]
        );

    /// <summary>Whether a difference between two logarithms of this size is only rounding.</summary>
    public static bool IsRounding(double difference, double size) =>
        double.IsFinite(difference) && Math.Abs(difference) <= Rounding + RelativeRounding * Math.Abs(size);

    public static int CountDiffering(Population called, Population traced) =>
        Enumerable
            .Range(0, called.Count)
            .Count(i => !IsRounding(called.LogLikelihoods[i] - traced.LogLikelihoods[i], called.LogLikelihoods[i]));

    /// <summary>
    /// Whether the function agrees at a spread of some typical draws, and is zero wherever the integral is near them.
    /// An integral that overflowed there would have lost mass.
    /// </summary>
    public static bool Passes(Job job, ReducedModel reduced, Population draws, int[] typical)
    {
        int count = Math.Min(Calls(job), draws.Count);
        Population some = draws.Pick([
            .. Enumerable.Range(0, count).Select(i => typical[(long)i * typical.Length / count]),
        ]);
        if (CountDiffering(job.Target.Evaluate(some.Points), some) > 0)
            return false;

        Points outer = some.Points.PickColumns(reduced.OuterAxes),
            stretched = outer.Copy();
        for (int i = 0; i < count; i++)
        {
            Simd.AddScaled(stretched.Row(i), Stretch, outer[i]);
            Simd.AddScaled(stretched.Row(i), -Stretch, outer[(i + count / 2) % count]);
        }
        Points values = reduced.Model.Prior.ToValues(stretched);
        double[] integrals = new double[count];
        job.Target.Scheduler.Ranges(count, Pack.Width, (start, length) =>
            reduced.Model.Likelihood.Evaluate(values, start, integrals.AsSpan(start, length))
        );
        int[] zero = Arrays.Where(count, i => double.IsNegativeInfinity(integrals[i]));
        Points whole = some.Points.Pick(zero);
        whole.ScatterColumns(reduced.OuterAxes, stretched.Pick(zero));
        return job.Target.Evaluate(whole).Positive().Count == 0;
    }
}
