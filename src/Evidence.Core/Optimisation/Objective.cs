namespace Evidence.Optimisation;

/// <summary>A function of the point and its likelihood to maximise, such as the log posterior density.</summary>
internal sealed record Objective(TruncatedTarget Target, LogDensities Function)
{
    /// <summary>Its gradient at a batch of points; null where differences must serve.</summary>
    public Func<Points, Points>? Gradients { get; init; }

    /// <summary>ln(prior × likelihood), with its gradient if the target's has been checked.</summary>
    public static Objective LogPosterior(TruncatedTarget target)
    {
        return new(target, draws => draws.LogTargets()) { Gradients = target.Target.HasGradient ? Scores : null };

        Points Scores(Points points)
        {
            target.Target.CountGradients(points.Count);
            return TemperedDistribution.Posterior(target.Dimension).Scores(target.Target, points, target.Scheduler);
        }
    }

    /// <summary>ln ℓ itself, without the factor that an improper prior adds.</summary>
    public static Objective LogLikelihood(TruncatedTarget target) => new(target, draws =>
        {
            JointPrior prior = target.Target.Model.Prior;
            double[] logFactors =
            [
                .. Enumerable.Range(0, draws.Count).Select(i => prior.LogImproperFactor(draws.Points[i])),
            ];
            return [.. new Series([.. draws.LogLikelihoods]).Over(logFactors).Values];
        });

    /// <summary>The density whose standard coordinates it is a function of; null for the target's own.</summary>
    private NormalReference? Reference { get; init; }

    /// <summary>A log density, as a density over a reference's standard coordinates.</summary>
    public Objective In(NormalReference reference) =>
        this with
        {
            Reference = reference,
            Gradients = Gradients is { } gradients ? standard => reference.StandardScores(standard, gradients) : null,
        };

    public double[] At(Points points)
    {
        if (Reference is null)
            return Function(Target.Evaluate(points));

        // The Jacobian is the standard normal's density over the reference's.
        (Points normal, double[] logReferences) = Reference.FromStandard(points);
        return
        [
            .. new Series(Function(Target.Evaluate(normal)))
                .Times(PriorDensity.LogOf(points))
                .Over(logReferences)
                .Values,
        ];
    }
}

/// <summary>The highest point that a climb reached.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="Value">The objective there.</param>
/// <param name="Covariance">
/// An estimate of minus the inverse Hessian there, row after row; null if there is none.
/// </param>
internal sealed record Maximum(double[] Point, double Value, double[]? Covariance)
{
    public Points Place => new(1, Point.Length, Point);
}
