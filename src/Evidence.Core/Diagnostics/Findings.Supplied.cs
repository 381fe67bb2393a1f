namespace Evidence.Diagnostics;

// What the checks of another tool's posterior draws say.
internal static partial class Findings
{
    private static FindingKind BurnInKind =>
        new(
            Topic.SuppliedDraws,
            "burn-in",
            Verdict.Reliable,
            $"Early rows were dropped. {OptionName.BurnIn} sets how many."
        );

    public static Finding BurnIn(int dropped, int count, bool isGiven) =>
        BurnInKind.Saying(
            $"{Format.Count(dropped)} of {Format.Count(count)} rows were left out as burn-in"
                + (isGiven ? "." : $", since chains began far from the posterior. {OptionName.BurnIn} sets the amount.")
        );

    private static FindingKind InterleavedKind =>
        new(Topic.SuppliedDraws, "interleaved", Verdict.Reliable, "Walkers written in turn were read as chains.");

    public static Finding Interleaved(int walkers) =>
        InterleavedKind.Saying(
            $"The rows look like {walkers} walkers written in turn, and were read as that many chains."
        );

    private static FindingKind ResampledKind =>
        new(Topic.SuppliedDraws, "resampled", Verdict.Reliable, "Copies of rows were merged into weights.");

    public static Finding Resampled(int distinct) =>
        ResampledKind.Saying(
            "Many rows are copies of others, as after resampling. They were merged into "
                + $"{Format.Count(distinct)} weighted draws."
        );

    private static FindingKind SearchStoppedKind =>
        new(Topic.SuppliedDraws, "search-stopped", Verdict.Reliable, "The search for missed modes was not finished.");

    public static Finding SearchStopped(string cause) =>
        SearchStoppedKind.Saying($"The search of the prior for modes that the draws missed was left undone. {cause}");

    private static FindingKind DrawsLimitErrorKind =>
        new(
            Topic.SuppliedDraws,
            "tolerance-not-met",
            Verdict.Reliable,
            "The draws limit the error.",
            "More draws would lower it."
        );

    public static Finding DrawsLimitError(double error, double tolerance) =>
        DrawsLimitErrorKind.Saying(AboveTolerance(error, tolerance));

    private static FindingKind TooFewToFitKind =>
        new(
            Topic.SuppliedDraws,
            "few-draws",
            Verdict.Failed,
            "There are too few distinct draws to fit a density.",
            "Sample longer."
        );

    public static Finding TooFewToFit(int count) =>
        TooFewToFitKind.Saying(
            $"There are too few distinct draws among the {Format.Count(count)} to fit a density to."
        );

    private static FindingKind FewSuppliedDrawsKind =>
        new(
            Topic.SuppliedDraws,
            "few-draws",
            Verdict.Suspect,
            "The effective sample size is too small.",
            "Sample longer."
        );

    public static Finding FewSuppliedDraws(double size, int needed) =>
        FewSuppliedDrawsKind.Saying(
            $"The draws are worth about {Format.Number(size, "F0")} independent ones, and the error and the "
                + $"checks need {needed}."
        );

    private static FindingKind ChainsDisagreeKind =>
        new(
            Topic.SuppliedDraws,
            "chains-disagree",
            Verdict.Suspect,
            $"R-hat is above {Format.Number(Thresholds.RHat)}.",
            $"Give {OptionName.BurnIn}, sample longer, or check that all the files are of one model."
        );

    public static Finding ChainsDisagree(string subject, double rHat) =>
        ChainsDisagreeKind.Saying(
            $"The chains, or their halves, disagree about {subject} (R-hat = {Format.Number(rHat, "F2")}, above "
                + $"{Format.Number(Thresholds.RHat)})."
        );

    private static FindingKind ImpossibleKind =>
        new(
            Topic.SuppliedDraws,
            "impossible-draws",
            Verdict.Reliable,
            "Draws have zero density or lie on a bound, which is suspect above "
                + $"{Format.Percent(Thresholds.DrawsOnBounds)}.",
            "Check that the model is the one that was sampled, and that the file keeps enough digits."
        )
        {
            Gravest = Verdict.Failed,
        };

    public static Finding Impossible(int count, Point example, Verdict verdict) =>
        (verdict == Verdict.Reliable ? ImpossibleKind.Advising("") : ImpossibleKind).Saying(
            $"{Format.Count(count)} of the draws are on a bound, outside the prior or of zero likelihood, and "
                + $"were left out. The first is {example}.",
            verdict
        );

    public static FindingKind NoOverlap =>
        new(
            Topic.SuppliedDraws,
            "draws-not-from-model",
            Verdict.Failed,
            "The likelihood is zero nearly everywhere around the draws, so they cannot be from this model."
        );

    private static FindingKind NotFromModelKind =>
        new(
            Topic.SuppliedDraws,
            "draws-not-from-model",
            Verdict.Suspect,
            "The draws do not follow this model's posterior.",
            "Check that the priors, the likelihood, the data and the meaning of each column are those that the "
                + "sampler had, and that it had converged."
        );

