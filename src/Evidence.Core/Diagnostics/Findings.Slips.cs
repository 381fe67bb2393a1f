namespace Evidence.Diagnostics;

// Notes on what is legal but seldom meant. Each is one sentence, and leaves the verdict as it was.
internal static partial class Findings
{
    /// <summary>A note is one sentence, so it names only this many parameters.</summary>
    private const int MostIdleNamed = 4;

    private static FindingKind PriorRuledOutKind =>
        new(
            Topic.AnyRun,
            "prior-ruled-out",
            Verdict.Reliable,
            $"The likelihood is zero on over {Format.Percent(Thresholds.RuledOutFraction)} of the prior, which "
                + "lowers Z.",
            "If you meant a constraint, declare it as one."
        );

    public static Finding PriorRuledOut(double share) =>
        Note(
            PriorRuledOutKind,
            $"The likelihood rules out about {Format.Percent(share, "F" + Decimals(1 - share))} of the prior, so ln Z "
                + $"is {Format.Number(-Math.Log(1 - share), share < 0.1 ? "F2" : "F1")} lower than if that were "
                + "declared as a constraint on the prior."
        );

    private static FindingKind ConstantLikelihoodKind =>
        new(
            Topic.AnyRun,
            "constant-likelihood",
            Verdict.Reliable,
            "The likelihood never changed.",
            "Look for empty data, or an integer division such as 1 / 2."
        );

    public static Finding ConstantLikelihood(double value) =>
        Note(
            ConstantLikelihoodKind,
            $"The log-likelihood is constant, {Format.Number(value)} at every point, as when there are no data or a "
                + "factor such as 1 / 2 is 0 in whole numbers."
        );

    private static FindingKind NoEffectKind =>
        new(
            Topic.AnyRun,
            "no-effect",
            Verdict.Reliable,
            "A parameter never changed the likelihood.",
            "Check that the likelihood reads it, and that indices start from 0."
        );

    public static Finding NoEffect(IReadOnlyList<string> names) =>
        Note(
            NoEffectKind,
            $"{Format.Names(names, MostIdleNamed)} had no effect on the likelihood, so the data say nothing of "
                + (names.Count == 1 ? "it." : "them.")
        );

    private static FindingKind IdenticalTermsKind =>
        new(
            Topic.AnyRun,
            "identical-terms",
            Verdict.Reliable,
            "Every observation's term is the same.",
            "Check that the term uses its index."
        );

    public static Finding IdenticalTerms(int count) =>
        Note(
            IdenticalTermsKind,
            $"Every term of the likelihood is the same, so if the term does not use its index i, the data are counted "
                + $"{Format.Count(count)} times."
        );

    public static FindingKind AtBoundKind =>
        new(
            Topic.AnyRun,
            "piled-at-bound",
            Verdict.Reliable,
            "The posterior is piled against a prior's bound.",
            "Check the prior's range and units."
        );

    public static Finding AtBound(string name, double bound, bool isUpper, int others) =>
        Note(
            AtBoundKind,
            $"The posterior of \"{name}\" is piled against its prior's {(isUpper ? "upper" : "lower")} bound, "
                + Format.Number(bound)
                + (
                    others == 0
                        ? ""
                        : $" (as {(others == 1 ? "is one other" : $"are {others} others")} against a bound)"
                )
                + ", so the data may favour values that the prior leaves out."
        );

    private static Finding Note(FindingKind kind, string sentence) => kind.Advising("").Saying(sentence);

    /// <summary>The decimals of a percentage that keep it from reading as 100.</summary>
    private static int Decimals(double rest) => Math.Max(0, (int)Math.Ceiling(-Math.Log10(100 * rest)));
}
