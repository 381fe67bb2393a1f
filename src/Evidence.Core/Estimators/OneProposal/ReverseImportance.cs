namespace Evidence.Estimators;

/// <summary>
/// Reverse importance sampling (Gelfand and Dey, 1994): 1/Z is the mean of f/π at posterior draws. The auxiliary
/// density f is fitted to other draws. It is cut off where f/π is large, and draws of f itself measure the mass that is
/// left.
/// </summary>
public sealed record ReverseImportance : ChainMethod
{
    // f/π may be this many times what it would be if f were the posterior.
    private const double Bound = 10;

    /// <summary>The form of f.</summary>
    public AuxiliaryKind Auxiliary { get; init; }

    internal override MethodDescription Description =>
        new(
            "reverse-importance",
            Families.OneProposal,
            "chains that mix",
            "A sound replacement for the harmonic mean.",
            Families.Cap
        );

    /// <summary>
    /// From ln π and ln f at posterior draws. f must integrate to 1 over the points where π is positive.
    /// </summary>
    public static Estimate Of(Series logTargets, double[] logAuxiliaries) =>
        Aggregate.HarmonicMean(logTargets.Over(logAuxiliaries));

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        Density auxiliary = Fit(pilot);
        double lowest = pilot.Last.LogNormaliser - Math.Log(Bound);
        return Refine(pilot, job, new PairedRun(OnPosterior(pilot, job), new(pilot.Target, auxiliary)), Conclude);

        Outcome Conclude(PairedRun run)
        {
            Chains chains = run.Markov.Chains;
            Series logTargets = chains.Along(chains.Draws.LogTargets());
            double[] logAuxiliaries =
            [
                .. chains.Along(auxiliary.LogAt(chains.Draws.Points, pilot.Target.Scheduler)).Values,
            ];
            for (int i = 0; i < logAuxiliaries.Length; i++)
            {
                if (logTargets.Values[i] - logAuxiliaries[i] < lowest)
                    logAuxiliaries[i] = double.NegativeInfinity;
            }
            Estimate massLeft = Aggregate.Fraction(run.Direct.LogWeights(), logRatio => logRatio >= lowest);
            Estimate estimate = Aggregate.Product(Of(logTargets, logAuxiliaries), massLeft);
            return Concluded(chains, estimate, Checks.Overlap(estimate));
        }
    }

    private Density Fit(Pilot pilot)
    {
        if (Auxiliary == AuxiliaryKind.Clustered)
            return pilot.PosteriorNormals;
        Temperature posterior = pilot.Last;
        Ellipsoid shape = Ellipsoid.Fit(posterior.Draws.Points);
        if (Auxiliary == AuxiliaryKind.Normal)
            return new NormalMixture(shape);
        double[] squares = Arrays.Sorted(shape.SquaredDistances(posterior.Draws.Points));
        return new UniformEllipsoid(shape.Scaled(Math.Sqrt(squares[squares.Length / 2])));
    }
}

/// <summary>The forms of auxiliary density for reverse importance sampling.</summary>
public enum AuxiliaryKind
{
    /// <summary>A clustered kernel estimate: a normal for each cluster of draws.</summary>
    Clustered,

    /// <summary>One normal.</summary>
    Normal,

    /// <summary>Uniform on an ellipsoid that holds half of the draws (Robert and Wraith, 2009).</summary>
    HighDensityRegion,
}
