namespace Evidence.Optimisation;

/// <summary>A function of the point and its likelihood to maximise, such as the log posterior density.</summary>
internal sealed record Objective(TruncatedTarget Target, LogDensities Function)
{
    /// <summary>For coordinates of about unit scale, and long enough to be differenced again.</summary>
    private const double DifferenceStep = 1e-4;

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

    /// <summary>The same, with a gradient by forward differences if it has none.</summary>
    public Objective Differentiable() => Gradients is null ? this with { Gradients = Differences } : this;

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

    private Points Differences(Points points)
    {
        int size = points.Dimension;
        Points moved = points.Pick([.. Enumerable.Range(0, points.Count * (size + 1)).Select(i => i / (size + 1))]);
        for (int i = 0; i < points.Count; i++)
        for (int axis = 0; axis < size; axis++)
            moved.Row(i * (size + 1) + axis)[axis] += DifferenceStep;
        return new(size, [.. At(moved).Chunk(size + 1).SelectMany(Slopes)]);

        IEnumerable<double> Slopes(double[] values) => values[..size].Select(x => (x - values[size]) / DifferenceStep);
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
