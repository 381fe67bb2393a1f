namespace Evidence.Diagnostics;

// What any run may raise, whatever its method.
internal static partial class Findings
{
    private static FindingKind NoPositiveLikelihoodKind =>
        new(
            Topic.AnyRun,
            "no-positive-likelihood",
            Verdict.Failed,
            "The likelihood was always zero.",
            "Check the likelihood, or narrow the prior to where it is positive."
        );

    /// <summary>With what was found at some of them. A datum that is always impossible needs no other prior.</summary>
    public static Finding NoPositiveLikelihood(long tried, ZeroCause? cause = null)
    {
        FindingKind kind = cause is { IsCertain: true }
            ? NoPositiveLikelihoodKind.Advising("Check how the data are coded, and the order of the arguments.")
            : NoPositiveLikelihoodKind;
        return kind.Saying(
            $"The likelihood was zero at all {Format.Count(tried)} points tried. {cause?.Sentence}".TrimEnd()
        );
    }

    public static FindingKind NoEstimate =>
        new(Topic.AnyRun, "no-estimate", Verdict.Failed, "The run ended before there was an estimate.");

    private static FindingKind ToleranceNotMetKind =>
        new(
            Topic.AnyRun,
            "tolerance-not-met",
            Verdict.Reliable,
            "The error is above the tolerance.",
            $"Raise {OptionName.MaxEvaluations} to go on."
        );

    /// <summary>A run that gave up with calls to spare has another finding, with the remedy that applies.</summary>
    public static Finding ToleranceNotMet(double error, double tolerance, bool needsCalls) =>
        (needsCalls ? ToleranceNotMetKind : ToleranceNotMetKind.Advising("")).Saying(AboveTolerance(error, tolerance));

    public static bool IsToleranceNotMet(Finding finding) => ToleranceNotMetKind.Matches(finding);

