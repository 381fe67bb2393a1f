namespace Evidence.Diagnostics;

// What a formula can find in its table.
internal static partial class Findings
{
    public static FindingKind RowsDropped =>
        new(Topic.Formulas, "rows-dropped", Verdict.Reliable, "Rows with missing values were left out of every model.");

    public static FindingKind GroupCodes =>
        new(
            Topic.Formulas,
            "group-codes",
            Verdict.Reliable,
            "A numeric predictor has only a few whole numbers, which may be codes for groups.",
            "Write factor(x) for groups, or I(x) to say that a quantity is meant."
        );

    public static FindingKind EmptyCell =>
        new(
            Topic.Formulas,
            "empty-cell",
            Verdict.Reliable,
            "A combination of an interaction's levels has no rows.",
            "The effect there, and so a part of each lower term, rests on the prior alone."
        );
}
