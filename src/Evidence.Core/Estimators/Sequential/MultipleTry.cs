namespace Evidence.Estimators;

/// <summary>
/// Adaptive independent multiple-try Metropolis: each step weighs many tries from a Student t, whose mean and
/// covariance follow all the weighted tries so far. Z is the mean weight of all tries, whether or not the chain took
/// them.
/// </summary>
public sealed record MultipleTry : PilotedMethod
{
    /// <summary>Heavy tails, with a finite kurtosis.</summary>
    private const double Freedom = 5;

    /// <summary>The tries at each step.</summary>
    public int Tries { get; init; } = 1000;

    internal override MethodDescription Description =>
        new(
            "multiple-try",
            Families.Sequential,
            "a posterior with one mode",
            "An adaptive importance sampler that also gives a Markov chain.",
            Families.Cap
        );

    /// <summary>From the log weights of the tries at each step.</summary>
    public static Estimate Of(double[][] logWeights) =>
        Aggregate.Mean(new Series([.. logWeights.SelectMany(step => step)]));

    /// <summary>
    /// ln of the mean weight that the chain holds after each step, which takes a new one with probability min(1,
    /// new/held). That favours large ones, so it is their harmonic mean that tends to Z, and not their mean.
    /// </summary>
    public static Series Held(RandomKey key, double[][] logWeights)
    {
        double[] held = Array.ConvertAll(logWeights, step => LogSpace.Mean(step)),
            uniforms = key.Uniforms(held.Length);
        for (int step = 1; step < held.Length; step++)
            if (Math.Log(uniforms[step]) >= Metropolis.LogAcceptance(held[step - 1], held[step]))
                held[step] = held[step - 1];
        return Series.OfChains(held);
    }

    private protected override void Validate(Target target) => Require(Tries >= 1, "at least 1 try");

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        StudentDensity first = new(Ellipsoid.Fit(pilot.Last.Draws.Points), Freedom);
        Batches steps = new(Tries, (key, earlier) =>
        {
            Density proposal =
                earlier.Count == 0
                    ? first
                    : (int.IsPow2(earlier.Count) ? Adapted(earlier, pilot.Size) : null) ?? earlier[^1].Proposal;
            return Batch.Of(pilot.Target.Draw(key, proposal, Tries), proposal, pilot.Target.Scheduler);
        });
        return Refine(pilot, job, steps, run =>
        {
            double[][] logWeights = [.. run.All.Select(step => step.LogWeights)];
            double[] held = [.. Held(job.Key.Split("chain"), logWeights).Values];
            Curve chain = new(
                "Multiple-try chain",
                "step",
                "ln of the mean weight held",
                [.. held.Select((_, step) => step + 1.0)],
                held
            );
            return run.Conclude(pilot, Of(logWeights)) with { Curves = [chain] };
        });
    }

    /// <summary>Null until the tries are worth more than the pilot's draws.</summary>
    private static StudentDensity? Adapted(IReadOnlyList<Batch> steps, int pilotSize)
    {
        Weights weights = new([.. steps.SelectMany(step => step.LogWeights)]);
        return weights.EffectiveSize() > pilotSize
            ? new(Ellipsoid.Fit(Points.Concat([.. steps.Select(step => step.Draws.Points)]), weights.Shares()), Freedom)
            : null;
    }
}
