namespace Evidence.Diagnostics;

// What the checks of another tool's nested runs and ladders of powers say.
internal static partial class Findings
{
    public static FindingKind NoLivePoints =>
        new(
            Topic.SuppliedDraws,
            "unfinished-run",
            Verdict.Suspect,
            "The last live points are missing, and could hold part of the evidence, so ln Z is too small.",
            "Keep the live file beside the dead file."
        );

    private static FindingKind NotConvergedRunKind =>
        new(
            Topic.SuppliedDraws,
            "unfinished-run",
            Verdict.Suspect,
            "A nested run had not converged.",
            "Resume the run."
        );

    public static Finding NotConvergedRun(double liveFraction, double effectiveSize) =>
        NotConvergedRunKind.Saying(
            $"The run had not converged: its last live points hold {Format.Percent(liveFraction, "F0")} of the "
                + $"evidence, and all its points are worth {Format.Number(effectiveSize, "F1")} equal draws. ln Z may "
                + "be far too small."
        );

    private static FindingKind UnevenInsertionKind =>
        new(
            Topic.SuppliedDraws,
            "uneven-insertion",
            Verdict.Suspect,
            "New live points rank unevenly among the old.",
            "Run again with more repeats or a lower efficiency."
        );

    public static Finding UnevenInsertion(double score) =>
        UnevenInsertionKind.Saying(
            $"New points rank too {(score > 0 ? "high" : "low")} among the live ones, by "
                + $"{Format.Number(Math.Abs(score), "F1")} standard errors, so they were not fair draws of the prior."
        );

    private static FindingKind MissingPointsKind =>
        new(
            Topic.SuppliedDraws,
            "missing-points",
            Verdict.Suspect,
            "Dead points are missing.",
            "Give the sampler's whole file, with no rows dropped."
        );

    public static Finding MissingPoints(int count) =>
        MissingPointsKind.Saying(
            $"At least {Format.Count(count)} dead points are missing: others were drawn above their "
                + "likelihoods. The prior volumes are then wrong."
        );

    public static FindingKind OnlyMeans =>
        new(
            Topic.SuppliedDraws,
            "only-means",
            Verdict.Approximate,
            "There is one log-likelihood for each power, which was taken as its mean and integrated by the "
                + "trapezoid rule.",
            "Give the draws to get an error."
        );

    public static FindingKind ShortStones =>
        new(
            Topic.SuppliedDraws,
            "few-draws",
            Verdict.Suspect,
            $"The powers have under {Format.Number(Thresholds.FewestDrawsAtPower)} effective draws each, too "
                + "few to tell the error.",
            "Sample longer at each power."
        );

    public static FindingKind StonesDrift =>
        new(
            Topic.SuppliedDraws,
            "chains-disagree",
            Verdict.Suspect,
            "The log-likelihood drifts within the powers, or their runs disagree.",
            $"Give {OptionName.BurnIn}, or sample longer."
        );

    public static FindingKind NotALadder =>
        new(
            Topic.SuppliedDraws,
            "not-a-ladder",
            Verdict.Suspect,
            "These cannot be log-likelihoods at these powers: their mean must rise with the power, from its "
                + "value under the prior.",
            "Give ln ℓ itself, not −ln ℓ or power × ln ℓ, and powers with 0 for the prior and 1 for the posterior."
        );

    private static FindingKind ShortLadderKind =>
        new(
            Topic.SuppliedDraws,
            "coarse-ladder",
            Verdict.Suspect,
            "The ladder stops too far short of power 0.",
            "Add lower powers."
        );

    public static Finding ShortLadder(double lowest) =>
        ShortLadderKind.Saying(
            $"The lowest power, {Format.Number(lowest, "G3")}, is too far from 0 for its draws to stand for the "
                + "prior."
        );

    private static FindingKind WeakStepKind =>
        new(
            Topic.SuppliedDraws,
            "coarse-ladder",
            Verdict.Reliable,
            "A step rests on few draws.",
            "Use more powers, or more draws at each."
        )
        {
            Gravest = Verdict.Suspect,
        };

    public static Finding WeakStep(double power, bool isHarmless) =>
        WeakStepKind.Saying(
            $"A few draws carry the step up from power {Format.Number(power, "G3")}.",
            isHarmless ? Verdict.Reliable : Verdict.Suspect
        );

    private static FindingKind CrossCheckKind =>
        new(
            Topic.SuppliedDraws,
            "cross-check",
            Verdict.Reliable,
            "This gives the stepping-stone and path-sampling estimates."
        );

    private static FindingKind EstimatorsDisagreeKind =>
        new(
            Topic.SuppliedDraws,
            "estimators-disagree",
            Verdict.Suspect,
            "Stepping stones and path sampling differ.",
            "Use more powers."
        );

    public static Finding TwoEstimates(Estimate stones, Estimate path, bool isApart)
    {
        string both =
            $"Stepping stones give {Format.Number(stones.LogValue, "F3")}, and path sampling gives "
            + $"{Format.Number(path.LogValue, "F3")}.";
        return isApart
            ? EstimatorsDisagreeKind.Saying($"{both} They disagree by more than the error allows.")
            : CrossCheckKind.Saying(both);
    }

    private static FindingKind DominantPointKind =>
        new(
            Topic.SuppliedDraws,
            "dominant-point",
            Verdict.Suspect,
            $"One point holds over {Format.Percent(Thresholds.DominantPoint)} of Z.",
            "Check that it is a real point of the run, and that the likelihood is right there."
        );

    public static Finding DominantPoint(string place, double fraction, double logLikelihood) =>
        DominantPointKind.Saying(
            $"One point, {place}, holds {Format.Percent(fraction, "F0")} of the evidence, with ln ℓ = "
                + $"{Format.Number(logLikelihood)}."
        );

    public static FindingKind OwnInsertionTest =>
        new(
            Topic.SuppliedDraws,
            "uneven-insertion",
            Verdict.Suspect,
            "UltraNest's own test of the insertion ranks failed, so new points were not fair draws of the prior.",
            "Run again with more steps or more live points."
        );

    public static FindingKind OneRun =>
        new(
            Topic.SuppliedDraws,
            "one-run",
            Verdict.Approximate,
            "The file has one run's ratios and no draws, so the error is unknown.",
            "Use at least two runs."
        );

    private static FindingKind RunsDisagreeKind =>
        new(
            Topic.SuppliedDraws,
            "runs-disagree",
            Verdict.Suspect,
            "MrBayes's runs differ too much.",
            "Use more steps, more generations, and a seed for each run."
        );

    public static Finding RunsDisagree(double range, double spread) =>
        RunsDisagreeKind.Saying(
            $"The runs differ by {Format.Number(range, "G3")} in ln Z, and their stones put the standard "
                + $"deviation of one at {Format.Number(spread, "G2")}. Their mean is then biased, and its error "
                + "cannot be trusted."
        );
}
