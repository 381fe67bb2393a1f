namespace Evidence.Diagnostics;

// What comparisons and predictive scores can find.
internal static partial class Findings
{
    public static FindingKind ModelFailed =>
        new(
            Topic.Comparison,
            "model-failed",
            Verdict.Failed,
            "A model has no number, and the rest are ranked without it."
        );

    public static FindingKind TooCloseToRank =>
        new(
            Topic.Comparison,
            "too-close-to-rank",
            Verdict.Reliable,
            "Two models are within two standard errors.",
            $"A smaller {OptionName.Tolerance} may separate them."
        );

    public static FindingKind DifferentData =>
        new(
            Topic.Comparison,
            "different-data",
            Verdict.Suspect,
            "The numbers of observations differ, or the values in a column of one name.",
            "A comparison needs the same data in every model. If they are only grouped differently, give one "
                + "likelihood as a total. If the columns are not the same quantity, name them differently."
        );

    public static FindingKind ConstantCancels =>
        new(Topic.Comparison, "up-to-a-constant", Verdict.Reliable, "An improper prior's constant cancels.");

    public static FindingKind Training =>
        new(
            Topic.Comparison,
            "training",
            Verdict.Reliable,
            "This gives the fraction or training sets, which you should report."
        );

    public static FindingKind OtherMean =>
        new(Topic.Comparison, "other-mean", Verdict.Reliable, "This gives the intrinsic factor by the other mean.");

    public static FindingKind TrainingImproper =>
        new(
            Topic.Comparison,
            "training-improper",
            Verdict.Failed,
            "A posterior is still improper. Use a larger fraction or training set."
        );

    public static FindingKind TrainingFailed =>
        new(Topic.Comparison, "training-failed", Verdict.Failed, "A run on part of the data failed.");

    public static FindingKind TrainingDoubtful =>
        new(
            Topic.Comparison,
            "training-doubtful",
            Verdict.Approximate,
            "A run on part of the data was not reliable. Try a larger fraction or training set."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static FindingKind FewTrainingSets =>
        new(
            Topic.Comparison,
            "few-training-sets",
            Verdict.Suspect,
            $"The mean rests on fewer than {Format.Number(Thresholds.FewestTrainingSets)} of the sampled "
                + "training sets, so its error may be too small.",
            $"Raise {OptionName.TrainingSets}."
        );

    public static FindingKind FitUnchecked =>
        new(
            Topic.Prediction,
            "fit-unchecked",
            Verdict.Approximate,
            "The draws come from a method with no error.",
            $"Use {OptionName.Auto}."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static FindingKind Refitted =>
        new(Topic.Prediction, "refitted", Verdict.Reliable, "Some influential observations were scored by refitting.");

    public static FindingKind HighParetoK =>
        new(
            Topic.Prediction,
            "high-pareto-k",
            Verdict.Suspect,
            $"An observation with Pareto k above {Format.Number(ParetoTail.Limit)} was not refitted.",
            "Fit the model again without each, or use one that is less swayed by single observations."
        );

    public static FindingKind BoundingObservation =>
        new(
            Topic.Prediction,
            "bounding-observation",
            Verdict.Suspect,
            "An observation that alone bounds a parameter was not refitted.",
            "Fit the model again without each."
        );

    public static FindingKind WaicUnsafe =>
        new(
            Topic.Prediction,
            "waic-unsafe",
            Verdict.Reliable,
            $"A term has a posterior variance above {Format.Number(Thresholds.WaicVariance)}.",
            "Prefer leave-one-out to WAIC."
        );

    public static FindingKind FewPredictiveDraws =>
        new(
            Topic.Prediction,
            "few-draws",
            Verdict.Suspect,
            $"The draws are worth fewer than {Format.Number(Thresholds.FewestPredictiveDraws)}.",
            "Use more."
        );

    public static FindingKind PriorMisfit =>
        new(
            Topic.Prediction,
            "prior-misfit",
            Verdict.Reliable,
            $"A statistic is in the outer {Format.Percent(Thresholds.ExtremeTail)} of its simulations from the "
                + "prior.",
            "The prior may be in conflict with the data."
        );

    public static FindingKind PosteriorMisfit =>
        new(
            Topic.Prediction,
            "posterior-misfit",
            Verdict.Reliable,
            $"A statistic is in the outer {Format.Percent(Thresholds.ExtremeTail)} of its simulations from the "
                + "posterior.",
            "The model misses this feature of the data."
        );
}
