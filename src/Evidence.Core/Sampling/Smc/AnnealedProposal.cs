namespace Evidence.Sampling;

/// <summary>
/// A proposal and a fixed geometric path from it to the posterior, which can be annealed along in either direction.
/// With no intermediate powers it is plain importance sampling.
/// </summary>
/// <param name="Sampler">The proposal.</param>
/// <param name="Moves">The powers strictly between 0 and 1, rising, each with the kernel that moves once there.</param>
internal sealed record AnnealedProposal(ImportanceSampler Sampler, (double Power, IMarkovKernel Kernel)[] Moves)
{
    public TruncatedTarget Target => Sampler.Target;

    /// <summary>The likelihood calls and gradients for one draw, from start to finish.</summary>
    public long CallsPerDraw { get; } = 1 + Moves.Sum(move => (long)move.Kernel.CallsPerSweep);

    /// <summary>Powers between 0 and 1 whose gaps grow by a constant factor, e^curvature in all.</summary>
    public static double[] Powers(int count, double curvature) =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(step => LogSpace.ExpMinusOne(curvature * step / (count + 1)) / LogSpace.ExpMinusOne(curvature)),
        ];

    /// <summary>From the proposal's draws to weighted draws of the posterior.</summary>
    public WeightedDraws Forward(RandomKey key, Population draws) =>
        Moves.Length == 0 ? Sampler.Weigh(draws) : Anneal(key, draws, Moves, from: 0, to: 1);

    /// <summary>The forward weights of the paths that lead back from posterior draws to the proposal.</summary>
    public double[] Backward(RandomKey key, Population draws)
    {
        if (Moves.Length == 0)
            return Sampler.Weigh(draws).LogWeights;
        double[] logWeights = Anneal(key, draws, [.. Enumerable.Reverse(Moves)], from: 1, to: 0).LogWeights;
        return Array.ConvertAll(logWeights, logWeight => -logWeight);
    }

    private WeightedDraws Anneal(
        RandomKey key,
        Population draws,
        (double Power, IMarkovKernel Kernel)[] moves,
        double from,
        double to
    )
    {
        GeometricPath path = new(Sampler.Proposal);
        IEnumerable<AnnealingStep> steps = moves
            .Select(move => new AnnealingStep(Target, path.At(move.Power), move.Kernel, Sweeps: 1))
            .Append(new(Target, path.At(to), moves[^1].Kernel, Sweeps: 0));
        Particles start = new(new ChainStates(Target, path.At(from), draws, path.Reference));
        Particles end = Annealing.Run(key, start, steps).Last();
        return new(end.States.Draws, end.LogWeights);
    }
}
