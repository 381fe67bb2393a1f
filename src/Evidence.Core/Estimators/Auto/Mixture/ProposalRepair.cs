namespace Evidence.Estimators;

/// <summary>A proposal with defensive components added where an attempt's weights were greatest.</summary>
/// <param name="Attempt">The attempt.</param>
/// <param name="Proposal">The proposal.</param>
/// <param name="Modes">What climbs from those places found.</param>
internal sealed record ProposalRepair(Attempt Attempt, FittedProposal Proposal, List<Mode> Modes)
{
    /// <summary>The heaviest draws often share a mode, so several times the search's climbs are made.</summary>
    private const int Climbs = 40;

    /// <summary>
    /// The first refit's sample over a search round's. Each later one doubles it, unless a surrogate learns from them
    /// all.
    /// </summary>
    private const int FirstRefitGrowth = 4;

    /// <summary>The fraction of all the mass in those modes that no known draw was like.</summary>
    public double LostMass =>
        Modes.Where(mode => mode.Coverage == ModeCoverage.Lost).Sum(mode => Math.Exp(mode.LogRelativeMass));

    public static ProposalRepair Of(Attempt attempt, Job job)
    {
        RandomKey key = KeyOf(attempt);
        FittedProposal before = attempt.Proposal;
        ChainSample heldOut = attempt.HeldOut!;
        Population fresh = Population.Concat(attempt.Measurement.Kept!.Draws, heldOut.Draws);
        Population heaviest = before
            .Sampler.Weigh(Population.Concat(fresh, before.Sample.Draws))
            .Heaviest((int)before.Size / 2);
        FittedProposal proposal = before with
        {
            Sample = heldOut.With(before.Knowing(fresh).Sample),
            Target = before.Target.Including(heaviest.Points).Including(heldOut.Draws.Points),
        };

        List<Mode> modes = ModeSearch.FromHeaviest(
            proposal.Coverage(),
            fresh,
            new(
                (int)Math.Ceiling(attempt.Plan.Sampling * (attempt.Plan.Learns ? Climbs / 4 : Climbs)),
                PriorDraws: 0,
                job.Tolerance
            )
        );
        if (modes.Count > 0)
            proposal = proposal.Covering(key.Split("modes"), modes);
        Reservoir kept = attempt.Measurement.Kept!;
        WeightedDraws posterior = WeightedDraws.Equal(heldOut.Draws).With(new(kept.Draws, [.. kept.Weights.LogValues]));
        // A poor fit of the bulk is better mended by the refit that follows.
        int passes =
            attempt.Measurement.Efficiency < AutoPolicy.PoorEfficiency
                ? 1
                : TailSearch.PassesWithin(job.Remaining, proposal);
        return new(attempt, TailSearch.Extend(key.Split("tails"), proposal, posterior, passes), modes);
    }

    /// <summary>The proposal fitted again, to a larger sample grown from the attempt's weighted draws.</summary>
    public FittedProposal Refitted()
    {
        Reservoir kept = Attempt.Measurement.Kept!;
        double size = Proposal.Size * (Attempt.Plan.Learns ? FirstRefitGrowth : FirstRefitGrowth << Attempt.Number);
        return Proposal.Refitted(KeyOf(Attempt), kept.Draws, kept.Weights, size);
    }

    private static RandomKey KeyOf(Attempt attempt) => attempt.CheckKey.Split("repair");
}
