namespace Evidence.Densities;

/// <summary>
/// Centres each element of a hierarchy by its own degree (Papaspiliopoulos, Roberts and Sköld, 2007; Gorinova, Moore
/// and Hoffman, 2020). An element u = μ + τx whose likelihood is about exp(ηu − ½λu²) has, given the parameters above
/// it, x ~ N(τ(η − λμ)/(1 + τ²λ), 1/(1 + τ²λ)). Standardising by that law is non-centred for λ = 0, and centred as λ
/// grows.
/// </summary>
internal static class PartialCentring
{
    public static TapedMap Of(
        JointPrior prior,
        Dictionary<int, ImplicitScale> implicitScales,
        NormalLikelihood?[] likelihoods
    ) =>
        new(
            Build(prior, implicitScales, likelihoods, isForward: true),
            Build(prior, implicitScales, likelihoods, isForward: false)
        );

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
}

/// <summary>An element's λ, and its peak η/λ.</summary>
internal readonly record struct NormalLikelihood(double Precision, double Peak);
