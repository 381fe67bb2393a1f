namespace Evidence.Estimators;

/// <summary>The lines that methods leave for a report.</summary>
internal static class Curves
{
    public static Curve Tempering(GeometricPath path, double[] powers, double[] meanPotentials) =>
        new(
            "Tempering",
            "power",
            path.IsFromPrior ? "mean ln ℓ" : "mean ln(prior × ℓ / reference)",
            powers,
            meanPotentials,
            IsLogHorizontal: true
        );

    /// <summary>From the pilot's temperatures, for a method that keeps no draws of its own at them.</summary>
    public static Curve Tempering(Pilot pilot) =>
        Tempering(
            pilot.Path,
            Array.ConvertAll(pilot.Temperatures, temperature => temperature.Power),
            Array.ConvertAll(pilot.Temperatures, temperature =>
                Statistics.Mean(pilot.Path.Potentials(temperature.Draws))
            )
        );

    /// <summary>The posterior mass for each unit of −ln X, whose humps are the phases of the model.</summary>
    public static Curve Nested(DeadPoints points)
    {
        const int MostPoints = 400;
        double[] logVolumes = points.LogVolumes();
        double logEvidence = LogSpace.Sum(points.Weights().LogValues);
        int[] shown = Arrays.Where(points.Count - 1, i => i % (points.Count / MostPoints + 1) == 0);
        return new(
            "Nested sampling",
            "−ln prior volume",
            "posterior mass per unit",
            Array.ConvertAll(shown, i => -logVolumes[i]),
            Array.ConvertAll(shown, i => Math.Exp(points.LogLikelihoods[i] + logVolumes[i] - logEvidence))
        );
    }
}
