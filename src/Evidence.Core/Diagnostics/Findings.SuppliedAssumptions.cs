namespace Evidence.Diagnostics;

// What an estimate rests on that another tool's files do not show, and what the tool itself says against it.
internal static partial class Findings
{
    private static FindingKind ConstantsUnknownKind =>
        new(
            Topic.SuppliedDraws,
            "constants-unknown",
            Verdict.Suspect,
            "The stored density may lack constants.",
            "If the prior and the likelihood are both fully normalised, say so with "
                + $"{OptionName.ConstantsKept}. Otherwise give {OptionName.Model}."
        );

    public static Finding ConstantsUnknown(string density) =>
        ConstantsUnknownKind.Saying(
            $"\"{density}\" may lack constants, as Stan's does after any ~ statement or truncated prior, and ln "
                + "Z is then off by their sum."
        );

    private static FindingKind HiddenJacobiansKind =>
        Assumption("unseen-declarations", "The stored density may hold Jacobians that the files do not show.");

    public static Finding HiddenJacobians(string density) =>
        HiddenJacobiansKind.Saying(
            $"\"{density}\" holds the Jacobian of every declaration, and the file shows none. ln Z assumes that "
                + "there is no other bound, no <multiplier=…>, and no ordered, simplex, sum-to-zero, unit-vector, "
                + "correlation or covariance type. A multiplier m would make it too high by ln m."
        );

    public static Finding UnknownJacobians(string density) =>
        HiddenJacobiansKind.Saying(
            $"The file does not show whether \"{density}\" is over the values as written, or over a sampler's own "
                + "coordinates. ln Z assumes no Jacobian that is not named here."
        );

    private static FindingKind JacobianAssumedKind =>
        new(
            Topic.SuppliedDraws,
            "jacobian-assumed",
            Verdict.Approximate,
            "A bounded parameter may or may not have a Jacobian in the stored density. This gives ln Z the other way."
        );

    public static Finding JacobianAssumed(string density, string[] names, bool isHeld, double? otherwise) =>
        JacobianAssumedKind.Saying(
            $"\"{density}\" was taken to hold {(isHeld ? "a" : "no")} Jacobian for the bounds of "
                + Some(Array.ConvertAll(names, Quoted))
                + (isHeld ? ", since the draws fit it only so." : ".")
                + (otherwise is double value ? $" The other way, ln Z is {Format.Number(value, "F3")}." : "")
        );

    public static FindingKind PriorRenormalised =>
        Assumption(
            "prior-renormalised",
            "ln Z assumes that the likelihood is nowhere zero in the prior. Nested samplers discard such draws, and "
                + "these files do not count them. If a fraction f of the prior is left, ln Z is too high by −ln f."
        );

    public static FindingKind NoPriorDraws =>
        new(
            Topic.SuppliedDraws,
            "prior-renormalised",
            Verdict.Approximate,
            "ln Z assumes that the likelihood is nowhere zero in the prior, which draws at powers above 0 cannot show.",
            "Add draws at power 0."
        );

    public static FindingKind UnseenBurnIn =>
        new(
            Topic.SuppliedDraws,
            "unseen-burn-in",
            Verdict.Approximate,
            "ln Z assumes that the chains had settled at each power. The file keeps no draws, "
                + "and the spread of its runs misses a bias that they share.",
            "Check that a longer run agrees."
        );

    public static FindingKind UnseenTemperature =>
        Assumption(
            "unseen-temperature",
            "ln Z assumes that MontePython was run without -T, which tempers the likelihood and leaves no trace."
        );

    public static FindingKind Reweighted =>
        Assumption(
            "reweighted",
            "The draws were reweighted from another run. ln Z assumes that the new posterior "
                + "has no mass outside that run's prior."
        );

    private static FindingKind SamplerDisagreesKind =>
        new(
            Topic.SuppliedDraws,
            "sampler-disagrees",
            Verdict.Suspect,
            "The sampler's own estimates of ln Z disagree with each other or with this one."
        );

    public static Finding SamplerDisagrees(IReadOnlyList<Estimate> printed, bool callsModel) =>
        SamplerDisagreesKind.Saying(
            $"The sampler's own ln Z, {Listed(printed)}, {(printed.Count > 1 ? "do not all" : "does not")} "
                + "agree with this within the errors. "
                + (
                    callsModel
                        ? "Check that the model has the sampler's priors, and the same constants in its likelihood."
                        : $"Check that the files are of one run, sample more carefully, or give {OptionName.Model}."
                )
        );

    public static string Listed(IEnumerable<Estimate> estimates) =>
        string.Join(" and ", estimates.Select(estimate => estimate.ToThreeDecimals()));

    private static FindingKind Assumption(string code, string meaning) =>
        new(Topic.SuppliedDraws, code, Verdict.Approximate, meaning, $"Give {OptionName.Model} to remove the doubt.");
}
