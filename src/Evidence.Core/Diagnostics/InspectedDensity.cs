namespace Evidence.Diagnostics;

/// <summary>A joint density whose source has been read.</summary>
/// <param name="Findings">What was found there, which goes into every result.</param>
internal sealed record InspectedDensity(IReadOnlyList<Finding> Findings) : JointDensity;
