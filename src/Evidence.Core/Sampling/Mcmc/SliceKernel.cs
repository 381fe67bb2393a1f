namespace Evidence.Sampling;

/// <summary>
/// Slice sampling by shrinkage (Neal, 2003) of an interval placed at random along a random direction. A chain that
/// finds no point within the tries stays put, which keeps the move reversible.
/// </summary>
internal sealed record SliceKernel(NormalMixture Shapes) : IMarkovKernel
{
    /// <summary>Each try halves the interval on average, so these reach a slice a hundredth as wide.</summary>
    private const int Tries = 8;

    /// <summary>The interval's length in standard deviations: about twice that of a normal's typical slice.</summary>
    private const double Width = 7;

    /// <summary>
    /// A move renews one direction of many, and falls short of that where the interval clips the slice.
    /// </summary>
    private const double DecorrelationOfDirection = 0.6;

    public ProposalFit Fit => ProposalFit.Of(Shapes);

    public int CallsPerSweep => Tries;

    public double Decorrelation => DecorrelationOfDirection / Shapes.Dimension;

    public IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        new SliceKernel(MixtureFit.Normals(sample, target.Scheduler));

    public Transition Sweep(RandomKey key, ChainStates chains)
    {
        chains = chains.Against(null);
        Points origins = chains.Draws.Points;
        Points directions = Lines.Directions(key.Split("direction"), Shapes, chains.Count);
        double[] levels = Metropolis.LogUniforms(key.Split("level"), chains.Count);
        Simd.AddScaled(levels, 1, chains.LogDensities);
        double length = Width / Math.Sqrt(Shapes.Dimension);
        double[] highs = Array.ConvertAll(key.Split("place").Uniforms(chains.Count), uniform => length * uniform);
        double[] lows = Array.ConvertAll(highs, high => high - length);

        int[] open = [.. Enumerable.Range(0, chains.Count)];
        for (int attempt = 0; attempt < Tries && open.Length > 0; attempt++)
        {
            double[] places = key.Split(attempt).Uniforms(chains.Count);
            for (int i = 0; i < places.Length; i++)
                places[i] = lows[i] + places[i] * (highs[i] - lows[i]);

            // Every chain keeps its place in the batch, since a distribution may differ from chain to chain.
            Population tried = chains.Target.Evaluate(Lines.Along(origins, directions, places).Pick(open));
            ChainStates proposed = new(chains.Target, chains.Distribution, chains.Draws.Replacing(open, tried));
            int[] accepted = Array.FindAll(open, i => proposed.LogDensities[i] > levels[i]);
            chains = chains.Replacing(accepted, proposed.Pick(accepted));

            open = [.. open.Except(accepted)];
            foreach (int i in open)
                (places[i] < 0 ? lows : highs)[i] = places[i];
        }
        return new(chains, this);
    }
}
