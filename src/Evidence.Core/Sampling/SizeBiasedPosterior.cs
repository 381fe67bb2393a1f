namespace Evidence.Sampling;

/// <summary>
/// The posterior π times the weight w = π/q that a proposal gives it, which is where the variance of the weights lies.
/// Chains on it are drawn to mass that q lacks, where chains on π only drift. The factor levels off, as w/(1 + w/W), so
/// that a place with next to no mass cannot hold them.
/// </summary>
/// <param name="Proposal">q.</param>
/// <param name="LogLimit">ln W.</param>
internal sealed record SizeBiasedPosterior(Density Proposal, double LogLimit) : Distribution
{
    public override double[] LogAt(Population draws, DensityValues? known = null) =>
        WithFactors(draws.LogTargets(), draws, known);

    /// <summary>The log weights that make draws of the posterior into draws of this.</summary>
    public double[] LogWeights(WeightedDraws posterior) =>
        WithFactors([.. posterior.LogWeights], posterior.Draws, null);

    private double[] WithFactors(double[] logValues, Population draws, DensityValues? known)
    {
        if (known?.Density != Proposal)
            known = DensityValues.Of(Proposal, draws.Points, SerialScheduler.Instance);
        double[] logTargets = draws.LogTargets();
        for (int i = 0; i < logValues.Length; i++)
            if (double.IsFinite(logTargets[i]))
                logValues[i] -= LogSpace.Add(known.LogValues[i] - logTargets[i], -LogLimit);
        return logValues;
    }
}
