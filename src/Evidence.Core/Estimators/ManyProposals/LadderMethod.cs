namespace Evidence.Estimators;

/// <summary>
/// A method that runs independent Markov chains at each of a ladder of powers β, on the path from a reference density
/// to the posterior.
/// </summary>
public abstract record LadderMethod : ChainMethod
{
    private protected LadderMethod() { }

    /// <summary>
    /// Rising powers from 0 to 1, such as those of <see cref="Ladder"/>; null for a ladder adapted to the model.
    /// </summary>
    public IReadOnlyList<double>? Powers { get; init; }

    /// <summary>
    /// The density at power 0, over the model's normal coordinates; null for the method's own, which is usually the
    /// prior.
    /// </summary>
    public Density? Reference { get; init; }

    /// <summary>
    /// The fraction of the effective size that each step of an adapted ladder keeps. Quadrature and a baseline need
    /// short steps, and a rule that uses all temperatures at once allows long ones.
    /// </summary>
    private protected virtual double EssFraction => 0.75;

    internal override MethodState Start(Job job)
    {
        RequireFit(Reference, job.Target);
        Require(Powers is null || (Powers is [0, .., 1] && Ladder.IsRising(Powers)), "powers that rise from 0 to 1");
        Validate(job.Target);
        return RunPilot(job, Reference, Measure);
    }

    private protected double[] PowersFor(Pilot pilot) => Powers is null ? pilot.Powers(EssFraction) : [.. Powers];

    private protected MethodState RunLadder(
        Pilot pilot,
        Job job,
        double[] powers,
        Func<double[], Series[], (Estimate, Finding[])> estimate
    ) => Refine(pilot, job, LadderRun.Start(job, pilot, powers, Moves), run =>
        {
            Chains[] chains = Array.ConvertAll(run.Runs, atPower => atPower.Chains);
            Series[] potentials = Array.ConvertAll(chains, each => each.Along(pilot.Path.Potentials(each.Draws)));
            double[] means = Array.ConvertAll(potentials, each => Statistics.Mean(each.Values));
            (Estimate value, Finding[] findings) = estimate(powers, potentials);
            return new(value, [.. findings, .. Checks.Mixing(chains.Skip(1).Max(atPower => atPower.RHat()))])
            {
                Draws = chains[^1].Draws,
                Curves = [Curves.Tempering(pilot.Path, powers, means)],
            };
        });
}
