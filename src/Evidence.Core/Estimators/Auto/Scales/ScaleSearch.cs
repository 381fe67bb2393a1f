using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// Adds the second mode of a hierarchy's scale to the tempering route's proposal. Where the data have no hold on a
/// scale over the bulk of its prior, particles stay there, though the likelihood may be far higher in its tail.
/// </summary>
internal static class ScaleSearch
{
    /// <summary>A scale follows its prior if this fraction of draws lie beyond each end of the bulk.</summary>
    private const double LeastBeyond = 0.025;

    /// <summary>The bulk is within this of 0. The prior has 16 % beyond each end, so draws may lean.</summary>
    private const double Bulk = 1;

    /// <summary>The starts are nearly one point, and each round about doubles their spread.</summary>
    private const int FitRounds = 5;

    /// <summary>The proposal, with a fit to each side of a valley that its draws lack.</summary>
    public static FittedProposal Extend(RandomKey key, FittedProposal proposal)
    {
        Points places = proposal.Sample.Draws.Points;
        Points draws = proposal.Sample.Thinned(key.Split("starts"), (int)(proposal.First.Smc.Settings.Size / 3)).Points;
        return Extend(key, proposal, proposal.Target.WithNaNAsZero(), places, draws);
    }

    /// <summary>Both sides of a valley are searched in turn, since another scale may have two modes in each.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="proposal">All that is known.</param>
    /// <param name="region">The part of the posterior to search.</param>
    /// <param name="places">Its draws.</param>
    /// <param name="draws">As many of them as there are to be chains.</param>
    private static FittedProposal Extend(
        RandomKey key,
        FittedProposal proposal,
        TruncatedTarget region,
        Points places,
        Points draws
    )
    {
        bool IsWanted(int axis) => !region.IsCutAcross(axis) && FollowsPrior(places, axis);
        if (!Hierarchy.Hyperparameters(region.Target.Model.Prior).Any(IsWanted))
            return proposal;

        // A false valley only costs a component, so the shallowest counts.
        if (ScaleModes.Find(key, region, draws, leastDepth: 0, IsWanted) is not { } found)
            return proposal;
        PosteriorSide[] sides = [.. found.OrderBy(side => side.Target.Inside(draws).Length)];
        (PosteriorSide lacking, TruncatedTarget held) = (sides[0], sides[1].Target);
        Ellipsoid shape = Ellipsoid.Fit(places).MovedTo(lacking.Starts.Points.Mean());
        Density local = (proposal with { Target = lacking.Target }).LocalFit(
            key.Split("local fit"),
            new NormalMixture([shape], [1]),
            lacking.Starts,
            FitRounds
        );
        FittedProposal wider = proposal with { Target = proposal.Target.Including(lacking.Starts.Points) };
        wider = wider.With(local).RefittedBeside(key, proposal.Coverage(), local);

        Points beyond = local.Draw(key.Split("beyond"), draws.Count, region.Scheduler);
        wider = ExtendWithin(key.Split("lacking"), wider, lacking.Target, beyond);
        return ExtendWithin(key.Split("held"), wider, held, draws);
    }

    private static FittedProposal ExtendWithin(
        RandomKey key,
        FittedProposal proposal,
        TruncatedTarget side,
        Points draws
    )
    {
        Points inside = draws.Pick(side.Inside(draws));
        return Extend(key, proposal, side, inside, inside);
    }

    private static bool FollowsPrior(Points draws, int axis)
    {
        double[] column = draws.Column(axis);
        return Math.Min(column.Count(x => x < -Bulk), column.Count(x => x > Bulk)) > LeastBeyond * column.Length;
    }
}
