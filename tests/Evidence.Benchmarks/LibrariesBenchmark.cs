namespace Evidence.Benchmarks;

/// <summary>Our radix sort against the library that could replace it, once both are fully compiled.</summary>
internal sealed class LibrariesBenchmark : IBenchmark
{
    private const int Rounds = 15;
    private const double SecondsPerTiming = 0.04;

    public string Name => "libraries";

    public string Usage => "the radix sort against Array.Sort";

    public int Run(string[] arguments)
    {
        Console.WriteLine("| Kernel | Values | Ours, ns | Library, ns | Library over ours |\n|---|--:|--:|--:|--:|");
        foreach (var count in new[] { 32, 1024, 16_384, 1 << 20 })
        {
            // A processor learns the branches of one small array, so each sort gets another.
            var pool = new RandomKey(3).Normals(count + (1 << 18));
            var start = 0;
            ReadOnlySpan<double> Next() => pool.AsSpan(start = (start + count + 1) % (1 << 18), count);
            Compare("order", count, () => Arrays.Order(Next()), () => LibraryOrder(Next()));
        }
        return 0;
    }

    /// <summary>It leaves ties in any order, which ours may not, so this flatters the library.</summary>
    private static void LibraryOrder(ReadOnlySpan<double> values) =>
        Array.Sort(values.ToArray(), Enumerable.Range(0, values.Length).ToArray());

    /// <summary>Medians of CPU time for one value, over rounds that take the two in turn.</summary>
    private static void Compare(string name, int count, Action ours, Action library)
    {
        double Time(Action action)
        {
            var (before, calls, batch) = (Environment.CpuUsage.TotalTime, 0L, 1 + 100_000 / count);
            while ((Environment.CpuUsage.TotalTime - before).TotalSeconds < SecondsPerTiming)
                for (var i = 0; i < batch; i++, calls++)
                    action();
            return (Environment.CpuUsage.TotalTime - before).TotalNanoseconds / calls / count;
        }
        var rounds = Enumerable.Range(0, 2 * Rounds).Select(_ => (Ours: Time(ours), Library: Time(library))).ToArray();
        // The first half is the warm-up.
        double Median(Func<(double Ours, double Library), double> value) =>
            rounds[Rounds..].Select(value).Order().ElementAt(Rounds / 2);
        Console.WriteLine(
            $"| {name} | {count:N0} | {Median(round => round.Ours):F2} | {Median(round => round.Library):F2} | "
                + $"{Median(round => round.Library / round.Ours):F2} |"
        );
    }
}
