using Evidence.Reports;

namespace Evidence;

/// <summary>Results as HTML and SVG: what <c>--report</c> writes and what a notebook shows. None of it calls a likelihood.</summary>
public static class Report
{
    /// <summary>A whole page that needs no other file, script or network.</summary>
    public static string ToHtml(this EvidenceResult result) => ResultHtml.Whole(result, null);

    /// <summary>What a notebook shows: an element with its styles, to put inside a page of your own.</summary>
    public static string ToHtmlFragment(this EvidenceResult result) => Page.Fragment(ResultHtml.Brief(result));

    /// <summary>The plots of the report, in its order. A plot that the result has no data for is left out.</summary>
    public static IReadOnlyList<Plot> Plots(this EvidenceResult result) =>
        [.. RunPlots.Of(result), .. result is { Verdict: not Verdict.Failed, Posterior: { } posterior } ? PosteriorHtml.Plots(posterior) : []];
}
