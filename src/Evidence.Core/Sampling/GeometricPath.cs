namespace Evidence.Sampling;

/// <summary>
/// The densities reference^(1 − β) × π^β, where π is prior × likelihood and β is the power, or inverse temperature.
/// From the prior they are the power posteriors.
/// </summary>
internal sealed record GeometricPath(Density Reference)
{
    public bool IsFromPrior => Reference is PriorDensity;

    public static GeometricPath FromPrior(int dimension) => new(new PriorDensity(dimension));

    /// <summary>ln(π/reference), the derivative of the log density in β. From the prior it is ln ℓ.</summary>
    public double[] Potentials(Population draws)
    {
        if (IsFromPrior)
            return [.. draws.LogLikelihoods];
        double[] potentials = draws.LogTargets();
        Simd.AddScaled(potentials, -1, Reference.LogAt(draws.Points));
        return potentials;
    }

    public TemperedDistribution At(double power) => new(this, power);

    /// <summary>With positive powers that the chains take in turn.</summary>
    public Distribution At(double[] powers) =>
        Distribution.Of(draws =>
        {
            double[] results = Reference.LogAt(draws.Points);
            double[] logTargets = draws.LogTargets();
            for (int i = 0; i < results.Length; i++)
                results[i] += powers[i % powers.Length] * (logTargets[i] - results[i]);
            return results;
        });
}
