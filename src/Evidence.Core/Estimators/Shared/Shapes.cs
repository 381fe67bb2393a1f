namespace Evidence.Estimators;

/// <summary>The shapes of normal kernels.</summary>
internal static class Shapes
{
    /// <summary>A caller's covariance, centred on the origin.</summary>
    public static Ellipsoid Of(double[,] covariance, string caller) =>
        new(
            new double[covariance.GetLength(0)],
            MultivariateNormalFamily.Factor(covariance, covariance.GetLength(0), caller)
        );

    /// <summary>
    /// The mean covariance within the components of the pilot's fit, which ignores the gaps between modes.
    /// </summary>
    public static Ellipsoid WithinModes(Pilot pilot)
    {
        NormalMixture fit = pilot.PosteriorNormals;
        double[] covariance = new double[fit.Dimension * fit.Dimension];
        for (int component = 0; component < fit.Weights.Length; component++)
            Simd.AddScaled(covariance, fit.Weights[component], fit.Components[component].Covariance());
        return Ellipsoid.Of(fit.Components[0].Mean.ToArray(), covariance) ?? fit.Components[0];
    }
}
