namespace Evidence.Estimators;

/// <summary>
/// The rule for every tool's files. A result is reliable only where they show all that it rests on, approximate where
/// it rests on an assumption, and suspect where the sampler's own estimates contradict it.
/// </summary>
internal static class SuppliedVerdict
{
    /// <summary>Two estimates from one run share most of their noise, so the larger error bounds their gap.</summary>
    private const double ErrorsApart = 3;

    /// <summary>An estimate printed with no error is allowed that of a short nested run.</summary>
    private const double UnstatedError = 0.3;

    /// <summary>An estimate that calls the model takes the density and the prior's mass from it.</summary>
    public static Finding[] Check(SuppliedRun run, Estimate? ours, bool callsModel)
    {
        Finding[] caveats = callsModel ? [] : [.. run.Caveats, .. Assumptions(run)];
        return ours is { } estimate && IsContradicted(run, estimate, callsModel)
            ? [.. caveats, Findings.SamplerDisagrees(run.Printed, callsModel)]
            : caveats;
    }

    private static Finding[] Assumptions(SuppliedRun run) =>
        run switch
        {
            NestedRun { PriorKept: null } => [Findings.PriorRenormalised],
            PowerRun { IsLikelihoodPositive: false, Powers: [> 0, ..] } => [Findings.NoPriorDraws],
            StoneRatios => [Findings.UnseenBurnIn],
            PosteriorRun { Approximation: null, Density: { } density } => Assumptions(density),
            _ => [],
        };

    private static Finding[] Assumptions(StoredDensity density)
    {
        Finding[] jacobians =
            density.HasJacobian ? [Findings.HiddenJacobians(density.Name)]
            : density.Jacobian == Jacobian.Unknown ? [Findings.UnknownJacobians(density.Name)]
            : [];
        return density.KeepsConstants ? jacobians : [.. jacobians, Findings.ConstantsUnknown(density.Name)];
    }

    /// <summary>Where the sampler's estimates differ among themselves, one that calls the model decides.</summary>
    private static bool IsContradicted(SuppliedRun run, Estimate ours, bool callsModel)
    {
        int agreeing = run.Printed.Count(printed => Agree(ours, printed, run.PrintedExcess));
        return callsModel
            ? agreeing == 0 && run.Printed.Count > 0
            : agreeing < run.Printed.Count || run.Printed.Any(printed => !Agree(run.Printed[0], printed, 0));
    }

    private static bool Agree(Estimate first, Estimate second, double excess)
    {
        double limit = ErrorsApart * Math.Max(Error(first), Error(second)),
            gap = second.LogValue - first.LogValue;
        return gap >= -limit && gap <= limit + excess;

        static double Error(Estimate estimate) =>
            estimate.StandardError is > 0 and double error ? error : UnstatedError;
    }
}
