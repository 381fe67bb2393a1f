namespace Evidence.Differentiation;

/// <summary>
/// A compiled function from points to points, with its vector–Jacobian product. It is immutable, and a point gives the
/// same bits in any batch.
/// </summary>
internal sealed class Tape
{
    private readonly LaneProgram forward,
        backward;

    public Tape(GraphBuilder graph, Node[] outputs)
    {
        forward = LaneCompiler.Compile(graph, outputs);
        Node[] seeds = new Node[outputs.Length];
        for (int i = 0; i < seeds.Length; i++)
            seeds[i] = graph.Add(new(Operation.Seed, First: i));
        backward = LaneCompiler.Compile(graph, ReverseMode.Pullback(graph, outputs, seeds), seeds.Length);
    }

    /// <summary>The outputs at each point.</summary>
    public Points Evaluate(Points inputs, IScheduler scheduler) => forward.Run(inputs, null, scheduler);

    /// <summary>Σ adjoint × ∂output/∂input at each point. It computes whichever outputs it needs itself.</summary>
    public Points Pullback(Points inputs, Points outputAdjoints, IScheduler scheduler) =>
        backward.Run(inputs, outputAdjoints, scheduler);
}
