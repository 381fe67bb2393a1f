namespace Evidence.Structure;

/// <summary>The functions of a <see cref="LinearSystem"/> and their first two derivatives, at any predictors.</summary>
internal sealed class PredictorFunctions
{
    /// <summary>A slope that rises by more than this fraction, and this much besides, is not rounding.</summary>
    private const double RelativeRise = 0.05,
        Rise = 1e-9;

    /// <summary>A term such as ln(1 − p) is right to this fraction until it is saturated.</summary>
    private const double ValueRounding = 1e-3;

    /// <summary>
    /// Below this, and falling at least this steeply, a term may be ln(1 − p) for a p that has rounded to nearly 1.
    /// </summary>
    private const double SaturatedValue = 30,
        SaturatedSlope = 0.5;

    private readonly LoopBody body;
    private readonly Node[] invariants,
        slopes,
        curvatures;

    public PredictorFunctions(GraphBuilder graph, Node[] latent, LinearSystem.Function[] functions)
    {
        Invariants others = new(graph, latent);
        body = others.Body([.. functions.Select(each => each.Predictor)], [.. functions.Select(each => each.Value)]);
        invariants = [.. body.Invariants.Select(number => others[number])];

        // Each function has a variable of its own, so the gradient of their sum holds each one's slope.
        slopes = ReverseMode.Gradient(body.Graph, Node.Sum(body.Outputs), functions.Length);
        curvatures = ReverseMode.Gradient(body.Graph, Node.Sum(slopes), functions.Length);
    }

    public Node[] Values(Node[] predictors) => At(predictors).Of(body.Outputs);

    public (Node[] Values, Node[] Slopes, Node[] Curvatures) Expansions(Node[] predictors)
    {
        GraphCopy copy = At(predictors);
        Node[] all = copy.Of([.. body.Outputs, .. slopes, .. curvatures]);
        return (all[..slopes.Length], all[slopes.Length..^slopes.Length], all[^slopes.Length..]);
    }

    /// <summary>
    /// How many of the functions have a slope that rises from some predictors to higher ones, or a jump between them,
    /// which leaves the chord's slope outside those at its ends.
    /// </summary>
    public Node CountConvex(Node[] lower, Node[] higher)
    {
        (Node[] before, Node[] slopesBefore, _) = Expansions(lower);
        (Node[] after, Node[] slopesAfter, _) = Expansions(higher);
        return Node.Sum(
            slopesBefore.Select(
                (from, i) =>
                {
                    Node to = slopesAfter[i],
                        isFinite = Node.Less(Node.Abs(before[i]) + Node.Abs(after[i]), double.MaxValue),
                        width = higher[i] - lower[i],
                        chord = (after[i] - before[i]) / width,
                        rounding = ValueRounding * (1 + Node.Abs(before[i]) + Node.Abs(after[i])) / width,
                        jumps = Node.Max(Rises(from, chord - rounding), Rises(chord + rounding, to)),
                        rises = Node.Max(Rises(from, to), jumps),
                        turns = Node.Less(from, -Rise) * Node.Less(Rise, to),
                        isSaturated = Node.Max(IsSaturated(before[i], from), IsSaturated(after[i], to));
                    return isFinite * rises * Node.Max(turns, 1 - isSaturated);
                }
            )
        );

        static Node Rises(Node from, Node to) => Node.Less(from + RelativeRise * Node.Abs(from) + Rise, to);

        static Node IsSaturated(Node value, Node slope) =>
            Node.Less(SaturatedValue, Node.Abs(value)) * Node.Less(SaturatedSlope, Node.Abs(slope));
    }

    private GraphCopy At(Node[] predictors) => GraphCopy.With(body.Graph, [.. predictors, .. invariants]);
}
