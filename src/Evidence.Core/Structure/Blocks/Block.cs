namespace Evidence.Structure;

/// <summary>
/// The programs of one latent value. Their first input is its standardised variable, and their second the power of its
/// prior.
/// </summary>
internal sealed class Block
{
    public const int VariableCount = 2;

    /// <param name="body">Its outputs are the log-likelihood, the log prior density and the value.</param>
    /// <param name="members">The numbers of the latent values that have just these.</param>
    public Block(LoopBody body, int[] members)
    {
        (Invariants, Members) = (body.Invariants, members);
        Node tempered = body.Outputs[0] + Node.MultiplyOrZero(body.Variables[1], body.Outputs[1]),
            slope = ReverseMode.Gradient(body.Graph, tempered, 1)[0],
            curvature = ReverseMode.Gradient(body.Graph, slope, 1)[0];
        Expansion = LaneCompiler.Compile(body.Graph, [tempered, slope, curvature], keepsInputs: true);
        LogDensity = LaneCompiler.Compile(body.Graph, [body.Outputs[0] + body.Outputs[1]], keepsInputs: true);
        Value = LaneCompiler.Compile(body.Graph, [body.Outputs[2]], keepsInputs: true);
    }

    public int[] Invariants { get; }

    public int[] Members { get; }

    /// <summary>The log density and its first two derivatives.</summary>
    public LaneProgram Expansion { get; }

    public LaneProgram LogDensity { get; }

    public LaneProgram Value { get; }

    public int SlotCount => Math.Max(Expansion.SlotCount, Math.Max(LogDensity.SlotCount, Value.SlotCount));
}
