namespace Evidence.Estimators;

/// <summary>The tests that a measurement must pass to be called reliable.</summary>
internal static class AutoChecks
{
    /// <summary>A held-out draw is beyond the measurement if its log weight exceeds the largest by this.</summary>
    private const double BeyondLargest = 0.5;

    /// <summary>Uncovered mass of this many standard errors would hardly change the coverage.</summary>
    private const double HarmlessErrors = 0.3;

    /// <summary>The posterior's weight near the walls of the box above which more may lie beyond them.</summary>
    private const double MostNearWalls = 1e-4;

    /// <summary>While no weight is more than this many times the mean, a Pareto fit sees only their noise.</summary>
    private const double EvenWeight = 8;

    /// <summary>The bridge is checked many times in a run, on correlated draws, so chance gets five errors.</summary>
    private const double BridgeErrors = 5;

    /// <summary>
    /// Missed mass puts the bridge above the measurement. Chains that stay near the points that were fitted put it
    /// below, which is no fault of the measurement, so that side has more room.
    /// </summary>
    private const double BridgeRoomAbove = 0.05,
        BridgeRoomBelow = 0.5;

    /// <summary>
    /// By Markov's inequality tempering seldom overstates Z several times over, whatever its own error.
    /// </summary>
    private const double TemperingRoom = 1,
        TemperingErrors = 6;

    /// <summary>
    /// The checks that a better proposal could put right, given the log weights of held-out posterior draws.
    /// </summary>
    public static Finding[] OfProposal(Measurement measurement, Series heldOut)
    {
        if (measurement.Estimate is not { StandardError: double error })
            return [Findings.Uncovered(1)];
        Finding[] failures =
        [
            .. EffectiveSize(measurement),
            .. Tail(measurement),
            .. Coverage(measurement, heldOut, error),
            .. Walls(measurement.Path.Target, measurement.Kept!.Draws, measurement.Kept.Weights),
        ];
        return failures.Length > 0 ? failures : Bridge(measurement, heldOut, error);
    }

    /// <summary>If most tempering runs are far above the measurement, they saw mass that has since been lost.</summary>
    public static Finding[] OfTempering(Estimate measured, Estimate[] tempered)
    {
        Estimate[] higher = Array.FindAll(tempered, run =>
            run.LogValue > measured.LogValue + TemperingRoom + TemperingErrors * run.StandardError
        );
        return 2 * higher.Length > tempered.Length ? [Findings.ExplorationDisagrees(higher[0].LogValue)] : [];
    }

    public static bool IsOfUnevenWeights(Finding failure) => failure.Code is "heavy-tail" or "few-draws";

    public static Finding[] Walls(TruncatedTarget target, Population draws, Weights weights) =>
        target.Box.WeightNearWalls(draws.Points, weights.Shares()) > MostNearWalls ? [Findings.Spreading] : [];

    private static Finding[] EffectiveSize(Measurement measurement) =>
        measurement.EffectiveSize < Thresholds.FewestDrawsForTail ? [Findings.FewDraws(measurement.EffectiveSize)] : [];

    private static Finding[] Tail(Measurement measurement) =>
        measurement.LargestWeight * measurement.Count > EvenWeight
        && Checks.IsHeavyTail(measurement.ParetoK, measurement.LargestWeight, TailAllowance.InError)
            ? [Findings.HeavyTail(measurement.ParetoK)]
            : [];

    /// <summary>Posterior mass at weights above any that the measurement met is mass that it left out.</summary>
    private static Finding[] Coverage(Measurement measurement, Series heldOut, double error)
    {
        int beyond = heldOut.Values.ToArray().Count(logWeight => logWeight > measurement.Largest[^1] + BeyondLargest);
        double fraction = (double)beyond / heldOut.Count;
        return beyond > 1 && fraction > HarmlessErrors * error + measurement.LargestWeight
            ? [Findings.Uncovered(fraction)]
            : [];
    }

    private static Finding[] Bridge(Measurement measurement, Series heldOut, double error)
    {
        Estimate bridge = Aggregate.Bridge(heldOut, new Series(measurement.First)).Estimate;
        if (bridge.StandardError is not double bridgeError)
            return [];
        double gap = bridge.LogValue - measurement.Estimate.LogValue;
        double allowed =
            BridgeErrors * double.Hypot(error, bridgeError) + (gap > 0 ? BridgeRoomAbove : BridgeRoomBelow);
        return Math.Abs(gap) > allowed ? [Findings.BridgeDisagrees(bridge.LogValue)] : [];
    }
}
