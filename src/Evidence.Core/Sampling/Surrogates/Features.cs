namespace Evidence.Sampling;

/// <summary>
/// Coordinates in which a likelihood is simple: components in one order, flat priors on their own scale, values in
/// place of the coordinates of priors that depend on others, and a sample whitened.
/// </summary>
/// <param name="Rule">The order of exchangeable components, if there are any.</param>
/// <param name="Map">From normal coordinates; null where the priors have no graph.</param>
/// <param name="Shape">That of the sample, after both.</param>
internal sealed record Features(Relabelling? Rule, Tape? Map, Ellipsoid Shape)
{
    /// <summary>
    /// A likelihood often sums a curved function of each coordinate, such as a rate from its logarithm, which a network
    /// learns slowly from whitened inputs. A thorough fit has the calls to use a hyperbola of each too. Whitening is
    /// triangular, so those leave the first inputs alone.
    /// </summary>
    public static Features Fit(WeightedPoints sample, TruncatedTarget target, bool isThorough)
    {
        Relabelling? rule = target.Symmetry is { Levelling: null } symmetry ? Relabelling.Fit(symmetry, sample) : null;
        JointPrior prior = target.Target.Model.Prior;
        GraphBuilder graph = new();
        Node[] normal = graph.Inputs(prior.Dimension);
        if (PriorGraph.Trace(graph, prior, (axis, _) => normal[axis]) is not { } values)
            return With(null);
        Node[] plain = [.. normal.Select((x, axis) => Feature(prior.OwnerOf(axis), x, values[prior.PlaceOf(axis)]))];
        Features straight = With(graph.Compile(plain));
        double[] covariance = straight.Shape.Covariance();
        return isThorough ? With(graph.Compile([.. plain, .. plain.Select(Hyperbola)])) : straight;

        Features With(Tape? map) => new(rule, map, Ellipsoid.Fit(Mapped(rule, map, sample.Points), sample.Weights));

        // √(1 + z²), for the z-score of a feature.
        Node Hyperbola(Node feature, int axis)
        {
            Node offset = feature - straight.Shape.Mean[axis];
            return Node.Sqrt(1 + offset * offset / covariance[axis * (prior.Dimension + 1)]);
        }
    }

    public Points At(Points points) => Shape.Whiten(Mapped(Rule, Map, points));

    /// <summary>Slopes in these coordinates, as slopes in the normal ones. It needs a map, and no rule.</summary>
    public Points Pullback(Points points, Points slopes)
    {
        Points unwhitened = new(slopes.Count, slopes.Dimension);
        for (int i = 0; i < slopes.Count; i++)
        for (int axis = 0; axis < slopes.Dimension; axis++)
            Simd.AddScaled(
                unwhitened.Row(i),
                slopes[i][axis],
                Shape.Inverse.Slice(axis * slopes.Dimension, slopes.Dimension)
            );
        return Map!.Pullback(points, unwhitened, SerialScheduler.Instance);
    }

    private static Points Mapped(Relabelling? rule, Tape? map, Points points)
    {
        Points ordered = rule?.Canonical(points) ?? points;
        return map?.Evaluate(ordered, SerialScheduler.Instance) ?? ordered;
    }

    private static Node Feature(Parameter owner, Node coordinate, Node value) =>
        owner switch
        {
            { Dependent: null, Prior.Family: ScalarFamily { IsFlat: true } } => Special.NormalBelow(coordinate),
            { Dependent: null } => coordinate,
            { Prior: { Family: ScalarFamily { IsFlat: false }, IsPositive: true } } => Node.Log(value),
            _ => value,
        };
}
