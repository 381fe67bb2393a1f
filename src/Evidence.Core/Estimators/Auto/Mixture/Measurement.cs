using System.Runtime.CompilerServices;

namespace Evidence.Estimators;

/// <summary>
/// Randomised quasi-Monte Carlo importance sampling from a frozen proposal: independently scrambled Sobol sequences,
/// whose spread is the error. Only running sums and a bounded number of draws are kept, so memory does not grow with
/// precision.
/// </summary>
internal sealed record Measurement(RandomKey Key, AnnealedProposal Path, SobolSequence Sobol)
{
    /// <summary>With 31 degrees of freedom, two standard errors cover 94.6 %.</summary>
    public const int Replicates = 32;

    /// <summary>The Pareto fit takes 3√n weights, so this serves a quarter of a million draws in full.</summary>
    private const int LongestTail = 1500;

    /// <summary>The first length of each replicate, and the length of every batch when draws are annealed.</summary>
    private const int UsualFirstLength = 128,
        AnnealedLength = 32;

    /// <summary>The length of every batch when draws are screened, and each is dear.</summary>
    private const int ScreenedLength = 16;

    /// <summary>Whether the first batch is a quarter of the usual, for a slow likelihood.</summary>
    public bool IsReduced { get; init; }

    /// <summary>What picks the draws that get a call; null if they all do.</summary>
    public Screen? Screen { get; init; }

    private int FirstLength => IsReduced ? UsualFirstLength / 4 : UsualFirstLength;

    /// <summary>Draws so far in each replicate.</summary>
    public long Length { get; private init; }

    public long Count => Length * Replicates;

    public Reservoir? Kept { get; private init; }

    /// <summary>The log weights of the first batch.</summary>
    public double[] First { get; private init; } = [];

    /// <summary>The largest log weights, in rising order.</summary>
    public double[] Largest { get; private init; } = [];

    private double[] LogSums { get; init; } = Arrays.Filled(Replicates, double.NegativeInfinity);

    private double LogSquares { get; init; } = double.NegativeInfinity;

    /// <summary>
    /// The error is the replicates' spread with <see cref="TailError"/>, and is never less than the rounding of ln Z
    /// itself.
    /// </summary>
    public Estimate Estimate
    {
        get
        {
            Estimate sums = Aggregate.Mean(new Weights(LogSums));
            double? error = sums.StandardError is double spread
                ? double.Hypot(spread, TailError) + 4e-16 * Math.Abs(sums.LogValue)
                : null;
            return new(sums.LogValue - Math.Log(Length), error);
        }
    }

    public double ParetoK { get; private init; }

    /// <summary>
    /// Above k = ½ the variance is infinite, and the spread of replicates misses the part of Z that lies beyond the
    /// largest weight seen. One draw in n is expected there, with a mean of 1/(1 − k) times that weight.
    /// </summary>
    public double TailError =>
        ParetoK > Thresholds.InfiniteVarianceShape && EffectiveSize > 0
            ? LargestWeight / (1 - Math.Min(ParetoK, ParetoTail.Limit))
            : 0;

    /// <summary>(Σ w)² / Σ w².</summary>
    public double EffectiveSize => double.IsFinite(LogSquares) ? Math.Exp(2 * LogSpace.Sum(LogSums) - LogSquares) : 0;

    public double Efficiency => EffectiveSize / Count;

    /// <summary>The largest weight over the total.</summary>
    public double LargestWeight => Math.Exp(Largest[^1] - LogSpace.Sum(LogSums));

    /// <summary>
    /// The draws to add to each replicate next: a doubling, until batches reach the size that memory allows.
    /// </summary>
    public int NextLength()
    {
        if (Path.Moves.Length > 0)
            return AnnealedLength;
        if (Screen is not null)
            return ScreenedLength;

        // A batch has at most about half a million coordinates, and from 32 to 512 draws of each replicate.
        int most = 1 << Math.Clamp(14 - int.Log2(Sobol.Dimension), 5, 9);
        return (int)Math.Min(Math.Max(Length, FirstLength), most);
    }

    /// <summary>
    /// Whether the length is a power of two or a simple fraction on from one, where Sobol points are at their most
    /// even.
    /// </summary>
    public bool IsBalanced => Length % Math.Max(1, (1L << (int)long.Log2(Length)) / 4) == 0;

    /// <summary>The calls for this many draws of each replicate.</summary>
    public long CallsFor(long length) => length * Replicates * Path.CallsPerDraw;

    public Measurement Extend(int length)
    {
        IScheduler scheduler = Path.Target.Scheduler;
        (Points Points, double[] LogFactors)[] replicates = new (Points, double[])[Replicates];
        scheduler.Run(Replicates, replicate => replicates[replicate] = Drawn(Key.Split(replicate), length));
        Population start = Path.Target.Evaluate(Points.Concat([.. replicates.Select(replicate => replicate.Points)]));
        (Population draws, double[] logWeights) = Path.Forward(Key.Split("anneal").Split(Length), start);
        Simd.AddScaled(logWeights, 1, [.. replicates.SelectMany(replicate => replicate.LogFactors)]);

        double[] logSums = new double[Replicates];
        for (int i = 0; i < Replicates; i++)
            logSums[i] = LogSpace.Add(LogSums[i], LogSpace.Sum(logWeights.AsSpan(i * length, length)));
        double[] doubled = new double[logWeights.Length];
        Simd.AddScaled(doubled, 2, logWeights);
        double[] largest = MergeLargest(logWeights);
        int tail = ParetoTail.LengthFor(Count + logWeights.Length);
        return this with
        {
            Length = Length + length,
            LogSums = logSums,
            LogSquares = LogSpace.Add(LogSquares, LogSpace.Sum(doubled)),
            First = Length == 0 ? logWeights : First,
            Largest = largest,
            ParetoK = ParetoTail.OfLargest(largest.AsSpan(Math.Max(0, largest.Length - tail - 1))).Shape,
            Kept = Reservoir.Add(Kept, Key.Split("keep").Split(Length), draws, logWeights),
        };
    }

    /// <summary>The next draws of one replicate, and ln of the factors that screening puts on their weights.</summary>
    private (Points Points, double[] LogFactors) Drawn(RandomKey key, int length)
    {
        int each = Screen is null ? 1 : Screen.DrawsEach;
        double[] selectors = new double[length * each];
        Sobol.Fill(key, 0, Length * each, selectors);
        Points normals = Sobol.Normals(key, firstAxis: 1, Length * each, selectors.Length);
        Points points = Path.Sampler.Proposal.Transform(selectors, normals, SerialScheduler.Instance);
        return Screen?.Pick(key.Split("screen").Split(Length), points) ?? (points, new double[length]);
    }

    [MethodImpl(Simd.Hot)]
    private double[] MergeLargest(double[] logWeights)
    {
        double[] merged = [.. Largest, .. logWeights];
        int count = Largest.Length;
        foreach (double value in logWeights)
            if (Largest.Length < LongestTail || value > Largest[0])
                merged[count++] = value;
        return Arrays.Sorted(merged.AsSpan(0, count))[Math.Max(0, count - LongestTail)..];
    }
}
