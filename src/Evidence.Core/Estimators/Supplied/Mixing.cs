namespace Evidence.Estimators;

/// <summary>How well supplied chains have mixed.</summary>
/// <param name="RHat">The largest R-hat of the coordinates and the log density.</param>
/// <param name="Worst">The coordinate that has it; null for the log density.</param>
/// <param name="EffectiveSize">
/// What the draws are worth for the slowest coordinate, after weights and autocorrelation.
/// </param>
/// <param name="RelativeEfficiency">The typical fraction of the rows that autocorrelation leaves.</param>
internal sealed record Mixing(double RHat, int? Worst, double EffectiveSize, double RelativeEfficiency)
{
    /// <summary>Chains that disagree have few effective draws for that reason, which is reported instead.</summary>
    public Finding[] Require(int effectiveSize) =>
        RHat <= Thresholds.RHat && EffectiveSize < effectiveSize
            ? [Findings.FewSuppliedDraws(EffectiveSize, effectiveSize)]
            : [];

    public Finding[] Check(string[] axisNames) =>
        RHat <= Thresholds.RHat ? [] : [Findings.ChainsDisagree(Agreement.Subject(Worst, axisNames), RHat)];

    public static Mixing Of(SuppliedDraws draws)
    {
        if (draws.Count < Thresholds.FewestRows)
            return new(1, null, draws.Count, 1);
        SuppliedDraws some = draws.Thinned(SuppliedDraws.MostChecked);
        double weighted = new Weights(some.LogWeights).EffectiveSize();
        if (!draws.IsSequence)
            return new(1, null, weighted, 1);

        Points points = some.AllPoints();
        double rHat = some.Along(some.LogDensities).RHat();
        int? worst = null;
        double[] sizes = new double[points.Dimension];
        for (int axis = 0; axis < sizes.Length; axis++)
        {
            Series series = some.Along(points.Column(axis));
            sizes[axis] = series.EffectiveSize();
            double own = series.RHat();
            if (own > rHat)
            {
                rHat = own;
                worst = axis;
            }
        }
        Array.Sort(sizes);
        return new(rHat, worst, Math.Min(sizes[0], weighted), sizes[sizes.Length / 2] / draws.Count);
    }
}
