namespace Evidence.Estimators;

/// <summary>Independent chains at each power of a ladder, which grow together.</summary>
internal sealed record LadderRun(ChainRun[] Runs) : IGrowing<LadderRun>
{
    /// <summary>Enough chains at a power for R-hat, and no more than make a good batch.</summary>
    private const int FewestChains = 8,
        MostChains = 64;

    /// <summary>The most times as many chains at power 0, which also count the mass of positive likelihood.</summary>
    private const int MostExtra = 20;

    public long LeastCalls => Runs.Sum(run => run.LeastCalls);

    public long FirstCalls => Runs.Sum(run => run.FirstCalls);

    public long Stored => Runs.Sum(run => run.Stored);

    /// <summary>When calls are short there are fewer chains, so that each is still long enough to check.</summary>
    public static LadderRun Start(Job job, Pilot pilot, double[] powers, MoveKind moves)
    {
        RandomKey key = job.Key.Split("ladder");
        long callsPerChain = pilot.ChainsAt(key, 1, 1, moves).FirstCalls;
        int count = (int)Math.Clamp(job.Remaining / (2 * powers.Length * callsPerChain), FewestChains, MostChains);

        // Draws go by the standard deviation that each adds, and a fraction p adds √((1 − p)/p).
        double deviation = Math.Sqrt(Math.Exp(-pilot.Temperatures[0].LogNormaliser) - 1);
        int extra = (int)Math.Min(MostExtra, 1 + 3 * deviation);
        return new([
            .. powers.Select(
                (power, index) => pilot.ChainsAt(key.Split(index + 2), power, index == 0 ? extra * count : count, moves)
            ),
        ]);
    }

    public LadderRun Grow(RandomKey key, long calls)
    {
        long[] parts = Growth.Apportion(calls, Array.ConvertAll(Runs, run => (run.LeastCalls, run.FirstCalls)));
        return new([.. Runs.Select((run, index) => run.Grow(key.Split(index), parts[index]))]);
    }
}
