namespace Evidence.Estimators;

/// <summary>What a method found. With no estimate, the findings must say why.</summary>
internal sealed record Outcome(Estimate? Estimate, IReadOnlyList<Finding> Findings)
{
    /// <summary>Draws that stand for the posterior, if the method has any.</summary>
    public Population? Draws { get; init; }

    /// <summary>The weights of those draws; null when they are equal.</summary>
    public Weights? Weights { get; init; }

    /// <summary>Where values were integrated out, the model of the others and the same draws of those.</summary>
    public (Model Model, Population Draws)? OuterDraws { get; init; }

    /// <summary>The best fit to report, where the best that was seen would mislead; else null.</summary>
    public double? BestLogLikelihood { get; init; }

    /// <summary>How the prior was searched for modes, if it was.</summary>
    public SearchSummary? Search { get; init; }

    public IReadOnlyList<Curve> Curves { get; init; } = [];

    /// <summary>Whether the method has an error of unknown size, which more draws would not show.</summary>
    public bool IsApproximate => Findings.Any(finding => finding.Verdict == Verdict.Approximate);

    /// <summary>Whether there is an estimate of Z, and it is neither zero nor infinite.</summary>
    public bool IsFinite => Estimate is { } estimate && double.IsFinite(estimate.LogValue);

    /// <summary>The estimate, without its error if a check of that has failed or is still to come.</summary>
    public Estimate? Vouched => IsInDoubt && Estimate is { } estimate ? new(estimate.LogValue, null) : Estimate;

    /// <summary>Being short of the tolerance is no reason to doubt an error.</summary>
    private bool IsInDoubt =>
        Findings.Any(finding =>
            finding.Verdict >= Verdict.Suspect && !Evidence.Diagnostics.Findings.Unfinished.Matches(finding)
        );

    /// <summary>
    /// The outcome of a run that a limit or a signal ended, which had no chance to mend what was in doubt.
    /// </summary>
    public Outcome CutShort() =>
        IsInDoubt && Estimate is { LogValue: > double.NegativeInfinity }
            ? With(Evidence.Diagnostics.Findings.ErrorUnknown) with
            {
                Estimate = Vouched,
            }
            : this;

    public Outcome With(params IEnumerable<Finding> more) => this with { Findings = [.. Findings, .. more] };
}
