namespace Evidence.Estimators;

/// <summary>How finely a run searched the prior for modes, and what it learned of the model's symmetries.</summary>
/// <param name="PriorDraws">The independent draws of the prior that it looked at.</param>
/// <param name="UnfoundMass">The estimated fraction of Z that as much searching again would add.</param>
/// <param name="Scans">The values whose whole prior was scanned finely, with the points on each.</param>
internal sealed record SearchSummary(long PriorDraws, double? UnfoundMass, (string Name, int Points)[] Scans)
{
    public Exchange? Symmetry { get; init; }

    /// <summary>The coordinates whose two ends are one point, by declaration or as the likelihood showed.</summary>
    public int[] AngleAxes { get; init; } = [];

    /// <summary>Whether what was searched is the stand-in prior of a joint density.</summary>
    public bool IsOfStandIn { get; init; }

    /// <summary>A region with this fraction of the prior is hit with probability 95 %, by the rule of three.</summary>
    public double Resolution => Math.Min(1, 3.0 / PriorDraws);

    public static SearchSummary Of(SearchRecord record, JointPrior prior) =>
        new(
            record.PriorDraws,
            null,
            [.. record.Scans.OrderBy(scan => scan.Axis).Select(scan => (prior.NameOfAxis(scan.Axis), scan.Points))]
        )
        {
            AngleAxes = [.. record.AngleAxes.Union(prior.PeriodicAxes())],
        };
}
