namespace Evidence.Sampling;

/// <summary>Markov chains and independent draws that grow together.</summary>
internal sealed record PairedRun(ChainRun Markov, DirectRun Direct) : IGrowing<PairedRun>
{
    public long LeastCalls => Markov.LeastCalls + Direct.LeastCalls;

    public long FirstCalls => Markov.FirstCalls + Direct.FirstCalls;

    public long Stored => Markov.Stored + Direct.Stored;

    public PairedRun Grow(RandomKey key, long calls)
    {
        long[] parts = Growth.Apportion(
            calls,
            [(Markov.LeastCalls, Markov.FirstCalls), (Direct.LeastCalls, Direct.FirstCalls)]
        );
        return new(Markov.Grow(key.Split(0), parts[0]), Direct.Grow(key.Split(1), parts[1]));
    }
}
