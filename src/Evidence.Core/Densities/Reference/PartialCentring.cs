namespace Evidence.Densities;

/// <summary>
/// Centres each element of a hierarchy by its own degree (Papaspiliopoulos, Roberts and Sköld, 2007; Gorinova, Moore
/// and Hoffman, 2020). An element u = μ + τx whose likelihood is about exp(ηu − ½λu²) has, given the parameters above
/// it, x ~ N(τ(η − λμ)/(1 + τ²λ), 1/(1 + τ²λ)). Standardising by that law is non-centred for λ = 0, and centred as λ
/// grows.
/// </summary>
internal sealed class PartialCentring : IScoredMap
{
    private readonly Tape forward;
    private readonly Tape inverse;

    public PartialCentring(
        JointPrior prior,
        Dictionary<int, ImplicitScale> implicitScales,
        NormalLikelihood?[] likelihoods
    )
    {
        forward = Build(prior, implicitScales, likelihoods, isForward: true);
        inverse = Build(prior, implicitScales, likelihoods, isForward: false);
    }

    public (Points Points, double[] LogJacobians) Forward(Points points, IScheduler scheduler) =>
        Split(forward.Evaluate(points, scheduler));

    public (Points Points, double[] LogJacobians) Inverse(Points points, IScheduler scheduler) =>
        Split(inverse.Evaluate(points, scheduler));

    public Points Pullback(Points standardised, Points scores, IScheduler scheduler) =>
        forward.Pullback(standardised, Joined(scores, 1), scheduler);

    public Points PullbackInverse(Points normal, Points scores, IScheduler scheduler) =>
        inverse.Pullback(normal, Joined(scores, -1), scheduler);

    /// <summary>A tape from one set of coordinates to the other, with ln |∂x/∂y| as its last output.</summary>
    private static Tape Build(
        JointPrior prior,
        Dictionary<int, ImplicitScale> implicitScales,
        NormalLikelihood?[] likelihoods,
        bool isForward
    )
    {
        GraphBuilder graph = new();
        List<Node> outputs = [];
        List<Node> logVariances = [];
        _ = PriorGraph.Trace(graph, prior, Coordinate, implicitScales);
        return graph.Compile([.. outputs, 0.5 * Node.Sum(logVariances)]);

        Node Coordinate(int axis, LocationScale? law)
        {
            Node input = graph.Input();
            Node output = input;
            if (law is { } own && likelihoods[axis] is { } likelihood)
            {
                Node precision = 1 + own.Scale * own.Scale * likelihood.Precision;
                Node mean = own.Scale * likelihood.Precision * (likelihood.Peak - own.Location) / precision;
                output = isForward ? mean + input / Node.Sqrt(precision) : (input - mean) * Node.Sqrt(precision);
                logVariances.Add(-Node.Log(precision));
            }
            outputs.Add(output);
            return isForward ? output : input;
        }
    }

    private static (Points, double[]) Split(Points outputs)
    {
        Points points = new(outputs.Count, outputs.Dimension - 1);
        for (int i = 0; i < points.Count; i++)
            outputs[i][..^1].CopyTo(points.Row(i));
        return (points, outputs.Column(points.Dimension));
    }

    private static Points Joined(Points points, double last)
    {
        Points joined = new(points.Count, points.Dimension + 1);
        for (int i = 0; i < points.Count; i++)
        {
            points[i].CopyTo(joined.Row(i));
            joined.Row(i)[^1] = last;
        }
        return joined;
    }
}

/// <summary>An element's λ, and its peak η/λ.</summary>
internal readonly record struct NormalLikelihood(double Precision, double Peak);
