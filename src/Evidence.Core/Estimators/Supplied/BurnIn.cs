namespace Evidence.Estimators;

/// <summary>Leaves out the start of chains that began far from the posterior.</summary>
internal static class BurnIn
{
    /// <summary>A shorter chain has no range to judge its start by.</summary>
    private const int ShortestChain = 20;

    /// <summary>Enough draws of the second half to give its median and range.</summary>
    private const int LateDraws = 1000;

    /// <summary>A sound start may pass that range by this fraction of it.</summary>
    private const double Margin = 0.25;

    /// <summary>
    /// The rows to drop from a chain: a fraction of them if the amount is below 1, and otherwise that many.
    /// </summary>
    public static int Rows(double amount, int length) =>
        (int)Math.Min(amount < 1 ? Math.Round(amount * length) : amount, length);

    public static SuppliedDraws Given(SuppliedDraws draws, double amount) =>
        Without(draws, (_, length) => Rows(amount, length));

    /// <summary>
    /// A chain has burn-in if, before its density first crosses the median of its second half, it goes well outside
    /// that half's range. Twice the time to the crossing is dropped, but never more than half.
    /// </summary>
    public static SuppliedDraws Detected(SuppliedDraws draws) =>
        Without(draws, (start, length) =>
            length < ShortestChain ? 0 : Detected(draws.LogDensities.AsSpan(start, length))
        );

    private static int Detected(ReadOnlySpan<double> chain)
    {
        int half = chain.Length / 2;
        double[] late = new double[Math.Min(half, LateDraws)];
        for (int i = 0; i < late.Length; i++)
            late[i] = chain[chain.Length - 1 - (int)((long)i * half / late.Length)];
        Array.Sort(late);
        double median = late[late.Length / 2];
        double margin = Margin * (late[^1] - late[0]);
        bool startsBelow = chain[0] < median;
        bool isOutside = false;
        int crossing = 0;
        for (; crossing < half && (chain[crossing] < median) == startsBelow; crossing++)
            isOutside |= chain[crossing] < late[0] - margin || chain[crossing] > late[^1] + margin;
        return isOutside ? Math.Min(2 * crossing, half) : 0;
    }

    private static SuppliedDraws Without(SuppliedDraws draws, Func<int, int, int> dropped)
    {
        List<int> kept = [];
        foreach ((int start, int length) in draws.ChainRanges())
            kept.AddRange(Enumerable.Range(start, length).Skip(dropped(start, length)));
        return kept.Count == draws.Count ? draws : draws.Pick([.. kept]);
    }
}
