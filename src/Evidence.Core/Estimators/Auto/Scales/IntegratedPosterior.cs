using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// The posterior density of a hierarchy's hyperparameters, with its effects integrated out by Laplace's approximation
/// (Tierney and Kadane, 1986): max ln π − ½ ln det Hessian, both over the effects, and up to a constant.
/// </summary>
internal sealed class IntegratedPosterior
{
    /// <summary>Given the hyperparameters the effects are nearly normal, and take a few dozen rounds at most.</summary>
    private const int Rounds = 40;

    /// <summary>The interquartile range of a standard normal.</summary>
    private const double NormalQuartiles = 1.349;

    /// <summary>A hyperparameter's parabola goes through points this many standard deviations either side.</summary>
    private const double Span = 2;

    /// <summary>A parabola is trusted for this many spans from its centre.</summary>
    private const double MostSpans = 4;

    private readonly RandomKey key;
    private readonly double[] deviations;
    private readonly double[] mask;
    private readonly NormalReference standard;
    private readonly Objective objective;

    /// <summary>Posterior draws give the units of each axis but the random effects, whose spread varies.</summary>
    public IntegratedPosterior(RandomKey key, TruncatedTarget target, Hierarchy hierarchy, Points draws)
    {
        int size = target.Dimension;
        double[][] sorted = Array.ConvertAll(draws.Columns(), column => Arrays.Sorted(column));
        Centre = Array.ConvertAll(sorted, column => column[column.Length / 2]);
        deviations = Array.ConvertAll(sorted, Deviation);
        foreach (int axis in hierarchy.RandomEffects)
            (Centre[axis], deviations[axis]) = (0, 1);
        mask = new double[size];
        foreach (int axis in hierarchy.RandomEffects.Concat(hierarchy.FixedEffects))
            mask[axis] = 1;

        this.key = key;
        standard = new(new(Centre, deviations, LowRankScaling.None(size), Arrays.Filled(size, 1)), null, size);
        Objective joint = Objective.LogPosterior(target).In(standard).Differentiable();
        objective = joint with { Gradients = points => joint.Gradients!(points).Scaled(mask) };
    }

    /// <summary>The draws' median, with no random effects.</summary>
    public double[] Centre { get; }

    /// <summary>Each point with its most probable effects, and the log density of its hyperparameters.</summary>
    public Maximum[] At(Points points)
    {
        Points starts = standard.ToStandard(points);
        Bfgs bfgs = new(objective, Shape: null) { MostRounds = Rounds, LongestStep = double.MaxValue };
        List<Maximum> maxima = bfgs.Maximise(starts, objective.At(starts));
        Points tops = Points.Concat([starts.Slice(0, 0), .. maxima.Select(maximum => maximum.Place)]);
        (double Value, double Error)[] hessians = LogDeterminants.At(key, tops, objective.Gradients!, mask);
        Points places = standard.FromStandard(tops).Points;
        return [.. maxima.Select((top, i) => new Maximum([.. places[i]], top.Value - hessians[i].Value / 2, null))];
    }

    /// <summary>The same points, each moved along one hyperparameter to the top of a parabola, if that gains.</summary>
    public Maximum[] Refitted(Maximum[] points, int axis)
    {
        Maximum[] below = Moved(_ => -1);
        Maximum[] above = Moved(_ => 1);
        Maximum[] vertices = Moved(i =>
        {
            double curvature = 2 * points[i].Value - below[i].Value - above[i].Value;
            double vertex = (above[i].Value - below[i].Value) / (2 * curvature);
            return curvature > 0 && double.IsFinite(vertex) ? Math.Clamp(vertex, -MostSpans, MostSpans) : 0;
        });
        return [.. points.Select((point, i) => new[] { point, below[i], above[i], vertices[i] }.MaxBy(x => x.Value)!)];

        Maximum[] Moved(Func<int, double> spans)
        {
            Points moved = Points.Concat([.. points.Select(point => point.Place)]);
            for (int i = 0; i < moved.Count; i++)
                moved.Row(i)[axis] += spans(i) * Span * deviations[axis];
            return At(moved);
        }
    }

    /// <summary>From the quartiles, since some chains may be astray; the prior's if the draws do not differ.</summary>
    private static double Deviation(double[] sorted)
    {
        double range = sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4];
        return range > 0 ? range / NormalQuartiles : 1;
    }
}