    private static FindingKind CutShortKind =>
        new(
            Topic.AnyRun,
            "cut-short",
            Verdict.Suspect,
            "The limit on calls was reached.",
            $"Raise {OptionName.MaxEvaluations}."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static Finding CutShort(long limit) =>
        CutShortKind.Saying(
            $"The limit of {Format.Count(limit)} likelihood calls came before the method had finished."
        );

    public static FindingKind Interrupted =>
        new(
            Topic.AnyRun,
            "interrupted",
            Verdict.Suspect,
            "The run was interrupted before the method had finished.",
            $"With {OptionName.Checkpoint}, a run can be resumed."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static FindingKind OutOfTime =>
        new(
            Topic.AnyRun,
            "out-of-time",
            Verdict.Suspect,
            "The time limit came before the method had finished.",
            $"With {OptionName.Checkpoint}, a run can be resumed."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static FindingKind ErrorUnknown =>
        new(
            Topic.AnyRun,
            "error-unknown",
            Verdict.Suspect,
            "No error is given, since the run ended before one could be trusted. ln Z may be far off."
        );

    /// <summary>A stop that came during work which has no estimate until it ends, and no checkpoint.</summary>
    public static Finding WithoutResult(Finding stop) =>
        new(
            stop.Code,
            Interrupted.Matches(stop) ? "The work was interrupted before there was a result."
                : OutOfTime.Matches(stop)
                    ? $"The time limit came before there was a result. Raise {OptionName.MaxTime}."
                : stop.Message,
            Verdict.Failed
        );

    public static FindingKind CheckpointNotSaved =>
        new(
            Topic.AnyRun,
            "checkpoint-not-saved",
            Verdict.Reliable,
            "The latest values could not be written, as when a disk is full."
        );

    private static FindingKind NaNAsZeroKind =>
        new(Topic.AnyRun, "nan-as-zero", Verdict.Reliable, "NaN was read as zero likelihood.");

    public static Finding NaNAsZero(long calls) =>
        NaNAsZeroKind.Saying(
            $"The log-likelihood was NaN in {Format.Count(calls)} calls, which were read as zero likelihood."
        );

    private static FindingKind RareFailureKind =>
        new(
            Topic.AnyRun,
            "rare-failure",
            Verdict.Reliable,
            "The likelihood threw or gave NaN on a negligible part of the prior, and counted as zero there."
        );

    public static Finding RareFailure(long calls, PriorPlace? nearest) =>
        RareFailureKind.Saying(
            $"The likelihood threw or gave NaN in {Format.Count(calls)} of its calls. That part of the prior is "
                + "negligible, and counts as zero likelihood."
                + (
                    nearest is null
                        ? ""
                        : $" The least remote of them had {nearest.Name} = {Format.Number(nearest.Value)}, as far out "
                            + $"as {Format.Fixed(nearest.Distance, 1)} sd of a normal."
                )
        );

    private static FindingKind SinglePrecisionKind =>
        new(
            Topic.AnyRun,
            "single-precision",
            Verdict.Suspect,
            "The log-likelihood comes in 32-bit numbers, and is too large for them.",
            "Compute it in 64 bits, which JAX and PyTorch do only when told to."
        );

    public static Finding SinglePrecision(double best) =>
        SinglePrecisionKind.Saying(
            $"Every log-likelihood was a 32-bit number, and near the best fit, {Format.Number(best)}, those are "
                + $"{Format.Number(MathF.BitIncrement((float)Math.Abs(best)) - Math.Abs(best), "G2")} apart."
        );

    private static FindingKind StandInKind =>
        new(Topic.AnyRun, "stand-in", Verdict.Reliable, "Values of −1e100 or below were read as zero likelihood.");

    public static Finding StandIn(long calls) =>
        StandInKind.Saying(
            $"The log-likelihood was -1e100 or below in {Format.Count(calls)} calls, which were read as zero "
                + "likelihood."
        );

    private static FindingKind UnrepeatableKind =>
        new(
            Topic.AnyRun,
            "unrepeatable-likelihood",
            Verdict.Suspect,
            "The same point gave two values, which ends the run unless they differ only by rounding.",
            $"Remove any randomness or shared buffer, or try {OptionName.OneThread}."
        )
        {
            Gravest = Verdict.Failed,
        };

    /// <summary>Two values at one point, from calls with no other in progress.</summary>
    public static Finding RandomLikelihood(double first, double second, Point point) =>
        UnrepeatableKind
            .Advising(
                "Give it the same random numbers at every call, and check that ln Z holds under others; "
                    + "or remove whatever it remembers between calls, such as a change to its data."
            )
            .Saying($"The likelihood is random: called alone, {TwoValues(first, second, point)}.");

    /// <summary>Two values at one point, which calls made alone did not repeat.</summary>
    public static Finding Unrepeatable(double first, double second, Point point, bool isThreaded, bool isBatched) =>
        UnrepeatableKind
            .Advising(
                (isBatched ? "Check that a point's value does not depend on the others in its batch. " : "")
                    + (
                        isThreaded
                            ? "It is called from several threads at once: remove any shared buffer or hidden "
                                + $"randomness, or try {OptionName.OneThread}."
                            : "It may be random at times, or depend on the calls before: remove whatever it remembers."
                    )
            )
            .Saying($"The likelihood does not repeat: {TwoValues(first, second, point)}.");

    private static FindingKind UnresolvedKind =>
        new(
            Topic.AnyRun,
            "unresolved",
            Verdict.Suspect,
            "The posterior reaches a prior's numerical limit, or is too narrow to resolve.",
            "Rescale the parameter, or use a built-in prior that covers the posterior."
        );

    public static Finding Unresolved(string parameter, double value) =>
        UnresolvedKind.Saying(
            $"Near {parameter} = {Format.Number(value)} the likelihood changes faster than the prior's map can "
                + "follow, or the map ends. Z may be wrong or infinite."
        );

    private static FindingKind AboveBestFitKind =>
        new(
            Topic.AnyRun,
            "above-best-fit",
            Verdict.Suspect,
            "Z exceeds every likelihood seen.",
            "Check the estimate with another method."
        );

    public static Finding AboveBestFit(double logEvidence, double bound) =>
        AboveBestFitKind.Saying(
            $"ln Z = {Format.Number(logEvidence)} is above the largest log-likelihood seen, "
                + $"{Format.Number(bound)}, though Z is a mean of the likelihood."
        );

    private static FindingKind BelowWorstFitKind =>
        new(
            Topic.AnyRun,
            "below-worst-fit",
            Verdict.Suspect,
            "Z is below every likelihood seen.",
            "Check the estimate with another method."
        );

    public static Finding BelowWorstFit(double logEvidence, double bound) =>
        BelowWorstFitKind.Saying(
            $"ln Z = {Format.Number(logEvidence)} is below the smallest log-likelihood seen, "
                + $"{Format.Number(bound)}, though Z is a mean of the likelihood."
        );

    public static FindingKind UpToAConstant =>
        new(
            Topic.AnyRun,
            "up-to-a-constant",
            Verdict.Reliable,
            "A prior is improper, so ln Z is defined only up to a constant.",
            $"Use a proper prior, or compare it with {OptionName.Shared}. The model of a script or a .NET program can "
                + "also have a fractional, partial or intrinsic Bayes factor."
        );

    public static FindingKind ImproperPosterior =>
        new(
            Topic.AnyRun,
            "improper-posterior",
            Verdict.Failed,
            "The posterior is improper in some parameter, so Z is infinite.",
            "Use a proper prior there, or more data."
        );

    public static Finding UnboundedLikelihood(string parameter) =>
        ImproperPosterior
            .Advising("Check the signs: a log-likelihood must fall, not rise, as the fit gets worse.")
            .Saying(
                $"Z seems infinite: far out in \"{parameter}\", the likelihood grows without limit, faster than the "
                    + "prior falls."
            );

    public static Finding EndlessRidge(string parameter, string end) =>
        ImproperPosterior
            .Advising(
                "Look for data that are tied or can be fitted exactly, and for parameters that the data fix only "
                    + "in combination. Use a proper prior that falls away there, or more data."
            )
            .Saying($"Z seems infinite: the posterior's mass does not fall away as \"{parameter}\" goes to {end}.");

    private static FindingKind BarelyProperKind =>
        new(
            Topic.AnyRun,
            "barely-proper",
            Verdict.Suspect,
            $"A parameter with an improper prior spans over {Format.Number(Thresholds.OrdersOfMagnitude)} "
                + "orders of magnitude.",
            "Give it a proper prior, or use more data."
        );

    public static Finding BarelyProper(string parameter, double orders) =>
        BarelyProperKind.Saying(
            $"The draws of \"{parameter}\" span {Format.Number(orders, "F0")} orders of magnitude, so the "
                + "posterior may be improper."
        );

    private static FindingKind SavedVerdictKind =>
        new(
            Topic.AnyRun,
            "saved-verdict",
            Verdict.Approximate,
            "A saved verdict is worse than its findings explain. Run the model again."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static Finding SavedVerdict(Verdict verdict) =>
        SavedVerdictKind.Saying($"The result was saved as {verdict.Word()}.", verdict);

    private static string TwoValues(double first, double second, Point point) =>
        $"its logarithm was {Format.Number(first, "R")} and then {Format.Number(second, "R")} at {point.Abridged()}";

    private static string AboveTolerance(double error, double tolerance) =>
        $"The standard error is {Format.Number(error, "G2")}, above the tolerance of {Format.Number(tolerance)}.";
}
