namespace Evidence.Optimisation;

/// <summary>
/// BFGS ascents from many starts (Nocedal and Wright, 2006, chapter 6), on its gradient or on forward differences. All
/// climbs go in step, and each asks for the gradient at its next point before it knows that it will go there, so a
/// round is one batch.
/// </summary>
/// <param name="Objective">What to maximise.</param>
/// <param name="Shape">The first guess at minus the inverse Hessian; null for L-BFGS, which needs a gradient.</param>
internal sealed record Bfgs(Objective Objective, Ellipsoid? Shape)
{
    /// <summary>A climb ends after a few steps that each gain less than this.</summary>
    public double Tolerance { get; init; } = 0.002;

    /// <summary>A quadratic needs a round for each dimension, and the rest are for the way there.</summary>
    public int MostRounds { get; init; } = 40 + Objective.Target.Dimension;

    /// <summary>A step as long as the prior is wide would leave this mode for some other.</summary>
    public double LongestStep { get; init; } = 0.5;

    public long MostCalls { get; init; } = long.MaxValue;

    /// <summary>A first guess for each climb, row after row, in place of <see cref="Shape"/>.</summary>
    public double[][]? FirstCovariances { get; init; }

    /// <summary>Given points and the objective at each, says which lead to a maximum that is already known.</summary>
    public Func<Points, double[], bool[]>? LeadsToKnown { get; init; }

    /// <summary>
    /// The maxima, in the order of their starts. All climbs but the first <paramref name="persistent"/> are dropped
    /// once they lead to a known one.
    /// </summary>
    public List<Maximum> Maximise(Population starts, int persistent = 0) =>
        Maximise(starts.Points, Objective.Function(starts), persistent);

    /// <summary>The same, from points and the objective at each.</summary>
    public List<Maximum> Maximise(Points starts, double[] values, int persistent = 0)
    {
        double[]? covariance = Shape?.Covariance();
        InverseHessian First(int climb) =>
            (FirstCovariances?[climb] ?? covariance) is { } first
                ? new DenseInverseHessian(first, Dimension)
                : new LimitedInverseHessian();
        List<BfgsClimb> climbs = [.. values.Select((value, i) => new BfgsClimb(starts[i], value, First(i), this))];
        List<BfgsClimb> kept = climbs.GetRange(0, persistent);

        int callsEach = TrialsEach + (Objective.Gradients is null ? 0 : 1);
        long callsLeft = MostCalls;
        for (int round = 0; round < MostRounds; round++)
        {
            List<BfgsClimb> active = climbs.FindAll(climb => !climb.HasConverged);
            callsLeft -= (long)active.Count * callsEach;
            if (active.Count == 0 || callsLeft < 0)
                break;
            Advance(active);
            foreach (BfgsClimb climb in Known(active).Except(kept))
                climbs.Remove(climb);
        }
        return climbs.ConvertAll(climb => climb.Best);
    }

    private int Dimension => Objective.Target.Dimension;

    private int TrialsEach => Objective.Gradients is null ? BfgsClimb.TrialCount(Dimension) : BfgsClimb.LineTrials;

    private void Advance(List<BfgsClimb> active)
    {
        int each = TrialsEach;
        Points trials = new(active.Count * each, Dimension);
        for (int i = 0; i < trials.Count; i++)
            active[i / each].PlaceTrial(i % each, trials.Row(i));
        double[] values = Objective.At(trials);
        Points? gradients = Objective.Gradients?.Invoke(
            trials.Pick([.. Enumerable.Range(0, active.Count).Select(i => i * each)])
        );
        for (int i = 0; i < active.Count; i++)
            active[i].Advance(trials.Slice(i * each, each), values.AsSpan(i * each, each), gradients?[i].ToArray());
    }

    private List<BfgsClimb> Known(List<BfgsClimb> active)
    {
        if (LeadsToKnown is null)
            return [];
        Points reached = Points.Concat([.. active.Select(climb => climb.Best.Place)]);
        bool[] isKnown = LeadsToKnown(reached, [.. active.Select(climb => climb.Best.Value)]);
        return [.. active.Where((_, i) => isKnown[i])];
    }
}
