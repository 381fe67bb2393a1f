using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>One trajectory of every chain.</summary>
/// <param name="Chains">The states after it.</param>
/// <param name="LogAcceptances">ln of each chain's Metropolis ratio, as it counts in tuning the step.</param>
/// <param name="Divergences">The trajectories whose energy blew up.</param>
internal sealed record Trajectories(ChainStates Chains, double[] LogAcceptances, int Divergences)
{
    public double Acceptance(int chain) =>
        LogAcceptances[chain] >= 0 ? 1
        : LogAcceptances[chain] < 0 ? Math.Exp(LogAcceptances[chain])
        : 0;

    public double MeanAcceptance => Enumerable.Range(0, Chains.Count).Average(Acceptance);
}

/// <summary>
/// Split Hamiltonian Monte Carlo (Shahbaba, Lan, Johnson and Neal, 2014) in the coordinates of a fitted normal
/// reference. The reference's part of the motion is an exact rotation, and only the gradient of ln(density / reference)
/// kicks, so the better the fit, the longer the steps, in any dimension. Gradients only steer: acceptance uses the
/// likelihood.
/// </summary>
internal sealed record HamiltonianKernel(NormalReference Reference) : IMarkovKernel
{
    /// <summary>
    /// Above the 0.65 that is best for a normal, since real posteriors have places of higher curvature.
    /// </summary>
    public const double TargetAcceptance = 0.75;

    /// <summary>A quarter turn, which takes a standard normal to an independent point.</summary>
    public const double QuarterTurn = Math.PI / 2;

    /// <summary>With a reference that needs more steps than this, refitting pays better.</summary>
    public const int LongestTrajectory = 32;

    /// <summary>
    /// What an end beyond a wall counts as in tuning. It is no error of the integrator, and a long trajectory that is
    /// refused half of the time still mixes far better than a short one.
    /// </summary>
    private const double WallAcceptance = 0.55;

    /// <summary>The change in ln(step size) for each unit by which the acceptance misses its target.</summary>
    private const double AdaptationRate = 1.5;

    /// <summary>
    /// A change in energy beyond the first, plus the second times √dimension, is more than a poor reference explains:
    /// the integrator has blown up.
    /// </summary>
    private const double DivergentEnergy = 100,
        EnergyPerDeviation = 5;

    /// <summary>
    /// Kicks are clipped to this on each axis, so that a chain far out in a tail moves in and does not fly off.
    /// </summary>
    private const double LargestKick = 5;

    /// <summary>
    /// This fraction of the steps are far below the tuned one, for chains in places narrower than the rest.
    /// </summary>
    private const double ShortFraction = 0.1;

    /// <summary>The draws that a fit takes: a few for each direction that it can scale.</summary>
    private const int MostFitted = 2048;

    public double StepSize { get; init; } = 0.5;

    /// <summary>
    /// The length of a trajectory. Directions that are wider than the reference need more than a quarter turn.
    /// </summary>
    public double Duration { get; init; } = QuarterTurn;

    public int MostSteps { get; init; } = LongestTrajectory;

    /// <summary>The gradients in a trajectory.</summary>
    public int Steps => (int)Math.Clamp(Math.Round(Duration / StepSize), 1, MostSteps);

    public ProposalFit Fit => ProposalFit.Of(Reference);

    /// <summary>Scores give a scale for every axis from a few draws.</summary>
    public int FewestFitted => 8;

    public int CallsPerSweep => Steps + 1;

    public double Decorrelation { get; private init; } = 1;

    /// <summary>What steers chains whose own distribution has no gradient: the one that it was fitted to.</summary>
    private TemperedDistribution Steering { get; init; } = TemperedDistribution.Posterior(Reference.Dimension);

    public static HamiltonianKernel OfPrior(int dimension) => new(NormalReference.OfPrior(dimension));

    /// <summary>The step size that steers an acceptance towards its target.</summary>
    public static double Adapted(double stepSize, double acceptance) =>
        Math.Clamp(stepSize * Math.Exp(AdaptationRate * (acceptance - TargetAcceptance)), 1e-12, QuarterTurn);

