namespace Evidence.Estimators;

/// <summary>
/// The posteriors of ever more of the observations, taken in random order (Chopin, 2002), with a kernel tuned at each
/// by one run of SMC through them.
/// </summary>
internal static class DataSchedule
{
    /// <summary>A posterior narrows as √n, so a constant ratio of sizes keeps a constant overlap.</summary>
    private const double Growth = 1.25;

    private const int TuningSweeps = 6;

    private const int FewestParticles = 20;

    /// <summary>The steps, with one sweep each, and the calls that tuning them took.</summary>
    public static (AnnealingStep[] Steps, long Calls) Of(RandomKey key, Pilot pilot, MoveKind moves, long allowance)
    {
        TruncatedTarget[] targets = Targets(key.Split("order"), pilot.Target);
        IMarkovKernel kernel = pilot.At(key.Split("kernel"), 1, moves).Kernel;
        long callsEach = (1 + TuningSweeps * kernel.CallsPerSweep) * (long)targets.Length;
        int count = (int)Math.Clamp(allowance / callsEach, FewestParticles, pilot.Size);

        Distribution posterior = pilot.Path.At(1);
        Population prior = targets[0].Draw(key.Split("prior"), pilot.Path.Reference, count);
        Particles particles = new(new ChainStates(targets[0], pilot.Path.At(0), prior));
        List<AnnealingStep> steps = [];
        foreach (TruncatedTarget target in targets)
        {
            RandomKey own = key.Split(steps.Count);
            particles = particles.Reweighted(target, posterior);
            if (particles.Weights.EffectiveSize() == 0)
                throw new EvidenceException(
                    $"Data tempering lost every particle at {target.Target.Model.Observations} observations. "
                        + "Temper by powers instead."
                );

            WeightedPoints sample = WeightedPoints.Of(
                particles.States.Draws.Points,
                particles.Weights.Shares(),
                Pilot.RelativeEfficiency
            );
            particles = particles.Resampled(own.Split(0), (key, logWeights) =>
                Resampling.Systematic(key, logWeights, count)
            );
            Transition tuning = kernel
                .FittedTo(sample, target, posterior)
                .Tune(own.Split(1), particles.States, TuningSweeps);
            kernel = tuning.Tuned;
            particles = particles with { States = tuning.Chains };
            steps.Add(new(target, posterior, kernel, Sweeps: 1));
        }
        return ([.. steps], callsEach * count);
    }

    private static TruncatedTarget[] Targets(RandomKey key, TruncatedTarget whole)
    {
        Model model = whole.Target.Model;
        int[] observations = model.Likelihood.Selection ?? Arrays.Indices(model.Likelihood.Count);
        int[] order = Array.ConvertAll(Arrays.Order(key.Uniforms(observations.Length)), i => observations[i]);
        List<TruncatedTarget> targets = [whole];
        for (int size = (int)(order.Length / Growth); size >= 1; size = (int)(size / Growth))
            targets.Insert(0, whole with { Target = whole.Target.For(model.Observing(order[..size])) });
        return [.. targets];
    }
}
