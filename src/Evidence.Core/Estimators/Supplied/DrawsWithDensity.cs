namespace Evidence.Estimators;

/// <summary>
/// The evidence from draws and their stored log density alone. Whatever has to be guessed about that density makes the
/// result suspect.
/// </summary>
internal static class DrawsWithDensity
{
    /// <summary>A bias of this fraction of the error takes a point off its coverage.</summary>
    private const double BiasInErrors = 0.3;

    /// <summary>Subtraction leaves a gap of 0.001 this near, in log₁₀, to a power of ten.</summary>
    private const double PowerOfTenSlack = 1e-4;

    /// <summary>The bounds are those that the user declared, one for each column; null if none were.</summary>
    public static (Outcome Outcome, (Points Values, double[] Weights)? Posterior) Run(
        RandomKey key,
        PosteriorRun run,
        BoundsTransform[]? bounds,
        double? burnIn,
        IScheduler scheduler
    )
    {
        if (run is not { Approximation: null, Density: { } density })
            return (new(null, [Findings.NothingToReverse]), null);
        SuppliedPosterior settled = SuppliedPosterior.Settled(run, run.Draws, burnIn);
        SuppliedDraws draws = settled.Draws,
            shown = draws.Thinned(SuppliedDraws.MostChecked);
        (Points Values, double[] Weights) posterior = (
            run.Values.Pick(shown.Rows),
            LogSpace.Normalize(shown.LogWeights)
        );
        if (draws.Count < Thresholds.FewestRows)
            return (new(null, [.. settled.Noticed, Findings.TooFewToFit(draws.Count)]), null);

        List<Finding> findings = [.. settled.Noticed];
        (int[] free, Finding[] ofDerived) = DerivedColumns.Separate(run, density, draws);
        findings.AddRange(ofDerived);
        if (free.Length == 0)
            return (new(null, [.. findings, Findings.NoAuxiliary]), posterior);
        string[] names = Array.ConvertAll(free, column => run.Names[column]);
        if (free.Length < run.Names.Length)
            draws = draws with { Locate = rows => run.Draws.Locate(rows).PickColumns(free) };

        BoundsTransform[] transforms = Array.ConvertAll(free, column =>
            bounds?[column]
            ?? (
                density.HasJacobian
                    ? ColumnBounds.Guess(run.Names[column], posterior.Values.Column(column))
                    : BoundsTransform.None
            )
        );
        if (bounds is not null)
            ColumnBounds.RequireInside(draws, transforms, names);
        if (density.HasJacobian)
        {
            findings.AddRange(
                bounds is null
                    ? [Findings.BoundsGuessed(density.Name, ColumnBounds.Describe(transforms, names))]
                    : SamplerMetric.Check(density, draws.Thinned(SuppliedDraws.MostChecked), transforms, names)
            );
        }

        Outcome outcome = JacobianReadings.Estimate(density, transforms, names, held =>
            new SuppliedPosterior(ColumnBounds.WithoutJacobians(draws, held), findings).Estimate(
                key.Split("folds"),
                names,
                (folds, mixing) =>
                    SuppliedReverse.Run(key.Split("reverse"), folds, mixing, transforms, names, scheduler)
            )
        );
        // Rounding to steps of h adds h²/24 to ln of the mean ratio.
        double step = RoundingStep(shown.LogDensities);
        bool isCoarse = step * step / 24 > BiasInErrors * outcome.Estimate?.StandardError;
        return (isCoarse ? outcome.With(Findings.Rounded(step)) : outcome, posterior);
    }

    /// <summary>
    /// The smallest gap between two stored values, if it is a power of ten; other gaps are the model's own plateaus.
    /// </summary>
    private static double RoundingStep(double[] values)
    {
        double[] sorted = Arrays.Sorted(values);
        double step = double.PositiveInfinity;
        for (int i = 1; i < sorted.Length; i++)
            if (sorted[i] > sorted[i - 1])
                step = Math.Min(step, sorted[i] - sorted[i - 1]);
        return Math.Abs(Math.IEEERemainder(Math.Log10(step), 1)) < PowerOfTenSlack ? step : 0;
    }
}
