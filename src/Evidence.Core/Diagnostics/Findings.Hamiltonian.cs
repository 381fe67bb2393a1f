namespace Evidence.Diagnostics;

// What the default method's Hamiltonian chains can find wrong.
internal static partial class Findings
{
    private static FindingKind NoGradientKind =>
        new(
            Topic.Auto,
            "no-gradient",
            Verdict.Reliable,
            "The gradient was missing or wrong.",
            "With a right gradient it may be far quicker: change that code, or supply a gradient."
        );

    public static Finding NoGradient(string obstacle) => NoGradientKind.Saying(obstacle);

    private static FindingKind HamiltonianNotMixedKind =>
        new(
            Topic.Auto,
            "chains-disagree",
            Verdict.Suspect,
            $"R-hat is above {Format.Number(Thresholds.RHat)}.",
            "Remove symmetries such as label switching, or reparameterise."
        );

    public static Finding HamiltonianNotMixed(double rHat) =>
        HamiltonianNotMixedKind.Saying(
            $"The Hamiltonian chains disagree (R-hat = {Format.Number(rHat, "F2")}), "
                + "so they are in separate modes or mix too slowly."
        );

    private static FindingKind DivergedKind =>
        new(
            Topic.Auto,
            "divergences",
            Verdict.Suspect,
            $"Over {Format.Percent(Thresholds.Divergent)} of the trajectories diverged.",
            "Write each hierarchy through its priors, so that it can be centred, or reparameterise it."
        );

    public static Finding Diverged(double fraction) =>
        DivergedKind.Saying(
            $"{Format.Percent(fraction)} of the trajectories diverged, so the chains may miss a narrow region."
        );

    private static FindingKind DirectionsDisagreeKind =>
        new(
            Topic.Auto,
            "directions-disagree",
            Verdict.Suspect,
            "Forward and backward annealing disagree.",
            "Reparameterise funnels and curved ridges."
        );

    public static Finding DirectionsApart =>
        DirectionsDisagreeKind.Saying(
            "Annealing towards the posterior and away from it give weights that barely overlap."
        );

    public static Finding DirectionsDisagree(double gap) =>
        DirectionsDisagreeKind.Saying(
            $"Annealing towards the posterior and away from it differ by {Format.Number(Math.Abs(gap), "G2")}, "
                + "which is too much for chance."
        );

    public static FindingKind SeveralModes =>
        new(
            Topic.Auto,
            "several-modes",
            Verdict.Suspect,
            "There are more modes than could be measured one by one, so ln Z may be too low.",
            "Remove symmetries such as label switching, or split the prior between the modes and add their evidences."
        );
}
