using Evidence.Estimators;
using Evidence.Stages;

namespace Evidence;

/// <summary>The evidence of one model, and how far to trust it.</summary>
public sealed partial record EvidenceResult
{
    internal EvidenceResult(string model, string method, Estimate? estimate, IReadOnlyList<Finding> findings)
    {
        Model = model;
        Method = method;
        Estimate = estimate;
        Findings = findings;
    }

    /// <summary>The model's name.</summary>
    public string Model { get; internal init; }

    /// <summary>The method's name.</summary>
    public string Method { get; }

    /// <summary>ln Z, the natural logarithm of the evidence; null when the verdict is failed.</summary>
    public double? LogEvidence => Verdict == Verdict.Failed ? null : Estimate?.LogValue;

    /// <summary>The standard error of ln Z; null where the method has none.</summary>
    public double? StandardError => Verdict == Verdict.Failed ? null : Estimate?.StandardError;

    /// <summary>The worst verdict of the findings. Without a finite number it is failed, and without a finite error it is not reliable.</summary>
    public Verdict Verdict => (Verdict)Math.Max((int)Finding.Worst(Findings), (int)(Estimate switch
    {
        not { LogValue: > double.NegativeInfinity and < double.PositiveInfinity } => Verdict.Failed,
        { StandardError: null } => Verdict.Approximate,
        { StandardError: >= 0 and < double.PositiveInfinity } => Verdict.Reliable,
        _ => Verdict.Suspect,
    }));

    /// <summary>What the checks noticed.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; }

    /// <summary>Every likelihood call, tuning and checks included.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>The seed that repeats this result.</summary>
    public long Seed { get; internal init; }

    /// <summary>The largest ln ℓ seen: the best fit. Null if it is not known.</summary>
    public double? BestLogLikelihood { get; internal init; }

    /// <summary>The parameters with improper priors. If there are any, ln Z is defined only up to a constant.</summary>
    public IReadOnlyList<string> ImproperParameters { get; internal init; } = [];

    /// <summary>Weighted posterior draws and their summary, where the method has them.</summary>
    public Posterior? Posterior { get; internal init; }

    internal Estimate? Estimate { get; init; }

    /// <summary>The estimate as the run went on.</summary>
    internal IReadOnlyList<TracePoint> Trace { get; init; } = [];

    internal IReadOnlyList<Curve> Curves { get; init; } = [];
}

/// <summary>The estimate after some number of likelihood calls.</summary>
internal sealed record TracePoint(long Evaluations, Estimate Estimate);
