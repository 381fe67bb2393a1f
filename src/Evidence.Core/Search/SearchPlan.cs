namespace Evidence.Search;

/// <summary>Where a search for modes starts, and how hard it looks.</summary>
/// <param name="Climbs">The climbs from each kind of start.</param>
/// <param name="PriorDraws">The fresh draws of the prior among which outliers are sought.</param>
/// <param name="Tolerance">That of the run, which says how much mass matters.</param>
internal sealed record SearchPlan(int Climbs, int PriorDraws, double Tolerance)
{
    /// <summary>A looser tolerance than this excuses no more, since the error often comes out far below it.</summary>
    public const double LoosestTolerance = 0.02;

    /// <summary>Points that are worth a climb as they are.</summary>
    public Population? Starts { get; init; }

    /// <summary>More widely spread draws among which outliers are sought.</summary>
    public Population[] HotDraws { get; init; } = [];

    public long MostCalls { get; init; } = long.MaxValue;

    /// <summary>The multiplier of the points that a scan may take.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>The multiplier of the calls that look for a peak inside the posterior.</summary>
    public double Sampling { get; init; } = 1;

    /// <summary>
    /// Whether many modes may wait for the next search. A fit often shows them to be one ridge, and climbs are dear.
    /// </summary>
    public bool DefersWaves { get; init; }

    /// <summary>The key of the draws of the prior, where they continue those of earlier searches.</summary>
    public RandomKey? Scramble { get; init; }

    /// <summary>What earlier searches looked at, which need not be looked at again.</summary>
    public SearchRecord Earlier { get; init; } = new();

    /// <summary>The fraction of Z that a result may not lack: a quarter of the tolerance.</summary>
    public static double Material(double tolerance) => Math.Min(tolerance, LoosestTolerance) / 4;

    /// <summary>The fraction below which a region may be dropped. Its mass is rough, so there is room.</summary>
    public static double Slight(double tolerance) => Material(tolerance) / 4;
}
