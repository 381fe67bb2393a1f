namespace Evidence.Sampling;

/// <summary>The distribution at one power of a geometric path.</summary>
internal sealed record TemperedDistribution(GeometricPath Path, double Power) : Distribution
{
    public static TemperedDistribution Posterior(int dimension) => GeometricPath.FromPrior(dimension).At(1);

    public override double[] LogAt(Population draws, DensityValues? known = null)
    {
        if (Path.IsFromPrior || Power == 1)
            return draws.LogTargets(Power);

        if (known?.Density != Path.Reference)
            known = DensityValues.Of(Path.Reference, draws.Points, SerialScheduler.Instance);
        double[] results = new double[draws.Count];
        Simd.AddScaled(results, 1 - Power, known.LogValues);
        if (Power > 0)
            Simd.AddScaled(results, Power, draws.LogTargets());
        return results;
    }

    /// <summary>
    /// The gradient of its log density, once the target has counted it. A reference with no gradient is left out, which
    /// makes chains slower and no less right.
    /// </summary>
    public Points Scores(Target target, Points points, IScheduler scheduler)
    {
        Points scores = target.Gradients(points, scheduler);
        if (Path.IsFromPrior && Power != 1)
            return PowerPosteriorScores(points, scores, Power);

        Simd.AddScaled(scores.Values, -1, points.Values);
        if (Power < 1 && Path.Reference is NormalReference reference)
        {
            Simd.AddScaled(scores.Values, Power - 1, scores.Values);
            Simd.AddScaled(scores.Values, 1 - Power, reference.Scores(points).Values);
        }
        return scores;
    }

    /// <summary>power × ∇ ln ℓ − x.</summary>
    public static Points PowerPosteriorScores(Points points, Points gradients, double power)
    {
        Points scores = new(points.Count, points.Dimension);
        Simd.AddScaled(scores.Values, power, gradients.Values);
        Simd.AddScaled(scores.Values, -1, points.Values);
        return scores;
    }
}
