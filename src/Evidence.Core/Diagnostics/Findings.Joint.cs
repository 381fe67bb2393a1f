namespace Evidence.Diagnostics;

// What a joint density, such as a Stan program, can give rise to.
internal static partial class Findings
{
    public static FindingKind NoStart =>
        new(
            Topic.AnyRun,
            "no-start",
            Verdict.Failed,
            "A joint density was zero, or rejected the point, wherever a start was tried.",
            "Check the data, and declare each parameter with the bounds that its distributions need."
        );

    public static FindingKind PointsRejected =>
        new(
            Topic.AnyRun,
            "points-rejected",
            Verdict.Reliable,
            "A Stan program rejects some points near the origin.",
            "They count as zero likelihood, and the prior is not scaled up for them. If they are outside the prior, "
                + "declare bounds."
        );

    public static FindingKind PriorMissing =>
        new(
            Topic.AnyRun,
            "prior-missing",
            Verdict.Suspect,
            "A Stan program gives a parameter no prior.",
            "Stan then takes a flat density of 1, which makes ln Z arbitrary. Give it a proper prior."
        );

    public static FindingKind PriorNotNormalised =>
        new(
            Topic.AnyRun,
            "prior-not-normalised",
            Verdict.Suspect,
            "A prior in a Stan program does not total 1, and could not be corrected.",
            "ln Z is that of the program as written. Give each parameter one prior on its own range, "
                + "with T[low, high] where bounds cut it off."
        );

    public static FindingKind PriorUnchecked =>
        new(
            Topic.AnyRun,
            "prior-unchecked",
            Verdict.Reliable,
            "A prior in a Stan program is written in a way that cannot be checked.",
            "ln Z is right only if the program keeps every constant and Jacobian, so that each prior totals 1."
        )
        {
            Gravest = Verdict.Suspect,
        };

    public static FindingKind PriorNormalised =>
        new(
            Topic.AnyRun,
            "prior-normalised",
            Verdict.Reliable,
            "Bounds or an order cut off part of a prior in a Stan program, or a flat prior is bounded, and ln Z was "
                + "corrected for that."
        );
}
