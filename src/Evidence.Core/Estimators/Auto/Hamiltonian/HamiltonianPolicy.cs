namespace Evidence.Estimators;

/// <summary>What follows a window of adaptation.</summary>
internal enum WindowAction
{
    /// <summary>Refit, and run a longer window.</summary>
    Continue,

    /// <summary>Refit, freeze the reference, and measure.</summary>
    Measure,

    /// <summary>The chains are in separate modes.</summary>
    Split,

    /// <summary>The chains mix too slowly.</summary>
    GiveUp,
}

/// <summary>The decisions about Hamiltonian chains, as pure functions.</summary>
internal static class HamiltonianPolicy
{
    /// <summary>R-hat² is about 1 + τ/n, so below this a window is over two autocorrelation times long.</summary>
    private const double MixedRHat = 1.2;

    /// <summary>Below this it is about five.</summary>
    private const double IndependentRHat = 1.1;

    /// <summary>
    /// Chains are in separate modes if R-hat stays above this, and falls less than slow mixing would let it.
    /// </summary>
    private const double SeparateRHat = 2,
        LeastFall = 0.8;

    /// <summary>
    /// Separate modes are declared after a window of at least the first of these, and slow mixing after the second.
    /// </summary>
    private const int SweepsForSeparate = 32,
        MostSweeps = 256;

    /// <summary>A refit paid if it cut the variance of the log weights to this fraction.</summary>
    private const double Improvement = 0.8;

    /// <summary>A normal that is twice too narrow on every axis gives about this variance for each.</summary>
    private const double PoorVariance = 4;

    /// <summary>Another window may cost this fraction of the measurement that it would shorten.</summary>
    private const double AdaptationBudget = 0.5;

    /// <summary>
    /// A bridge's cost for a given error hardly depends on the variance of its log weights between these. The lower
    /// gives more power to the checks, and the higher suits a loose tolerance.
    /// </summary>
    private const double LeastVariance = 1.2,
        MostVariance = 3;

    /// <summary>A longer path would cost more than the fallback.</summary>
    private const int MostAnnealingSteps = 2000;

    /// <summary>Measuring chains that disagree at this many times their first length need a new reference.</summary>
    private const int MostLengthening = 8;

    public static WindowAction Decide(
        WindowDiagnostics window,
        WindowDiagnostics? earlier,
        int chains,
        double tolerance
    )
    {
        if (!(window.RHat <= MixedRHat))
        {
            bool areSeparate =
                window.Sweeps >= SweepsForSeparate
                && window.RHat > Math.Max(SeparateRHat, LeastFall * earlier?.RHat ?? 0);
            return areSeparate ? WindowAction.Split
                : window.Sweeps >= MostSweeps ? WindowAction.GiveUp
                : WindowAction.Continue;
        }

        // Measuring takes about 2v/tolerance² trajectories, for a variance v of the log weights.
        bool isAffordable =
            2.0 * window.Sweeps * chains < AdaptationBudget * 2 * window.Variance / (tolerance * tolerance);
        bool isImproving = earlier is null || window.Variance < Improvement * earlier.Variance;
        return isAffordable && isImproving && window.Sweeps < MostSweeps ? WindowAction.Continue : WindowAction.Measure;
    }

    /// <summary>
    /// A fit takes a set number of draws, so once they are nearly independent a longer window adds nothing.
    /// </summary>
    public static bool IsLongEnough(WindowDiagnostics window) => window.RHat <= IndependentRHat;

    /// <summary>
    /// Whether refits have ceased to pay, and no normal is near the draws, as where chains hop between modes.
    /// </summary>
    public static bool StaysPoor(WindowDiagnostics window, WindowDiagnostics? earlier, int dimension) =>
        window.Sweeps >= SweepsForSeparate
        && window.Variance > Improvement * earlier?.Variance
        && window.Variance > PoorVariance * dimension;

    /// <summary>Whether chains disagree enough to look for a gap between them.</summary>
    public static bool MayBeApart(WindowDiagnostics window) => window.RHat > SeparateRHat;

    /// <summary>R-hat falls as chains lengthen, unless they are stuck where their trajectories diverge.</summary>
    public static bool MayYetMix(double rHat, double relativeLength, bool hasDiverged) =>
        rHat > Thresholds.RHat && relativeLength < MostLengthening && !hasDiverged;

    /// <summary>
    /// n moves that mix well divide the variance by n + 1. The error of a bridge of m pairs is about √(variance / 2m),
    /// and there are at least <paramref name="fewestPairs"/>.
    /// </summary>
    public static int AnnealingSteps(double variance, double tolerance, int fewestPairs)
    {
        double aim = Math.Clamp(fewestPairs * tolerance * tolerance, LeastVariance, MostVariance);
        return (int)Math.Min(variance / aim, MostAnnealingSteps);
    }

    /// <summary>
    /// A chain diffuses along a direction that is wider than the reference, so its autocorrelation time τ falls as the
    /// square of the trajectories' length. They lengthen while τ is above its aim, and shorten below it.
    /// </summary>
    public static double Duration(double duration, WindowDiagnostics window)
    {
        const double AimedTime = 5;
        const double MostQuarterTurns = 4;
        double time = 1 + window.Sweeps * (window.RHat * window.RHat - 1);
        double change = double.IsNaN(time) ? 1 : Math.Clamp(Math.Sqrt(time / AimedTime), 0.5, 2);
        return Math.Clamp(
            duration * change,
            HamiltonianKernel.QuarterTurn,
            MostQuarterTurns * HamiltonianKernel.QuarterTurn
        );
    }
}
