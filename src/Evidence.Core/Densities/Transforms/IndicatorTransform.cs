namespace Evidence.Densities;

/// <summary>
/// Gives each indicator its probability given the indicators before it and the continuous values, by a logistic
/// regression (Schäfer and Chopin, 2013). The two cells of its normal coordinate are stretched to those
/// probabilities, so that coupled indicators become independent standard normals.
/// </summary>
internal sealed class IndicatorTransform : CoordinateTransform
{
    /// <summary>Neither value is ever less probable than this, so that chains still try it.</summary>
    private const double LeastProbability = 0.003;

    /// <summary>Bounds the cost of the regressions.</summary>
    private const int MostPoints = 6000;

    private readonly JointPrior prior;
    private readonly (Parameter Owner, int[] Axes)[] indicators;
    private readonly Dictionary<int, LogisticRegression> regressions = [];

    private IndicatorTransform(JointPrior prior)
    {
        this.prior = prior;
        indicators =
        [
            .. prior.Parameters.Where(IsIndicator).Select(owner => (owner, prior.AxesOf(owner.Equals).ToArray())),
        ];
    }

    /// <summary>Null without indicators.</summary>
    public static IndicatorTransform? Fit(JointPrior prior, WeightedPoints all, IScheduler scheduler)
    {
        if (!prior.Parameters.Any(IsIndicator))
            return null;
        IndicatorTransform transform = new(prior);
        WeightedPoints sample = all.Thinned(MostPoints);
        int[] axes = [.. prior.AxesOf(IsIndicator)],
            order = [.. Arrays.Indices(prior.Dimension).Except(axes), .. axes];
        LogisticRegression[] fitted = LogisticRegression.InTurn(
            sample with
            {
                Points = transform.Features(sample.Points),
            },
            order,
            axes.Length,
            scheduler
        );
        foreach ((int axis, LogisticRegression regression) in axes.Zip(fitted))
            transform.regressions[axis] = regression;
        transform.Optimism = fitted.Sum(regression => regression.Coefficients.Length) / sample.EffectiveSize;
        return transform;
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points results = points.Copy(),
            features = Features(points);
        foreach ((Parameter owner, int[] axes) in indicators)
        {
            double[] priorOff = ProbabilitiesOff(owner, points);
            foreach (int axis in axes)
            {
                double[] before = points.Column(axis),
                    fittedOff = FittedOff(axis, features),
                    isOn = features.Column(axis),
                    after = Stretched(before, isOn, priorOff, fittedOff, out double[] ratios);
                Simd.Log(ratios, ratios);
                for (int i = 0; i < after.Length; i++)
                    logJacobians[i] += ratios[i] + 0.5 * (after[i] * after[i] - before[i] * before[i]);
                results.WriteColumn(axis, 0, after);
            }
        }
        return results;
    }

    public override Points Inverse(Points points)
    {
        Points results = points.Copy(),
            features = points.Copy();
        foreach ((Parameter owner, int[] axes) in indicators)
        {
            double[] priorOff = ProbabilitiesOff(owner, results);
            foreach (int axis in axes)
            {
                double[] before = points.Column(axis),
                    fittedOff = FittedOff(axis, features),
                    isOn = AreOn(before, fittedOff);
                features.WriteColumn(axis, 0, isOn);
                results.WriteColumn(axis, 0, Stretched(before, isOn, fittedOff, priorOff, out _));
            }
        }
        return results;
    }

    /// <summary>A prior with two values, whose lower one counts as off.</summary>
    private static bool IsIndicator(Parameter parameter) =>
        parameter.Prior.Family is BernoulliFamily
        || (
            parameter is { Dependent: null, Prior.Family: DiscreteFamily }
            && parameter.Prior.FromNormal(StandardNormal.Farthest)
                - parameter.Prior.FromNormal(-StandardNormal.Farthest)
                == 1
        );

    private static double[] AreOn(double[] coordinates, double[] off)
    {
        double[] results = new double[off.Length];
        NormalQuantile.Of(off, results);
        for (int i = 0; i < results.Length; i++)
            results[i] = coordinates[i] >= results[i] ? 1 : 0;
        return results;
    }

    /// <summary>
    /// Each coordinate at the same fraction of its cell, from the outer end, as the cell's mass changes.
    /// </summary>
    private static double[] Stretched(double[] before, double[] isOn, double[] from, double[] to, out double[] ratios)
    {
        double[] after = new double[before.Length];
        ratios = new double[before.Length];
        Simd.Map(before, after, new NearerTail());
        for (int i = 0; i < after.Length; i++)
        {
            bool isUpper = isOn[i] == 1;
            ratios[i] = isUpper ? (1 - to[i]) / (1 - from[i]) : to[i] / from[i];
            after[i] = ratios[i] * (before[i] > 0 == isUpper ? after[i] : 1 - after[i]);
        }
        NormalQuantile.Of(after, after);
        for (int i = 0; i < after.Length; i++)
            after[i] *= 1 - 2 * isOn[i];
        return after;
    }

    /// <summary>The points with each indicator as 0 or 1.</summary>
    private Points Features(Points points)
    {
        Points features = points.Copy();
        foreach ((Parameter owner, int[] axes) in indicators)
        {
            double[] edges = ProbabilitiesOff(owner, points);
            NormalQuantile.Of(edges, edges);
            for (int i = 0; i < points.Count; i++)
                foreach (ref double feature in features.Row(i).Slice(owner.Axis, axes.Length))
                    feature = feature >= edges[i] ? 1 : 0;
        }
        return features;
    }

    /// <summary>The prior probability that one of a parameter's indicators is off, at each point.</summary>
    private double[] ProbabilitiesOff(Parameter owner, Points points)
    {
        if (owner.Dependent is null)
            return Arrays.Filled(points.Count, Off(owner.Prior));
        Points values = prior.ToValues(points);
        return
        [
            .. Enumerable.Range(0, points.Count).Select(i => Off(owner.PriorAt(values.Values, i * values.Dimension))),
        ];

        static double Off(Prior own) =>
            own.Family is BernoulliFamily
                ? 1 - own.First
                : Math.Exp(own.LogDensity(own.FromNormal(-StandardNormal.Farthest)));
    }

    private double[] FittedOff(int axis, Points features)
    {
        double[] results = regressions[axis].Probabilities(features);
        foreach (ref double probability in results.AsSpan())
            probability = Math.Clamp(1 - probability, LeastProbability, 1 - LeastProbability);
        return results;
    }

    private readonly struct NearerTail : ILaneFunction
    {
        public System.Numerics.Vector<double> Apply(System.Numerics.Vector<double> value) =>
            StandardNormal.NearerTail(value);
    }
}
