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

    /// <summary>The proposal, with a fit to the side of a valley that its draws lack.</summary>
    public static FittedProposal Extend(RandomKey key, FittedProposal proposal)
    {
        Points places = proposal.Sample.Draws.Points;
        if (!Hierarchy.Hyperparameters(proposal.Target.Target.Model.Prior).Any(FollowsPrior))
            return proposal;

        double size = proposal.First.Smc.Settings.Size;
        Population draws = proposal.Sample.Thinned(key.Split("starts"), (int)(size / 3));

        // A false valley only costs a component, so the shallowest counts.
        TruncatedTarget target = proposal.Target.WithNaNAsZero();
        if (ScaleModes.Find(key, target, draws.Points, leastDepth: 0, FollowsPrior) is not { } modes)
            return proposal;
        PosteriorSide lacking = modes.MinBy(mode => mode.Target.Inside(draws.Points).Length)!;
        Ellipsoid shape = Ellipsoid.Fit(places).MovedTo(lacking.Starts.Points.Mean());
        Density local = (proposal with { Target = lacking.Target }).LocalFit(
            key.Split("local fit"),
            new NormalMixture([shape], [1]),
            lacking.Starts,
            FitRounds
        );

        FittedProposal wider = proposal with { Target = proposal.Target.Including(lacking.Starts.Points) };
        return wider.With(local).RefittedBeside(key, proposal.Coverage(), local);

        bool FollowsPrior(int axis)
        {
            double[] column = places.Column(axis);
            return Math.Min(column.Count(x => x < -Bulk), column.Count(x => x > Bulk)) > LeastBeyond * column.Length;
        }
    }
}
