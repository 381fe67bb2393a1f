namespace Evidence.Structure;

/// <summary>
/// The programs of one latent value. Their first input is its standardised variable, or the count itself, and their
/// second the power of its prior.
/// </summary>
internal sealed class Block
{
    public const int VariableCount = 2;

    /// <param name="body">
    /// Its outputs are the log-likelihood and the log prior density; then the value, or a count's mean and sd.
    /// </param>
    /// <param name="members">The numbers of the latent values that have just these.</param>
    public Block(LoopBody body, int[] members)
    {
        (Invariants, Members) = (body.Invariants, members);
        (Node likelihood, Node prior, Node[] rest) = (body.Outputs[0], body.Outputs[1], body.Outputs[2..]);
        LogDensity = Compiled([likelihood + prior, prior]);
        Value = Compiled(rest);
        if (rest.Length > 1)
            return;
        Node tempered = likelihood + Node.MultiplyOrZero(body.Variables[1], prior),
            slope = ReverseMode.Gradient(body.Graph, tempered, 1)[0];
        Expansion = Compiled([tempered, slope, ReverseMode.Gradient(body.Graph, slope, 1)[0]]);

        LaneProgram Compiled(Node[] outputs) => LaneCompiler.Compile(body.Graph, outputs, keepsInputs: true);
    }

    public int[] Invariants { get; }

    public int[] Members { get; }

    /// <summary>The log density and its first two derivatives; null for a count.</summary>
    public LaneProgram? Expansion { get; }

    /// <summary>With the likelihood, and without.</summary>
    public LaneProgram LogDensity { get; }

    public LaneProgram Value { get; }

    public int SlotCount => Math.Max(Expansion?.SlotCount ?? 0, Math.Max(LogDensity.SlotCount, Value.SlotCount));
}

/// <summary>A way to integrate blocks, at one pack of points.</summary>
internal interface IBlockRule
{
    /// <summary>ln of a block's integral at each point, in scratch that the next block takes over.</summary>
    ReadOnlySpan<double> LogIntegrals(Block next);

    /// <summary>A draw from the last block at each point, and ln of an unbiased estimate of its integral.</summary>
    void Draw(RandomKey key, Span<double> values, Span<double> logSums);
}
