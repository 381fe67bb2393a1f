namespace Evidence.Diagnostics;

// What a model's derived quantities, constraints and tabulated priors can give rise to.
internal static partial class Findings
{
    public static FindingKind ConstraintNeverMet =>
        new(
            Topic.AnyRun,
            "constraint-never-met",
            Verdict.Failed,
            "No draw of the prior met the constraint, so its mass cannot be measured.",
            "An equality never holds. Build a narrow region into the priors, by ordering or truncating them, or "
                + "letting one depend on other parameters."
        );

    private static FindingKind ConstraintUnsureKind =>
        new(
            Topic.AnyRun,
            "constraint-mass-unsure",
            Verdict.Suspect,
            "The estimate of a constraint's prior mass failed a check.",
            "Build the constraint into the priors, by ordering or truncating them, or letting one depend on other "
                + "parameters."
        );

    private static FindingKind ConstraintMassKind =>
        new(
            Topic.AnyRun,
            "constraint-mass",
            Verdict.Reliable,
            "This gives the constraint's prior mass, by which Z was divided."
        );

    public static FindingKind DensityMissed =>
        new(
            Topic.AnyRun,
            "density-missed",
            Verdict.Suspect,
            "The table of a FromDensity prior lacks a feature of the density that lies in the posterior.",
            "Give so narrow a feature as its own part of a Prior.Mixture."
        );

    public static FindingKind DerivedFailedKind =>
        new(
            Topic.AnyRun,
            "derived-failed",
            Verdict.Reliable,
            "A derived quantity threw or changed its length, and was left out."
        );

    private static FindingKind DerivedUndefinedKind =>
        new(
            Topic.AnyRun,
            "derived-not-finite",
            Verdict.Reliable,
            "A derived quantity's summary omits draws where it is not finite."
        );

    public static FindingKind CubeRounded =>
        new(
            Topic.AnyRun,
            "cube-rounding",
            Verdict.Suspect,
            "The posterior lies so far out in a prior that the unit cube's numbers run out of digits.",
            "Widen that prior, or give the priors by name."
        );

    public static Finding PriorMass(Estimate mass) =>
        ConstraintMassKind.Saying(
            $"The prior as written totals {Format.Number(Math.Exp(mass.LogValue), "G3")} (ln: {mass}). "
                + "ln Z and its error allow for that."
        );

    public static Finding ConstraintMass(Estimate mass) =>
        ConstraintMassKind.Saying(
            $"The constraint holds in {Format.Number(Math.Exp(mass.LogValue), "G3")} of the prior (ln: {mass}). "
                + "ln Z and its error allow for that."
        );

    public static Finding ConstraintUnsure(Estimate mass, IEnumerable<Finding> failed) =>
        ConstraintUnsureKind.Saying(
            $"ln of the constraint's prior mass was estimated as {mass}, but that is in doubt"
                + string.Concat(failed.Select(finding => $" ({finding.Code})"))
                + "."
        );

    public static Finding DerivedFailed(string? name, string reason) =>
        DerivedFailedKind.Saying(
            $"{(name is null ? "A derived quantity" : $"The derived quantity \"{name}\"")} failed, "
                + $"and is left out. {reason}"
        );

    public static Finding DerivedUndefined(string name, double share) =>
        DerivedUndefinedKind.Saying(
            $"The derived quantity \"{name}\" is NaN or infinite in {Format.Percent(share)} of the posterior. "
                + "Its summary and plot are of the rest."
        );
}