    public IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution)
    {
        TemperedDistribution steering = distribution as TemperedDistribution ?? Steering;
        Points points = sample.Thinned(Math.Min(MostFitted, 256 + 4 * target.Dimension)).Points;
        target.Target.CountGradients(points.Count);
        ScoredPoints scored = new(points, steering.Scores(target.Target, points, target.Scheduler));
        NormalReference fitted = Reference.Refitted(
            default,
            target.Target.Model.Prior,
            scored,
            steering.Power,
            target.Scheduler
        );
        return this with { Reference = fitted, Steering = steering };
    }

    public Transition Sweep(RandomKey key, ChainStates chains)
    {
        Trajectories moved = Move(key, chains, Arrays.Filled(chains.Count, StepSize));
        HamiltonianKernel tuned = this with
        {
            StepSize = Adapted(StepSize, moved.MeanAcceptance),
            Decorrelation = Math.Min(
                moved.MeanAcceptance * (1 - Math.Cos(Math.Min(Steps * StepSize, QuarterTurn))),
                Decorrelated(chains.Draws.LogLikelihoods, moved.Chains.Draws.LogLikelihoods)
            ),
        };
        return new(moved.Chains, tuned);
    }

    /// <summary>
    /// Moves each chain with a step size of its own. A block of chains does its whole trajectory on one thread.
    /// </summary>
    public Trajectories Move(RandomKey key, ChainStates chains, double[] stepSizes)
    {
        chains = chains.Against(Reference);
        Target target = chains.Target.Target;
        TemperedDistribution steering = chains.Distribution as TemperedDistribution ?? Steering;
        double[] steps = Jittered(key.Split(0), stepSizes);
        Points ends = new(chains.Count, Reference.Dimension);
        double[] logReferences = new double[chains.Count];
        double[] logCorrections = new double[chains.Count];
        target.CountGradients((long)Steps * chains.Count);
        target.Scheduler.Ranges(chains.Count, Pack.Width, (start, count) =>
        {
            Points positions = Reference.ToStandard(chains.Draws.Points.Slice(start, count));
            Points momenta = key.Split(1).Split(start).NormalPoints(count, Reference.Dimension);
            double[] before = Energies(positions, momenta);
            Integrate(positions, momenta, steps.AsSpan(start, count), at => Forces(target, steering, at));
            (Points points, double[] logDensities) = Reference.FromStandard(positions);
            points.Values.CopyTo(ends.Values, start * ends.Dimension);
            logDensities.CopyTo(logReferences, start);
            Simd.AddScaled(before, -1, Energies(positions, momenta));
            before.CopyTo(logCorrections, start);
        });

        // A trajectory that blew up may end where the user's formula overflows, so it is refused with no call. The
        // reverse trajectory has the opposite correction, and is refused too.
        double limit = DivergentEnergy + EnergyPerDeviation * Math.Sqrt(Reference.Dimension);
        bool BlewUp(int i) => !(Math.Abs(logCorrections[i]) < limit);
        foreach (int i in Arrays.Where(chains.Count, BlewUp))
            ends.Row(i)[0] = double.NaN;
        ChainStates proposed = chains.At(ends, DensityValues.Of(Reference, logReferences));
        double[] logAcceptances =
        [
            .. logCorrections.Select((correction, i) => correction + proposed.LogRatio(i) - chains.LogRatio(i)),
        ];

        // One that only ends where the likelihood is zero has met a wall.
        bool HasDiverged(int i) => BlewUp(i) || (double.IsFinite(logAcceptances[i]) && logAcceptances[i] < -limit);
        ChainStates moved = Metropolis.Decide(key.Split(2), chains, proposed, logCorrections).Chains;
        // No shorter step lessens a surrogate's own error, so that is left out of what tunes the step.
        if (target.Steering is { } surrogate)
        {
            Simd.AddScaled(logAcceptances, steering.Power, surrogate.Errors(proposed.Draws, target.Scheduler));
            Simd.AddScaled(logAcceptances, -steering.Power, surrogate.Errors(chains.Draws, target.Scheduler));
        }
        int divergences = Enumerable.Range(0, chains.Count).Count(HasDiverged);
        foreach (int i in Arrays.Where(chains.Count, i => !BlewUp(i) && double.IsNegativeInfinity(logAcceptances[i])))
            logAcceptances[i] = Math.Log(WallAcceptance);
        return new(moved, logAcceptances, divergences);
    }

    /// <summary>
    /// From 0.7 to 1.3 times each size, so that no direction returns to its start, and a few far shorter.
    /// </summary>
    private static double[] Jittered(RandomKey key, double[] stepSizes) =>
        [
            .. key.Uniforms(stepSizes.Length)
                .Zip(stepSizes, (rank, size) =>
                    size
                    * (
                        rank < ShortFraction
                            ? 0.7 * rank / ShortFraction
                            : 0.7 + 0.6 * (rank - ShortFraction) / (1 - ShortFraction)
                    )
                ),
        ];

    /// <summary>Half the mean squared change over the variance: one minus the autocorrelation.</summary>
    private static double Decorrelated(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        double ratio = Simd.SquaredDistance(before, after) / (2 * before.Length * Statistics.Variance(after));
        return double.IsFinite(ratio) ? ratio : 1;
    }

    /// <summary>½(|z|² + |p|²), which the rotation keeps.</summary>
    private static double[] Energies(Points positions, Points momenta)
    {
        double[] energies = new double[positions.Count];
        for (int i = 0; i < energies.Length; i++)
            energies[i] = 0.5 * (Simd.Dot(positions[i], positions[i]) + Simd.Dot(momenta[i], momenta[i]));
        return energies;
    }

    /// <summary>The gradient in z of ln(density / reference).</summary>
    private Points Forces(Target target, TemperedDistribution steering, Points positions)
    {
        // On a path from this very reference, ln(density / reference) is the power times the posterior's.
        bool isOwnPath = steering.Path.Reference == Reference;
        TemperedDistribution distribution = isOwnPath ? steering with { Power = 1 } : steering;
        Points forces = Reference.StandardScores(positions, points =>
            distribution.Scores(target, points, SerialScheduler.Instance)
        );
        Simd.AddScaled(forces.Values, 1, positions.Values);
        if (isOwnPath)
            Simd.AddScaled(forces.Values, steering.Power - 1, forces.Values);
        return forces;
    }

    /// <summary>
    /// Rotate half a step, kick, and rotate half a step, in place. No gradient is needed at either end.
    /// </summary>
    private void Integrate(Points positions, Points momenta, ReadOnlySpan<double> steps, Func<Points, Points> forcesAt)
    {
        for (int i = 0; i < positions.Count; i++)
            Rotate(positions.Row(i), momenta.Row(i), steps[i] / 2);
        for (int step = 1; step <= Steps; step++)
        {
            Points forces = forcesAt(positions);
            for (int i = 0; i < positions.Count; i++)
            {
                Kick(momenta.Row(i), forces[i], steps[i]);
                Rotate(positions.Row(i), momenta.Row(i), step < Steps ? steps[i] : steps[i] / 2);
            }
        }
    }

    private static void Rotate(Span<double> position, Span<double> momentum, double angle) =>
        Simd.Rotate(position, momentum, Math.Sin(angle), Math.Cos(angle));

    /// <summary>
    /// Any kick that depends on position alone keeps the move reversible, so a force that is NaN is left out.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Kick(Span<double> momentum, ReadOnlySpan<double> force, double step)
    {
        Vector<double> largest = new(LargestKick);
        int axis = 0;
        for (; axis + Simd.Width <= momentum.Length; axis += Simd.Width)
        {
            Vector<double> kick = step * Simd.Load(force, axis);
            kick = Vector.ConditionalSelect(Vector.IsNaN(kick), default, Vector.ClampNative(kick, -largest, largest));
            Simd.Store(Simd.Load(momentum, axis) + kick, momentum, axis);
        }
        for (; axis < momentum.Length; axis++)
            momentum[axis] += double.IsNaN(force[axis]) ? 0 : Math.Clamp(step * force[axis], -LargestKick, LargestKick);
    }
}
