namespace Evidence.Stages;

/// <summary>An estimate that is found by iteration.</summary>
/// <param name="Estimate">The last iterate.</param>
/// <param name="Iterations">How many were made.</param>
/// <param name="IsConverged">Whether the last one changed the estimate by no more than rounding.</param>
public readonly record struct FixedPoint(Estimate Estimate, int Iterations, bool IsConverged);
