namespace Evidence.Diagnostics;

// What the readers say of another tool's files.
internal static partial class Findings
{
    public static FindingKind FilesRead =>
        new(Topic.Files, "files-read", Verdict.Reliable, "This says what was read. Check it.");

    public static FindingKind FilesPassedOver =>
        new(Topic.Files, "files-passed-over", Verdict.Reliable, "Some files are not the run's draws.");

    public static FindingKind ColumnsByPlace =>
        new(Topic.Files, "columns-by-place", Verdict.Reliable, "Unnamed columns were matched by position.");

    public static FindingKind LineCutShort =>
        new(Topic.Files, "line-cut-short", Verdict.Reliable, "An incomplete last line was left out.");

    public static FindingKind StoppedEarly =>
        new(Topic.Files, "stopped-early", Verdict.Reliable, "The sampler did not write all its draws.");

    public static FindingKind RepeatedChain =>
        new(Topic.Files, "repeated-chain", Verdict.Reliable, "A duplicate chain was left out. Give each its own seed.");

    public static FindingKind Divergences =>
        new(
            Topic.Files,
            "divergences",
            Verdict.Reliable,
            $"Transitions diverged, which is suspect above {Format.Percent(Thresholds.Divergent)}."
        )
        {
            Gravest = Verdict.Suspect,
        };

    public static FindingKind NotPosteriorDraws =>
        new(
            Topic.Files,
            "not-posterior-draws",
            Verdict.Suspect,
            "The draws are Laplace, variational or tempered ones.",
            $"Sample the posterior, or use {OptionName.Run}."
        );

    public static FindingKind SavedRunUnreliable =>
        new(
            Topic.Files,
            "saved-run-unreliable",
            Verdict.Suspect,
            "The run that saved these draws was not reliable, so they may miss part of the posterior."
        );

    public static FindingKind StillRunning =>
        new(Topic.Files, "unfinished-run", Verdict.Suspect, "The sampler has not finished.", "Resume it.");

    public static FindingKind ColumnsGuessed =>
        new(
            Topic.Files,
            "columns-guessed",
            Verdict.Reliable,
            "Columns' roles were guessed from their names. Check them."
        );

    private static FindingKind CooledKind =>
        new(Topic.Files, "tempered-draws", Verdict.Reliable, "Tempered chains were reweighted to the posterior.");

    public static Finding Cooled(double temperature) =>
        CooledKind.Saying(
            $"The chains were run at temperature {Format.Number(temperature, "G4")}, and were reweighted to the "
                + "posterior."
        );

    private static FindingKind FlatPriorAddedKind =>
        new(Topic.Files, "prior-added", Verdict.Reliable, "MontePython's prior was added from log.param.");

    public static Finding FlatPriorAdded(double logPrior) =>
        FlatPriorAddedKind.Saying(
            "The stored density is the likelihood alone, so the flat prior of log.param, with ln density "
                + $"{Format.Number(logPrior, "F3")}, was added."
        );

    public static FindingKind NoPrior =>
        new(
            Topic.Files,
            "no-prior",
            Verdict.Suspect,
            "The stored density is the likelihood alone, and no log.param bounds every parameter, so this is "
                + "the integral of the likelihood, with no prior.",
            $"Subtract ln of the prior's volume, or give {OptionName.Model}."
        );

    private static FindingKind PriorRestoredKind =>
        new(Topic.Files, "prior-restored", Verdict.Reliable, "PolyChord's ln Z was converted to the whole prior.");

    public static Finding PriorRestored(double logFraction) =>
        PriorRestoredKind.Saying(
            $"The likelihood is zero on {Format.Percent(1 - Math.Exp(logFraction))} of the prior, which "
                + $"PolyChord leaves out. So {Format.Number(-logFraction, "F3")} was subtracted from its ln Z, which "
                + "is now over the whole prior."
        );

    public static FindingKind ConstantEfficiency =>
        new(
            Topic.Files,
            "constant-efficiency",
            Verdict.Suspect,
            "MultiNest ran in constant-efficiency mode, which shrinks its ellipsoids inside the contours, "
                + "so ln Z may be far too high.",
            $"Run it again without that mode, or give {OptionName.Model}."
        );

    private static FindingKind LikelihoodRatioKind =>
        new(
            Topic.Files,
            "likelihood-ratio",
            Verdict.Failed,
            "The likelihoods are ratios to one that the file lacks, so they give a Bayes factor and no ln Z.",
            $"Run bilby with use_ratio=False, or give {OptionName.Model}."
        );

    public static Finding LikelihoodRatio(double? logFactor) =>
        LikelihoodRatioKind.Saying(
            "The likelihoods are ratios to that of noise, whose evidence is NaN. "
                + "They give no ln Z, only a ln Bayes factor against noise"
                + (logFactor is double value ? $", which bilby puts at {Format.Number(value, "F3")}." : ".")
        );

    private static FindingKind PlateauKind =>
        new(
            Topic.Files,
            "plateau",
            Verdict.Reliable,
            "Many points share one likelihood, so ln Z may be below the sampler's own."
        );

    public static Finding Plateau(int count, double logLikelihood) =>
        PlateauKind.Saying(
            $"{Format.Count(count)} points share ln ℓ = {Format.Number(logLikelihood)}. "
                + "They were given their fraction of the prior, "
                + "so ln Z may be below the sampler's own."
        );

    public static FindingKind HighLogZero =>
        new(
            Topic.Files,
            "high-log-zero",
            Verdict.Suspect,
            "The run left out the part of the prior with the lowest likelihoods.",
            $"Give the whole run, lower the sampler's logzero, or give {OptionName.Model}."
        );

    private static FindingKind AmbiguousBirthsKind =>
        new(
            Topic.Files,
            "ambiguous-births",
            Verdict.Suspect,
            "Replacements for points of zero likelihood cannot be told from prior draws.",
            $"Give {OptionName.Model}."
        );

    public static Finding AmbiguousBirths(int count) =>
        AmbiguousBirthsKind.Saying(
            $"{Format.Count(count)} points have zero likelihood, and the files do not tell their replacements "
                + "from draws of the whole prior, so ln Z may be too high."
        );
}
