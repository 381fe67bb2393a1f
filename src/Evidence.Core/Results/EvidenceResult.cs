using Evidence.Estimators;

namespace Evidence;

/// <summary>The evidence of one model, and how far to trust it.</summary>
[TypeFormatterSource]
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

    /// <summary>
    /// The worst verdict of the findings. Without a finite number it is failed, and without a finite error it is not
    /// reliable.
    /// </summary>
    public Verdict Verdict => Diagnose.Of(Estimate, Findings);

    /// <summary>What the checks noticed.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; }

    /// <summary>Every likelihood call, tuning and checks included.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>
    /// The gradients taken. Those of a model's own gradient function are also counted in <see cref="Evaluations"/>.
    /// </summary>
    public long Gradients => CountedGradients ?? 0;

    /// <summary>The seed that repeats this result.</summary>
    public long Seed { get; internal init; }

    /// <summary>The largest ln ℓ seen: the best fit. Null if it is not known.</summary>
    public double? BestLogLikelihood { get; internal init; }

    /// <summary>
    /// ln Z − ln ℓmax: what the model pays for the prior mass that it spends on poor fits. The best fit is the best
    /// seen. Null under an improper prior, where it has no meaning.
    /// </summary>
    public double? LogOccamFactor => ImproperParameters.Count == 0 ? LogEvidence - BestLogLikelihood : null;

    /// <summary>The number of observations, where the likelihood has a term for each.</summary>
    public int? Observations { get; internal init; }

    /// <summary>The parameters with improper priors. If there are any, ln Z is defined only up to a constant.</summary>
    public IReadOnlyList<string> ImproperParameters { get; internal init; } = [];

    /// <summary>
    /// The parameters that were integrated or summed out, and not sampled. They are in the posterior all the same.
    /// </summary>
    public IReadOnlyList<string> Integrated => ListedIntegrated ?? [];

    /// <summary>Weighted posterior draws and their summary, where the method has them.</summary>
    public Posterior? Posterior { get; internal init; }

    /// <summary>
    /// The separate modes of the posterior, largest first. It is empty unless the default method searched for them,
    /// and beyond 150 parameters that are sampled.
    /// </summary>
    public IReadOnlyList<PosteriorMode> Modes =>
        this is { Search: { } search, Posterior: { } posterior, LogEvidence: double logEvidence }
            ? posterior.ModesOf(logEvidence, search)
            : [];

    /// <summary>How the prior was searched for modes; null if it was not.</summary>
    internal SearchSummary? Search { get; init; }

    internal Estimate? Estimate { get; init; }

    /// <summary>Null for a result read from a file that does not say.</summary>
    internal long? CountedGradients { get; init; } = 0;

    /// <inheritdoc cref="CountedGradients"/>
    internal IReadOnlyList<string>? ListedIntegrated { get; init; } = [];

    /// <summary>Whether its model has a constraint, as far as its draws tell.</summary>
    internal bool IsConstrained => Posterior?.Source?.Model.Parts.Constraint is not null;

    /// <summary>What was asked for; null for a result that was read from a file.</summary>
    internal RunRequest? Request { get; init; }

    /// <summary>Each parameter's prior in words, by which a comparison tells whether two models share one.</summary>
    internal IReadOnlyDictionary<string, string> Priors { get; init; } = new Dictionary<string, string>();

    /// <summary>What its model was described as, if anything. A saved result keeps the parts that are words.</summary>
    internal ModelDescription? Description { get; init; }

    /// <summary>The change in ln Z at each width of its description's scales, if it was run again for those.</summary>
    internal IReadOnlyDictionary<string, Estimate?[]> ScaleShifts { get; init; } =
        new Dictionary<string, Estimate?[]>();

    /// <summary>The draws of what its description asks to show; null if that is everything.</summary>
    internal Posterior? Shown => Description?.Shown is [_, ..] names ? Posterior?.Excerpt(names) : null;

    /// <summary>The columns that the model read, by which a comparison tells whether its data agree.</summary>
    internal IReadOnlyList<DataColumn> Data { get; init; } = [];

    /// <summary>The lowest ln ℓ seen in a run that began from the prior.</summary>
    internal double? WorstLogLikelihood { get; init; }

    /// <summary>The estimate as the run went on.</summary>
    internal IReadOnlyList<TracePoint> Trace { get; init; } = [];

    internal IReadOnlyList<Curve> Curves { get; init; } = [];

    /// <summary>The model's name and its ln Z.</summary>
    internal string Headline =>
        LogEvidence is double value
            ? $"{Model}: ln Z = "
                + Format.WithError(value, StandardError)
                + (ImproperParameters.Count > 0 ? " (up to a constant)" : "")
            : $"{Model}: no estimate of ln Z";

    /// <summary>A line with the name, ln Z and the verdict, then one for each finding.</summary>
    public override string ToString() => $"{Headline}, {Verdict.Word()}{Finding.Lines(Findings)}";
}

/// <summary>The estimate after some number of likelihood calls.</summary>
internal sealed record TracePoint(long Evaluations, Estimate Estimate);

/// <summary>The options that, with the model and the seed, fix a result.</summary>
internal sealed record RunRequest(Method Method, double Tolerance, long? MaxEvaluations, bool NaNAsZero);
