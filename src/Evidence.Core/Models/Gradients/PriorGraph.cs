namespace Evidence.Models;

/// <summary>
/// Where an element's prior lies, given the parameters before it, on its natural unbounded scale: the value there is
/// exactly or roughly Location + Scale × coordinate.
/// </summary>
internal readonly record struct LocationScale(Node Location, Node Scale);

/// <summary>The map from normal coordinates to the user's values, as a graph.</summary>
internal static class PriorGraph
{
    /// <summary>
    /// Adds the priors' maps to a graph, and returns the nodes of the user's values; null if a prior cannot be traced.
    /// </summary>
    /// <param name="graph">The graph that the coordinates belong to.</param>
    /// <param name="prior">The priors. They are traced once, and replayed after that.</param>
    /// <param name="coordinate">
    /// The node of each axis, asked for in order. The law is null unless it depends on earlier parameters.
    /// </param>
    /// <param name="scales">Laws for further axes, whose scales are in the likelihood.</param>
    public static Node[]? Trace(
        GraphBuilder graph,
        JointPrior prior,
        Func<int, LocationScale?, Node> coordinate,
        Dictionary<int, ImplicitScale>? scales = null
    )
    {
        TracedPriors traced = prior.Traced;
        if (traced.Obstacle is not null)
            return null;
        List<Node> coordinates = [];
        GraphCopy copy = GraphCopy.With(traced.Graph, coordinates);
        for (int axis = 0; axis < prior.Dimension; axis++)
        {
            LocationScale? law =
                traced.Laws[axis] is { } own ? new(copy.Of(own.Location), copy.Of(own.Scale))
                : scales?.GetValueOrDefault(axis) is { } scale ? new(0, scale.Of(copy.Of(traced.Values[scale.Place])))
                : null;
            Node node = coordinate(axis, law);
            coordinates.Add(
                node.IsConstant || node.Graph == graph ? node : throw new ArgumentException("Another graph's node.")
            );
        }
        return copy.Of([.. traced.Values]);
    }

    /// <summary>
    /// The node of <see cref="JointPrior.LogImproperFactor"/>, given those of the normal coordinates.
    /// </summary>
    public static Node LogImproperFactor(JointPrior prior, IReadOnlyList<Node> normal)
    {
        Node total = 0;
        foreach (Parameter parameter in prior.StandIns)
            for (int copy = 0; copy < parameter.Copies; copy++)
                total += parameter.Prior.Scalar.LogImproperFactor(parameter.Prior, normal[parameter.Axis + copy]);
        return total;
    }
}
