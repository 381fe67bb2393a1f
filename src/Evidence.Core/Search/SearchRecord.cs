namespace Evidence.Search;

/// <summary>The finest scan of one axis.</summary>
/// <param name="Axis">The normal coordinate.</param>
/// <param name="Points">The points along its prior.</param>
/// <param name="IsResolved">Whether they were close enough to show every peak of the likelihood along it.</param>
internal sealed record ScannedAxis(int Axis, int Points, bool IsResolved);

/// <summary>What the searches of a run have looked at, which each hands to the next.</summary>
internal sealed record SearchRecord
{
    /// <summary>The independent draws of the prior that were looked at.</summary>
    public long PriorDraws { get; init; }

    /// <summary>ln ℓ at the best place whose clues have been followed; null before any were.</summary>
    public double? FollowedLogLikelihood { get; init; }

    /// <summary>The axes that were scanned finely, because the likelihood is flat or has many peaks on them.</summary>
    public ScannedAxis[] Scans { get; init; } = [];

    /// <summary>Whether some axis has many peaks, so that many modes are no surprise.</summary>
    public bool HasRuggedAxis { get; init; }

    /// <summary>The lost modes that were found, where the waves that they call for were deferred.</summary>
    public int Deferred { get; init; }

    /// <summary>Whether a search ran out of waves while it was still finding modes that matter.</summary>
    public bool WasStillFinding { get; init; }

    /// <summary>
    /// The fraction of the mass that only the latest round found. That round is as large as all before it, so this
    /// estimates what as much searching again would find, as the species seen once do for Good (1953).
    /// </summary>
    public double LatestMass { get; init; }

    /// <summary>The uniform coordinates at whose ends the likelihood was seen to join up.</summary>
    public int[] AngleAxes { get; init; } = [];

    public SearchRecord WithPriorDraws(long more) => this with { PriorDraws = PriorDraws + more };

    public SearchRecord With(ScannedAxis scan) =>
        Array.Exists(Scans, other => other.Axis == scan.Axis && other.Points >= scan.Points)
            ? this
            : this with
            {
                Scans = [.. Scans.Where(other => other.Axis != scan.Axis), scan],
            };
}

/// <summary>Some of the peaks of a rugged axis, which may be far more than a fit has draws to tell apart.</summary>
/// <param name="Mass">A rough value for the fraction of Z that they hold.</param>
/// <param name="Proposal">A density that covers them.</param>
internal sealed record ScannedPeaks(double Mass, Density Proposal);

/// <summary>What a search for modes gives.</summary>
/// <param name="Modes">The modes that the proposal lacks, each with its mass over that known and found.</param>
/// <param name="Record">What has now been looked at.</param>
/// <param name="ForeseenMass">
/// The fraction of all the mass that is no sign of more: what scans of whole axes found, and the top of the hill that
/// the known draws were on.
/// </param>
/// <param name="OtherMass">The fraction in the other modes. Both are by Laplace's approximation.</param>
internal sealed record SearchResult(List<Mode> Modes, SearchRecord Record, double ForeseenMass, double OtherMass)
{
    /// <summary>The lesser peaks of rugged axes, which were not climbed.</summary>
    public ScannedPeaks[] Unclimbed { get; init; } = [];
}
