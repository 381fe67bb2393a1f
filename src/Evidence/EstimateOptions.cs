using Evidence.Estimators;
using Evidence.Stages;

namespace Evidence;

/// <summary>How to estimate an evidence. The defaults suit most models.</summary>
public sealed record EstimateOptions
{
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

    internal void Validate()
    {
        if (!(Tolerance > 0 && double.IsFinite(Tolerance))) throw new EvidenceException($"The tolerance must be a positive number, but is {Format.Number(Tolerance)}.");
        if (MaxEvaluations < 1) throw new EvidenceException($"The limit on evaluations must be at least 1, but is {MaxEvaluations}.");
        if (Threads is < 1 or > 4096) throw new EvidenceException($"The number of threads must be from 1 to 4096, but is {Threads}.");
    }
}
