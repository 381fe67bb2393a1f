using Evidence.Estimators;

namespace Evidence;

/// <summary>How to estimate an evidence. The defaults suit most models.</summary>
public sealed record EstimateOptions
{
    internal const int MostThreads = 4096;

    /// <summary>The method, with its own options.</summary>
    public Method Method { get; init; } = new Auto();

    /// <summary>The standard error of ln Z to reach.</summary>
    public double Tolerance { get; init; } = 0.02;

    /// <summary>The most likelihood calls to make; null for the method's own cap.</summary>
    public long? MaxEvaluations { get; init; }

    /// <summary>The same seed gives the same bits on any number of threads, on the same kind of processor.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How many threads call the likelihood; null for one per processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Read a NaN log-likelihood as zero likelihood, and count the cases, instead of stopping.</summary>
    public bool NaNAsZero { get; init; }

    /// <summary>
    /// A file in which likelihood values are saved every second. If it exists the run resumes from it, and gives the
    /// bits of an unbroken run. It may also be continued with a tighter tolerance or a higher limit.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>
    /// How long to run before giving the estimate so far, which is then not reliable. The last quarter is kept for
    /// measuring what has been found. Calls in progress are let finish.
    /// </summary>
    public TimeSpan? MaxTime { get; init; }

    internal void Validate()
    {
        if (Method is null)
            throw new EvidenceException("The method cannot be null.");
        if (MaxTime <= TimeSpan.Zero)
            throw new EvidenceException(
                $"The time limit must be positive, but is {Format.Number(MaxTime.Value.TotalSeconds)} s."
            );
        if (!(Tolerance > 0 && double.IsFinite(Tolerance)))
            throw new EvidenceException($"The tolerance must be a positive number, but is {Format.Number(Tolerance)}.");
        if (MaxEvaluations < 1)
            throw new EvidenceException($"The limit on evaluations must be at least 1, but is {MaxEvaluations}.");
        if (Threads is < 1 or > MostThreads)
            throw new EvidenceException($"The number of threads must be from 1 to {MostThreads}, but is {Threads}.");
    }
}
