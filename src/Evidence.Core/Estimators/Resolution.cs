namespace Evidence.Estimators;

/// <summary>
/// Finds a posterior that its prior's map cannot resolve: one piled against the end of the map, or narrower than a
/// double's steps. Every method would then measure a different model from the user's, and agree with itself.
/// </summary>
internal static class Resolution
{
    /// <summary>Enough resampled draws to find a place that holds a thousandth of the mass.</summary>
    private const int ResampledDraws = 4000;

    /// <summary>The likelihood calls for each axis that has such places.</summary>
    private const int CallsPerAxis = 16;

    /// <summary>Draws beyond this normal coordinate are pushed outwards by this much.</summary>
    private const double FarOut = 6,
        Push = 0.25;

    /// <summary>A move of this fraction of the posterior's spread is too large to be rounding.</summary>
    private const double Rounding = 0.01;

    /// <summary>A step in a value of more than this fraction of it is millions of times its last digit.</summary>
    private const double LeastMeantStep = 4e-10;

    /// <summary>A step of this size crosses the whole range of any map.</summary>
    private const double LongestStep = 64;

    /// <summary>
    /// The fraction of the mass in such places, times how much the likelihood changes across them, that can be ignored.
    /// </summary>
    private const double Harmless = 1e-4;

    /// <summary>Calls the likelihood only if some draws are in such places.</summary>
    public static Finding[] Probe(Job job, Outcome outcome)
    {
        if (outcome.Draws is not { Count: > 1, Points.Dimension: > 0 } all || outcome.Weights?.EffectiveSize() == 0)
            return [];
        Target target = job.Target;
        Population draws = all.Resampled(job.Key.Split("resolution"), outcome.Weights, ResampledDraws);
        // Far out, a map's end cuts the mass off so sharply that few draws land on it, so those near it count too.
        Points pushed = new(
            ResampledDraws,
            target.Dimension,
            Array.ConvertAll(draws.Points.Values, normal =>
                Math.Abs(normal) > FarOut ? normal + Math.CopySign(Push, normal) : normal
            )
        );
        Points values = target.ToValues(pushed);
        Points back = target.FromValues(values);
        foreach (Parameter parameter in target.Model.Prior.Parameters)
        {
            if (parameter.Prior.Family is { IsDiscrete: true } or { IsImproper: true })
                continue;
            for (int axis = parameter.Axis; axis < parameter.Axis + parameter.Dimension; axis++)
            {
                double[] before = pushed.Column(axis),
                    after = back.Column(axis);
                double leastMove = Rounding * Math.Min(1, Math.Sqrt(Statistics.Variance(before)));
                // A round trip through the user's scale moves a draw only where the map has lost it.
                int[] lost = Arrays.Where(ResampledDraws, i => Math.Abs(after[i] - before[i]) > leastMove);
                if (leastMove == 0 || lost.Length == 0 || CallsPerAxis > job.Remaining)
                    continue;
                int[] some = [.. Enumerable.Range(0, CallsPerAxis).Select(i => lost[i * lost.Length / CallsPerAxis])];
                job = job with { Spent = job.Spent + CallsPerAxis };
                double change = Change(
                    target,
                    draws.Pick(some),
                    parameter,
                    axis,
                    [.. some.Select(i => double.IsFinite(after[i]) ? after[i] : before[i])],
                    leastMove
                );
                if (change * lost.Length / ResampledDraws > Harmless)
                    return [Unresolved(parameter, target.ToValues(draws.Points.Pick(some)), axis)];
            }
        }
        return [];
    }

    /// <summary>
    /// The mean change in ln ℓ, up to 1 each, from these draws to the first points inwards of the edges whose values
    /// differ.
    /// </summary>
    private static double Change(
        Target target,
        Population draws,
        Parameter parameter,
        int axis,
        double[] edges,
        double firstStep
    )
    {
        Points values = target.ToValues(draws.Points),
            moved = draws.Points.Copy();
        for (double step = firstStep; step < LongestStep; step *= 2)
        {
            Points reached = target.ToValues(moved);
            for (int i = 0; i < moved.Count; i++)
                if (reached[i].SequenceEqual(values[i]))
                    moved.Row(i)[axis] = edges[i] - Math.CopySign(step, edges[i]);
        }
        double[] after = target.Evaluate(moved).LogLikelihoods.ToArray();
        Points beyond = target.ToValues(moved);
        int place = target.Model.Prior.PlaceOf(axis);
        return Enumerable
            .Range(0, after.Length)
            .Average(i =>
                IsMeant(parameter.Prior, moved[i][axis], values[i][place], beyond[i][place])
                    ? 0
                    : Math.Min(Math.Abs(after[i] - draws.LogLikelihoods[i]), 1)
            );
    }

    /// <summary>
    /// A user's own quantile function may give whole numbers, or any other steps. One that lies short of the map's ends
    /// and is far larger than rounding is meant.
    /// </summary>
    private static bool IsMeant(Prior prior, double coordinate, double value, double next) =>
        (prior.Family is TruncatedFamily truncated ? truncated.Whole : prior).Family is QuantileFamily
        && Math.Abs(coordinate) <= FarOut
        && Math.Abs(next - value) > LeastMeantStep * Math.Abs(value);

    private static Finding Unresolved(Parameter parameter, Points values, int axis) =>
        Findings.Unresolved(parameter.Name, values[0][parameter.Slot.Offset + axis - parameter.Axis]);
}