    public static Finding NotFromModel(string gap) =>
        NotFromModelKind.Saying($"The draws differ from this model's posterior by {gap}.");

    public static FindingKind PoorFit =>
        new(
            Topic.SuppliedDraws,
            "poor-overlap",
            Verdict.Suspect,
            "The draws barely overlap the density fitted to them, so the error cannot be trusted.",
            $"Give more draws, or use {OptionName.Run}."
        );

    public static FindingKind MissedMass =>
        new(
            Topic.SuppliedDraws,
            "missed-mass",
            Verdict.Suspect,
            "The posterior has mass that no draw reached, in a tail or another mode, so ln Z is too small.",
            $"Sample longer, or use {OptionName.Run}."
        );

    public static FindingKind NothingToReverse =>
        new(
            Topic.SuppliedDraws,
            "needs-model",
            Verdict.Failed,
            "Such draws and their stored density do not determine ln Z.",
            $"Sample the posterior, or use {OptionName.Run}."
        );

    public static FindingKind NoAuxiliary =>
        new(
            Topic.SuppliedDraws,
            "no-auxiliary-density",
            Verdict.Failed,
            "No density could be fitted to the draws.",
            $"Name the continuous parameters with {OptionName.Parameters}, give more draws, or give "
                + $"{OptionName.Model}."
        );

    public static FindingKind UnevenRatios =>
        new(
            Topic.SuppliedDraws,
            "heavy-tail",
            Verdict.Suspect,
            "A few draws carry the estimate, so ln Z may be too large by more than its error. The posterior "
                + "may be too irregular for this many draws, or a parameter may be missing from the file.",
            $"Give {OptionName.Model}."
        );

    public static FindingKind DensityMismatchKind =>
        new(
            Topic.SuppliedDraws,
            "density-mismatch",
            Verdict.Suspect,
            "The draws do not follow their stored density.",
            $"Check {OptionName.Parameters}, {OptionName.Bounds} and {OptionName.Density}, or give "
                + $"{OptionName.Model}."
        );

    public static Finding DensityMismatch(string gap) =>
        DensityMismatchKind.Saying(
            $"The draws differ from their stored density by {gap}. A column may be derived rather than sampled, "
                + "a Jacobian or a prior may be missing, or the support may have holes."
        );

    private static FindingKind DerivedKind =>
        new(
            Topic.SuppliedDraws,
            "derived-columns",
            Verdict.Suspect,
            "Derived or whole-number columns were left out of the density.",
            $"Name its columns with {OptionName.Parameters}, or give {OptionName.Model}."
        );

    public static Finding Derived(string[] names) =>
        DerivedKind.Saying(
            "Columns that hold whole numbers or follow from earlier ones were left out: "
                + $"{Some(Array.ConvertAll(names, Quoted))}. ln Z is right only if the density is over the others."
        );

    private static FindingKind BoundsGuessedKind =>
        new(
            Topic.SuppliedDraws,
            "bounds-guessed",
            Verdict.Suspect,
            "The parameters' bounds were guessed.",
            $"Declare them with {OptionName.Bounds}, or give {OptionName.Model}."
        );

    public static Finding BoundsGuessed(string density, string[] guesses) =>
        BoundsGuessedKind.Saying(
            $"\"{density}\" includes a Jacobian for each bounded parameter, and the file does not name the "
                + $"bounds. They were guessed as {Some(guesses)}."
        );

    private static FindingKind RoundedKind =>
        new(
            Topic.SuppliedDraws,
            "rounded-density",
            Verdict.Suspect,
            "The stored density has too few digits.",
            $"Write more digits, or give {OptionName.Model}."
        );

    public static Finding Rounded(double step) =>
        RoundedKind.Saying(
            $"The stored density is rounded to steps of {Format.Number(step, "G2")}, which biases ln Z."
        );

    private static FindingKind MetricDisagreesKind =>
        new(
            Topic.SuppliedDraws,
            "metric-disagrees",
            Verdict.Suspect,
            "Stan's metric does not fit the declared bounds.",
            $"Check {OptionName.Bounds}, or give {OptionName.Model}."
        );

    public static Finding MetricDisagrees(string name, double adapted, double drawn) =>
        MetricDisagreesKind.Saying(
            $"The sampler learned a spread of {Format.Number(adapted, "G2")} for its coordinate of \"{name}\", "
                + $"but the declared bounds give {Format.Number(drawn, "G2")}. It probably has a multiplier or other "
                + "bounds, whose Jacobian is then in ln Z."
        );

    private static string Quoted(string name) => $"\"{name}\"";

    private static string Some(string[] items)
    {
        const int MostNamed = 12;
        if (items.Length == 0)
            return "none";
        return string.Join(", ", items.Take(MostNamed)) + (items.Length > MostNamed ? " and more" : "");
    }
}
