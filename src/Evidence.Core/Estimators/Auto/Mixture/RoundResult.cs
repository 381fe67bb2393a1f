namespace Evidence.Estimators;

/// <summary>What one round of the search added to the proposal.</summary>
/// <param name="Proposal">The proposal with the round in it.</param>
/// <param name="Gained">The fraction of the mass that the round found and the earlier ones had not.</param>
/// <param name="Lost">The fraction of the known mass that its tempering run missed.</param>
internal sealed record RoundResult(FittedProposal Proposal, double Gained, double Lost)
{
    /// <summary>A smaller fraction of the mass is within the noise of a thousand draws.</summary>
    public const double MaterialMass = 0.005;

    /// <summary>The importance draws that each new mode adds, to weigh it against the others.</summary>
    private const int DrawsPerMode = 100;

    /// <summary>Modes beyond this many are slight, and share the draws of the rest.</summary>
    private const int MostWeighed = 50;

    /// <summary>The sample grows by this factor when it must hold new modes too.</summary>
    private const double Growth = 1.5;

    /// <summary>With fewer effective draws, importance weights cannot overrule what tempering says it found.</summary>
    private const double FewestToOverrule = 100;

    /// <summary>Compares a finished tempering run with what was known, and then climbs.</summary>
    public static RoundResult Of(RandomKey key, FittedProposal? before, TemperingRun run, SearchPlan plan)
    {
        RoundResult compared = Compare(before, FittedProposal.Of(run));
        FittedProposal proposal = compared.Proposal;
        ProposalCoverage known = proposal.Coverage();
        plan = plan with { Earlier = proposal.Searched.WithPriorDraws(run.Smc.ReferenceDraws) };
        SearchResult search = ModeSearch.Run(key.Split("climbs"), known, proposal.Sample.ToFit(), plan);
        List<Mode> modes = search.Modes;
        proposal = proposal with { Searched = search.Record with { LatestMass = compared.Gained } };
        if (search.Unclimbed.Length > 0)
            proposal = proposal with { Unclimbed = search.Unclimbed };
        if (modes.Count == 0 && compared.Gained <= MaterialMass)
            return compared with { Proposal = proposal };

        Density weighing = search.Unclimbed.Length > 0 ? proposal.Sampler.Proposal : known.Sampler.Proposal;
        if (modes.Count > 0)
        {
            proposal = proposal.Covering(key.Split("modes"), modes);
            weighing = new DensityMixture(
                (1, weighing),
                (1, proposal.Components[^1]),
                (1, Mode.Mixture(modes, power: 1))
            );
        }

        // Only importance weights can tell how the mass divides among modes that were found separately.
        double size = run.Smc.Settings.Size;
        int count = (int)size + DrawsPerMode * Math.Min(modes.Count, MostWeighed);
        WeightedDraws draws = new ImportanceSampler(proposal.Target, weighing).Draw(key.Split("draws"), count);
        double[] weights = draws.Weights.Shares();
        proposal = proposal.Knowing(draws.Draws) with { LogWeighed = LogSpace.Mean(draws.LogWeights) };

        // A run that was trapped in a slight mode has all its draws there, whatever that mode's mass.
        double gained =
            before is not null && draws.Weights.EffectiveSize() >= FewestToOverrule
                ? before.Coverage().Uncovered(draws.Draws, weights)
                : compared.Gained + known.Uncovered(draws.Draws, weights);
        // Tempering leaves the peaks of a rugged axis in the wrong proportions, even where it covers them all.
        bool isNewlyRugged = search.Record.HasRuggedAxis && before?.Searched.HasRuggedAxis != true;
        if (Math.Max(gained, compared.Gained) > MaterialMass || isNewlyRugged)
            proposal = proposal.Refitted(
                key,
                draws.Draws,
                draws.Weights,
                Math.Max(proposal.Sample.EffectiveSize, Growth * size)
            );

        double unforeseen = search.ForeseenMass > 0 ? Math.Min(gained, search.OtherMass + compared.Gained) : gained;
        return new(
            proposal with
            {
                Searched = proposal.Searched with { LatestMass = unforeseen },
            },
            unforeseen,
            compared.Lost
        );
    }

    private static RoundResult Compare(FittedProposal? before, FittedProposal latest)
    {
        if (before is null)
            return new(latest, 0, 0);
        double gained = before.Coverage().Uncovered(latest.Sample.Draws);
        double lost = latest.Coverage().Uncovered(before.Sample.Draws);

        // Draws that lack a known mode and add none would only upset the modes' probabilities.
        bool isWorse = gained <= MaterialMass && (lost > MaterialMass || before.Searched.HasRuggedAxis);
        FittedProposal merged =
            !isWorse ? before.Merged(latest, keepsFits: gained > MaterialMass)
            : before.Searched.HasRuggedAxis ? before
            : before.With(latest.Fit.Density);
        merged = merged.Knowing(before.Sample.Kernel).Knowing(latest.Sample.Kernel);
        return new(merged with { Estimates = [.. before.Estimates, .. latest.Estimates] }, gained, lost);
    }
}
