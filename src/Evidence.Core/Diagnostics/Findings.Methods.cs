namespace Evidence.Diagnostics;

// What the review's estimators can find wrong.
internal static partial class Findings
{
    private static FindingKind ApproximationKind =>
        new(
            Topic.NamedMethods,
            "approximation",
            Verdict.Approximate,
            "The error is unknown.",
            $"Use {OptionName.Auto} for an error bar."
        );

    public static Finding Approximation(string reason) =>
        ApproximationKind.Saying($"{reason}, so its error is unknown.");

    public static FindingKind HarmonicMean =>
        new(
            Topic.NamedMethods,
            "harmonic-mean",
            Verdict.Suspect,
            "The harmonic mean usually has infinite variance and is far too high, whatever its error says.",
            $"Use {OptionName.Auto} or {OptionName.Bridge}."
        );

    public static FindingKind NoSmoothPeak =>
        new(
            Topic.NamedMethods,
            "no-smooth-peak",
            Verdict.Failed,
            "No smooth peak was found: the highest point lies on an edge, a cusp or a ridge.",
            $"Use {OptionName.Auto}."
        );

    private static FindingKind FewDrawsCarryKind =>
        new(
            Topic.NamedMethods,
            "few-draws",
            Verdict.Suspect,
            "Too few effective draws carry the estimate.",
            $"Raise {OptionName.MaxEvaluations}, or use {OptionName.Auto}."
        );

    public static Finding FewDrawsCarry(double size, int count) =>
        FewDrawsCarryKind.Saying(
            $"The estimate rests on about {Format.Number(Math.Max(size, 1), "F0")} of {Format.Count(count)} "
                + "draws, so it and its error cannot be trusted."
        );

    private static FindingKind HeavyWeightsKind =>
        new(
            Topic.NamedMethods,
            "heavy-tail",
            Verdict.Suspect,
            $"The weights' Pareto k is above {Format.Number(Thresholds.InfiniteVarianceShape)}.",
            $"Use {OptionName.Auto}."
        );

    public static Finding HeavyWeights(double shape) =>
        HeavyWeightsKind.Saying(
            $"A few draws carry much of the weight (Pareto k = {Format.Number(shape, "F2")}), so ln Z may be "
                + "further off than its error says."
        );

    private static FindingKind MassBeyondDrawsKind =>
        new(
            Topic.NamedMethods,
            "missed-mass",
            Verdict.Suspect,
            $"The draws miss over {Format.Percent(Thresholds.NegligibleMass)} of the mass.",
            $"Use {OptionName.Auto}."
        );

    public static Finding MassBeyondDraws(double fraction, string whole, string direction) =>
        MassBeyondDrawsKind.Saying(
            $"About {Format.Percent(fraction)} of the {whole} lies where no draw went, so ln Z is likely too "
                + $"{direction}."
        );

    public static FindingKind NormaliserMissed =>
        new(
            Topic.NamedMethods,
            "missed-mass",
            Verdict.Suspect,
            "The draws miss part of the density that normalises the weights, so ln Z is likely too high.",
            "Use a wider proposal."
        );

    private static FindingKind NotMixedKind =>
        new(
            Topic.NamedMethods,
            "chains-disagree",
            Verdict.Suspect,
            $"R-hat is above {Format.Number(Thresholds.RHat)}.",
            $"Raise {OptionName.MaxEvaluations}, or use {OptionName.Auto}."
        );

    public static Finding NotMixed(double rHat) =>
        NotMixedKind.Saying(
            $"The Markov chains have not mixed (R-hat = {Format.Number(rHat, "F2")}, above "
                + $"{Format.Number(Thresholds.RHat)})."
        );

    public static FindingKind PoorOverlap =>
        new(
            Topic.NamedMethods,
            "poor-overlap",
            Verdict.Suspect,
            "The two densities barely overlap, so the error, which is above "
                + $"{Format.Number(Thresholds.OverlapError)}, cannot be trusted.",
            $"Use more draws, or {OptionName.Auto}."
        );

    private static FindingKind NotConvergedKind =>
        new(
            Topic.NamedMethods,
            "not-converged",
            Verdict.Suspect,
            "An iteration did not settle.",
            $"Use {OptionName.Auto}."
        );

    public static Finding NotConverged(int iterations) =>
        NotConvergedKind.Saying($"The iteration had not settled after {Format.Count(iterations)} rounds.");

    public static FindingKind CoarseLadder =>
        new(
            Topic.NamedMethods,
            "coarse-ladder",
            Verdict.Suspect,
            "A few draws carry a step, or the quadrature is biased.",
            "Use more rungs, closer together near power 0, or more draws at each."
        );

    private static FindingKind PilotDisagreesKind =>
        new(
            Topic.NamedMethods,
            "pilot-disagrees",
            Verdict.Suspect,
            "The pilot's estimate is too far away.",
            $"Use {OptionName.Auto}."
        );

    public static Finding PilotDisagrees(double other) =>
        PilotDisagreesKind.Saying(
            $"The pilot run's own rough estimate, {Format.Number(other, "F2")}, is too far from this one for "
                + "both to be right."
        );

    private static FindingKind HiddenPeakKind =>
        new(
            Topic.NamedMethods,
            "hidden-peak",
            Verdict.Suspect,
            "There is a peak that the draws do not cover.",
            $"Use {OptionName.Auto}."
        );

    public static Finding HiddenPeak(Point peak) =>
        HiddenPeakKind.Saying($"A climb found a peak that the draws do not cover, at {peak}, so ln Z may be too low.");

    public static FindingKind ShallowRun =>
        new(
            Topic.NamedMethods,
            "shallow-run",
            Verdict.Suspect,
            "No run reached the highest likelihood known, so ln Z may be too low.",
            $"Raise {OptionName.MaxEvaluations}, or use {OptionName.Auto}."
        );

    public static FindingKind SlowChains =>
        new(
            Topic.NamedMethods,
            "slow-chains",
            Verdict.Suspect,
            "At some likelihood levels new points stayed close to those they started from, so the error may be "
                + "too small.",
            $"Use {OptionName.Auto}."
        );

    private static FindingKind UnevenRanksKind =>
        new(
            Topic.NamedMethods,
            "insertion-ranks",
            Verdict.Suspect,
            "New live points rank unevenly among the old.",
            $"Use {OptionName.Auto}."
        );

    public static Finding UnevenRanks(double score) =>
        UnevenRanksKind.Saying(
            $"New live points do not rank evenly among the old (z = {Format.Number(score, "F1")}), so they are "
                + "not fair draws and ln Z is biased."
        );

    public static FindingKind Unfinished =>
        new(Topic.NamedMethods, "unfinished", Verdict.Suspect, "The run ended before its last checks.");

    public static FindingKind MemoryLimit =>
        new(
            Topic.NamedMethods,
            "memory-limit",
            Verdict.Reliable,
            "The method stopped at the most draws that it keeps in memory."
        );
}
