namespace Evidence.Diagnostics;

// What the default method can find wrong.
internal static partial class Findings
{
    public static FindingKind NotMeasured =>
        new(
            Topic.Auto,
            "not-measured",
            Verdict.Suspect,
            "The run ended while still exploring, so this is the exploration's own rough estimate.",
            $"Raise {OptionName.MaxEvaluations} or {OptionName.MaxTime}."
        );

    public static FindingKind NotChecked =>
        new(
            Topic.Auto,
            "not-checked",
            Verdict.Suspect,
            "The run ended before this estimate had been checked against posterior draws.",
            $"Raise {OptionName.MaxEvaluations} or {OptionName.MaxTime}."
        );

    public static FindingKind SearchCutShort =>
        new(
            Topic.Auto,
            "search-cut-short",
            Verdict.Suspect,
            "The search for other modes could not be finished, so mass may be missing.",
            $"Raise {OptionName.MaxEvaluations} or {OptionName.MaxTime}."
        );

    private static FindingKind StillFindingKind =>
        new(
            Topic.Auto,
            "still-finding-modes",
            Verdict.Suspect,
            "The last round of the search still found new mass.",
            $"Raise {OptionName.Effort}, or narrow the priors."
        );

    public static Finding StillFinding(int rounds) =>
        StillFindingKind.Saying(
            $"New mass was still turning up late in {rounds} rounds of searching, so there is probably more."
        );

    public static FindingKind ClueNotFollowed =>
        new(
            Topic.Auto,
            "clue-not-followed",
            Verdict.Suspect,
            "The search ended while its climbs were still finding modes, so there are probably more.",
            $"Raise {OptionName.Effort}, or narrow the priors."
        );

    private static FindingKind ScanUnresolvedKind =>
        new(
            Topic.Auto,
            "scan-unresolved",
            Verdict.Suspect,
            "A parameter has more peaks than its scan could resolve.",
            $"Raise {OptionName.Effort}, or narrow that prior. If the likelihood is noisy, compute it more exactly."
        );

    public static Finding ScanUnresolved(string parameter, int points) =>
        ScanUnresolvedKind.Saying(
            $"The likelihood has more peaks along \"{parameter}\" than {Format.Count(points)} points could resolve, "
                + "so one may be missing."
        );

    private static FindingKind LowEffortKind =>
        new(
            Topic.Auto,
            "low-effort",
            Verdict.Reliable,
            "The search for modes was reduced.",
            $"Raise {OptionName.Effort} to 1 unless you know the posterior to have one mode."
        );

    public static Finding LowEffort(double effort, bool isReduced) =>
        LowEffortKind.Saying(
            $"The search for modes had {Format.Percent(effort)} of its usual draws and climbs"
                + (isReduced ? ", it was not repeated, and the checks had fewer draws" : "")
                + ", so a second mode or a thin tail is more easily missed."
        );

    public static FindingKind Spreading =>
        new(
            Topic.Auto,
            "still-spreading",
            Verdict.Suspect,
            "The posterior runs on into the prior's far tail beyond all that was explored, so Z may be too low "
                + "or infinite.",
            "Check that Z is finite, and that the prior covers what the data say."
        );

    private static FindingKind FewDrawsKind =>
        new(
            Topic.Auto,
            "few-draws",
            Verdict.Suspect,
            $"There are under {Format.Number(Thresholds.FewestDrawsForTail)} effective draws.",
            $"Raise {OptionName.MaxEvaluations}."
        );

    public static Finding FewDraws(double size) =>
        FewDrawsKind.Saying(
            $"The measurement rests on {Format.Number(size, "F0")} effective draws, too few to trust its error."
        );

    private static FindingKind HeavyTailKind =>
        new(
            Topic.Auto,
            "heavy-tail",
            Verdict.Suspect,
            $"The weights' Pareto k stayed above {Format.Number(ParetoTail.Limit)}.",
            $"Raise {OptionName.Effort}, or reparameterise."
        );

    public static Finding HeavyTail(double shape) =>
        HeavyTailKind.Saying(
            $"A few draws carry much of the weight (Pareto k = {Format.Number(shape, "F2")}, above "
                + $"{Format.Number(ParetoTail.Limit)}), so ln Z and its error may both be too small."
        );

    private static FindingKind UncoveredKind =>
        new(
            Topic.Auto,
            "uncovered-mass",
            Verdict.Suspect,
            "The proposal misses part of the posterior.",
            $"Raise {OptionName.Effort}, or reparameterise thin curved ridges."
        );

    public static Finding Uncovered(double fraction) =>
        UncoveredKind.Saying(
            $"About {Format.Percent(Math.Min(fraction, 1))} of the posterior lies where the measurement hardly "
                + "looked, so ln Z may be too low."
        );

    private static FindingKind BridgeDisagreesKind =>
        new(
            Topic.Auto,
            "bridge-disagrees",
            Verdict.Suspect,
            "Bridge sampling gives another ln Z.",
            $"Raise {OptionName.Effort}."
        );

    public static Finding BridgeDisagrees(double other) =>
        BridgeDisagreesKind.Saying(
            $"Bridge sampling on separate draws gives ln Z = {Format.Number(other, "F3")}, which is too far off "
                + "for chance."
        );

    private static FindingKind ExplorationDisagreesKind =>
        new(
            Topic.Auto,
            "exploration-disagrees",
            Verdict.Suspect,
            "Tempering found much more mass than was measured.",
            $"Raise {OptionName.Effort}."
        );

    public static Finding ExplorationDisagrees(double other) =>
        ExplorationDisagreesKind.Saying(
            $"Exploring gave ln Z = {Format.Number(other, "F2")}, far above what was measured, so mass may have "
                + "been lost."
        );
}
