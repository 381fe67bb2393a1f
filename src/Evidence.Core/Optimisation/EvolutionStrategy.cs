namespace Evidence.Optimisation;

/// <summary>
/// The (1+1) evolution strategy with Rechenberg's one-fifth rule, for several climbs at once. It needs no gradient, so
/// it takes any likelihood.
/// </summary>
internal static class EvolutionStrategy
{
    /// <summary>
    /// Factors on the step size after a success and a failure. They balance when one step in five succeeds.
    /// </summary>
    private const double Widening = 1.5,
        Narrowing = 0.9036;

    /// <summary>Several climbs guard against a local maximum, and make a batch.</summary>
    private const int Climbs = 8;

    /// <summary>The length of the first step, in the prior's standard deviations.</summary>
    private const double FirstStep = 0.3;

    /// <summary>The calls for a full search. Its rate of progress falls in proportion to the dimension.</summary>
    public static long Calls(int dimension) => 1000 + 400L * dimension;

    /// <summary>
    /// Spends a quarter of the calls on draws of the prior, and the rest climbing from the best of them. Null if the
    /// objective was −∞ at all of those.
    /// </summary>
    public static Maximum? FromPrior(RandomKey key, Objective objective, long calls)
    {
        int dimension = objective.Target.Dimension;
        Population draws = objective.Target.Draw(
            key.Split(0),
            new PriorDensity(dimension),
            (int)Math.Max(1, calls / 4)
        );
        double[] values = objective.Function(draws);
        int[] starts = [.. Arrays.Order(values).TakeLast(Climbs).Where(i => values[i] > double.NegativeInfinity)];
        if (starts.Length == 0)
            return null;

        Points points = draws.Points.Pick(starts);
        values = Arrays.Pick(values, starts);
        double[] sizes = Arrays.Filled(starts.Length, FirstStep / Math.Sqrt(dimension));
        for (long step = 0; step < (calls - draws.Count) / Climbs; step++)
        {
            Points trials = Lines.Along(points, key.Split(1).Split(step).NormalPoints(points.Count, dimension), sizes);
            double[] tried = (objective with { Target = objective.Target.Including(points) }).At(trials);
            for (int i = 0; i < sizes.Length; i++)
            {
                bool isSuccess = tried[i] >= values[i];
                sizes[i] *= isSuccess ? Widening : Narrowing;
                if (!isSuccess)
                    continue;
                trials[i].CopyTo(points.Row(i));
                values[i] = tried[i];
            }
        }
        int best = values.IndexOf(Simd.Max(values));
        return new(points[best].ToArray(), values[best], null);
    }
}
