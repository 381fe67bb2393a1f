namespace Evidence.Densities;

/// <summary>
/// Gives some parameters the normal coordinates that their values have under other, fixed priors. That centres a
/// hierarchy: where the data pin a group's value down, the posterior is a thin curved sheet in its own coordinates,
/// which these flatten (Papaspiliopoulos, Roberts and Sköld 2007). It also puts unlike components on one footing.
/// </summary>
internal sealed class AnchoredTransform : CoordinateTransform
{
    /// <summary>Few, since each trial builds a dependent prior at every point.</summary>
    private const int MostPoints = 400;

    /// <summary>Centring may lose this much mean log density per axis, so that a near tie is centred.</summary>
    private const double TolerableLoss = 0.02;

    /// <summary>
    /// The way there and back may move all the points by this much. Where a spread has fallen to the rounding of its
    /// mean, the values no longer tell the coordinates, and the map is not one-to-one.
    /// </summary>
    private const double MostRounding = 1e-6;

    private readonly JointPrior original;
    private readonly List<(Parameter Original, Parameter Anchor)> changed = [];

    private AnchoredTransform(JointPrior original, Func<Parameter, Prior?> anchorOf)
    {
        this.original = original;
        Anchored = original.With(parameter =>
        {
            if (anchorOf(parameter) is not Prior anchor)
                return parameter;
            int copies = parameter.Slot.Length / anchor.Family.Length;
            changed.Add((parameter, new(parameter.Slot, parameter.Axis, copies, anchor, null, parameter.Earlier)));
            return changed[^1].Anchor;
        });
    }

    /// <summary>The prior whose normal coordinates the new ones are.</summary>
    public JointPrior Anchored { get; }

    /// <summary>Centres the parameters whose spread that does not increase; null if there are none.</summary>
    public static AnchoredTransform? Centring(JointPrior prior, WeightedPoints sample)
    {
        if (!prior.Parameters.Any(parameter => parameter.Dependent is not null))
            return null;
        WeightedPoints thinned = sample.Thinned(MostPoints);
        double[] centre = prior.ToValues(new(1, prior.Dimension, thinned.Points.Mean(thinned.Weights))).Values;
        Prior? Anchor(Parameter parameter) =>
            parameter.Dependent is not null && ElementsAt(parameter, centre).All(HasFixedSupport)
                ? parameter.PriorAt(centre, 0)
                : null;
        bool Helps(Parameter parameter) =>
            Anchor(parameter) is Prior anchor
            && new AnchoredTransform(prior, each => each == parameter ? anchor : null).Gain(thinned)
                > -TolerableLoss * parameter.Dimension;

        AnchoredTransform transform = new(prior, parameter => Helps(parameter) ? Anchor(parameter) : null);
        return transform.changed.Count > 0 ? transform : null;
    }

    /// <summary>Gives all the elements of each vector one prior; null if they have that already.</summary>
    public static AnchoredTransform? Levelling(JointPrior prior)
    {
        double[] centre = prior.Central();
        AnchoredTransform transform = new(prior, parameter => parameter switch
            {
                { Dependent: null, Prior.Family: DirichletFamily { IsSymmetric: false } } => Prior.Dirichlet(
                    Arrays.Filled(parameter.Slot.Length, 1)
                ),
                { Elements: not null } when ElementsAt(parameter, centre) is { } each && each.All(HasFixedSupport) =>
                    each[each.Length / 2],
                _ => null,
            });
        return transform.changed.Count > 0 ? transform : null;
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points values = original.ToValues(points);
        Points results = points.Copy();
        foreach ((Parameter parameter, Parameter anchor) in changed)
        {
            for (int i = 0; i < points.Count; i++)
            {
                ReadOnlySpan<double> own = values[i].Slice(parameter.Slot.Offset, parameter.Slot.Length);
                Span<double> coordinates = results.Row(i).Slice(parameter.Axis, parameter.Dimension);
                Prior prior = parameter.PriorAt(values.Values, i * values.Dimension);
                logJacobians[i] += StandardNormal.LogDensity(coordinates) - Parameter.LogDensity(prior, own);
                Parameter.ToNormal(anchor.Prior, own, coordinates);
                logJacobians[i] -= StandardNormal.LogDensity(coordinates) - Parameter.LogDensity(anchor.Prior, own);
            }
        }
        return results;
    }

    public override Points Inverse(Points points)
    {
        Points values = Anchored.ToValues(points);
        Points results = points.Copy();
        foreach ((Parameter parameter, _) in changed)
        {
            // A point that stands for a refused draw has no values from which to build a prior.
            foreach (int i in Arrays.Where(points.Count, i => double.IsFinite(Simd.Sum(points[i]))))
                Parameter.ToNormal(
                    parameter.PriorAt(values.Values, i * values.Dimension),
                    values[i].Slice(parameter.Slot.Offset, parameter.Slot.Length),
                    results.Row(i).Slice(parameter.Axis, parameter.Dimension)
                );
        }
        return results;
    }

    private static bool HasFixedSupport(Prior prior) => prior.Family is ScalarFamily { HasFixedSupport: true };

    /// <summary>The prior of each element at a point, or the one that they share.</summary>
    private static Prior[] ElementsAt(Parameter parameter, double[] values)
    {
        Point earlier = new(parameter.Earlier, values, 0);
        IEnumerable<int> places = Enumerable.Range(0, parameter.Slot.Length);
        return parameter switch
        {
            { Elements: { } element } => [.. places.Select(i => element(earlier, i))],
            { Sequence: { } next } =>
            [
                .. places.Select(i => next(earlier, i, values.AsSpan(parameter.Slot.Offset, i))),
            ],
            _ => [parameter.PriorAt(values, 0)],
        };
    }

    /// <summary>The rise in mean log density of independent normals on the changed axes.</summary>
    private double Gain(WeightedPoints sample)
    {
        double[] logJacobians = new double[sample.Points.Count];
        Points moved = Forward(sample.Points, logJacobians);
        if (!(Simd.SquaredDistance(Inverse(moved).Values, sample.Points.Values) < MostRounding * MostRounding))
            return double.NegativeInfinity;
        double gain = Simd.Dot(logJacobians, sample.Weights);
        foreach (int axis in original.AxesOf(changed[0].Original.Equals))
            gain += 0.5 * Math.Log(Variance(sample.Points, axis) / Variance(moved, axis));
        return gain;

        double Variance(Points points, int axis) => Statistics.Moments(points.Column(axis), sample.Weights).Variance;
    }
}
