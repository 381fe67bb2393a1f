using Evidence.Estimators;

namespace Evidence;

[TypeFormatterSource]
public sealed partial record EvidenceResult
{
    /// <summary>What was asked for; null for a result that was read from a file.</summary>
    internal RunRequest? Request { get; init; }
}

[TypeFormatterSource]
public sealed partial class Posterior;

/// <summary>The options that, with the model and the seed, fix a result.</summary>
internal sealed record RunRequest(Method Method, double Tolerance, long? MaxEvaluations, bool NaNAsZero);
