namespace Evidence.Search;

/// <summary>
/// Climbs from every value of a small discrete parameter. Each value is a model of its own, and the values between two
/// good ones may be so poor that no chain crosses them.
/// </summary>
internal static class DiscreteValues
{
    /// <summary>With more values a parameter is a position, such as a change point, and its axis is scanned.</summary>
    private const int MostValues = 32;

    /// <summary>The values within this normal coordinate are counted. Those beyond hold 3e-7 of the prior.</summary>
    private const double Farthest = 5;

    /// <summary>The origin, with each such parameter in turn at each of its other values.</summary>
    public static Points Starts(JointPrior prior, double[] origin)
    {
        List<double> starts = [];
        foreach ((int axis, double[] cuts) in SmallAxes(prior))
        {
            foreach (int cell in Enumerable.Range(0, cuts.Length - 1).Where(cell => cell != CellOf(origin[axis], cuts)))
            {
                double[] start = [.. origin];
                start[axis] = CentreOf(cell, cuts);
                starts.AddRange(start);
            }
        }
        return new(origin.Length, [.. starts]);
    }

    /// <summary>
    /// ln(prior × likelihood), with the prior's mass in each value's cell drawn in to a normal about its centre. A
    /// climb would otherwise slide to a cell's edge, where it can measure neither a gradient nor a width.
    /// </summary>
    public static Objective Objective(TruncatedTarget target)
    {
        JointPrior prior = target.Target.Model.Prior;
        if (!SmallAxes(prior).Any())
            return Evidence.Optimisation.Objective.LogPosterior(target);
        Func<double[], double> excess = Excess(prior);
        return new(target, draws => [.. draws.LogTargets().Select((value, i) => value + excess([.. draws.Points[i]]))]);
    }

    /// <summary>What that objective adds to ln(prior × likelihood) at a point.</summary>
    public static Func<double[], double> Excess(JointPrior prior)
    {
        (int Axis, double[] Cuts)[] axes = [.. SmallAxes(prior)];
        return point => axes.Sum(each => LogOverPrior(point[each.Axis], each.Cuts));
    }

    private static double LogOverPrior(double coordinate, double[] cuts)
    {
        int cell = CellOf(coordinate, cuts);
        double centre = CentreOf(cell, cuts),
            probability = cuts[cell + 1] - cuts[cell];

        // A uniform variable has an sd of its width over √12.
        double sd = probability / (Math.Exp(StandardNormal.LogDensity(centre)) * Math.Sqrt(12));
        double logDensity = StandardNormal.LogDensity((coordinate - centre) / sd) + Math.Log(probability / sd);
        return logDensity - StandardNormal.LogDensity(coordinate);
    }

    private static int CellOf(double coordinate, double[] cuts)
    {
        double below = StandardNormal.Below(coordinate);
        int cell = 0;
        while (cell + 2 < cuts.Length && cuts[cell + 1] <= below)
            cell++;
        return cell;
    }

    private static double CentreOf(int cell, double[] cuts) => NormalQuantile.Of(0.5 * (cuts[cell] + cuts[cell + 1]));

    /// <summary>Each such axis, with the probabilities from 0 to 1 that part its values' cells.</summary>
    public static IEnumerable<(int Axis, double[] Cuts)> SmallAxes(JointPrior prior) =>
        from parameter in prior.Parameters
        where parameter is { Dependent: null, Prior.Family.IsDiscrete: true }
        let least = parameter.Prior.FromNormal(-Farthest)
        let count = parameter.Prior.FromNormal(Farthest) - least + 1
        where count is > 1 and <= MostValues
        let inner = Enumerable
            .Range(0, (int)count - 1)
            .Select(i => StandardNormal.Below(parameter.Prior.Edge(least + i)))
        from axis in Enumerable.Range(parameter.Axis, parameter.Copies)
        select (axis, (double[])[0, .. inner.Distinct(), 1]);
}
