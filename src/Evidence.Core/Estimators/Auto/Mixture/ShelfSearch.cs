namespace Evidence.Estimators;

/// <summary>
/// Finds mass that stretches far from the modes along one axis, without a peak of its own. A variance or a jitter often
/// has such a shelf, where it is too small to matter and the likelihood stops falling. Tempering passes through a shelf
/// on its way to the mode, but a climb does not, and chains take long to diffuse onto it.
/// </summary>
internal static class ShelfSearch
{
    /// <summary>A shelf covers a tenth of its axis's prior or more, so this many draws put several on it.</summary>
    private const int DrawsPerAxis = 128;

    /// <summary>Less than this fraction of Z is a quarter of the smallest error that a usual run gives.</summary>
    private const double LeastMass = 0.0005;

    /// <summary>Each shelf's part of the proposal follows this power of its mass, which is rough.</summary>
    private const double MassPower = 0.5;

    /// <summary>The proposal, with a component for the axes on which its prior reaches mass that it lacks.</summary>
    public static FittedProposal Extend(RandomKey key, FittedProposal proposal, double effort)
    {
        if (proposal.Components.Length == 0)
            return proposal;

        ProposalCoverage known = proposal.Coverage();
        NormalMixture modes = MixtureFit.Normals(proposal.Sample.ToFit(), proposal.Target.Scheduler);
        int count = (int)(DrawsPerAxis * Math.Min(1, effort));
        List<(double Weight, Density Density)> shelves = [];
        foreach (int axis in Enumerable.Range(0, modes.Dimension).Except(proposal.Searched.Scans.Select(s => s.Axis)))
        {
            Density along = WithPriorOn(axis, modes);
            double mass = UncoveredMass(
                known,
                new ImportanceSampler(proposal.Target, along).Draw(key.Split(axis), count)
            );
            if (mass > LeastMass)
                shelves.Add((Math.Pow(mass, MassPower), along));
        }
        return shelves.Count == 0 ? proposal : proposal.With(new DensityMixture([.. shelves]));
    }

    /// <summary>q(x) = φ(xₖ) ∫ modes(x) dxₖ, for the prior φ of axis k.</summary>
    private static NormalMixture WithPriorOn(int axis, NormalMixture modes)
    {
        Ellipsoid[] components = Array.ConvertAll(modes.Components.ToArray(), mode =>
            mode.WithIndependent(axis, 0, 1) ?? mode
        );
        return new NormalMixture(components, [.. modes.Weights]).WithHeavyTails();
    }

    /// <summary>
    /// The importance estimate of the mass that the proposal does not cover, over the mass that it does.
    /// </summary>
    private static double UncoveredMass(ProposalCoverage known, WeightedDraws draws)
    {
        double[] logWeights = known.Sampler.Weigh(draws.Draws).LogWeights;
        double covered = known.MedianLogWeight + ProposalCoverage.UncoveredLogWeight;
        int[] uncovered = Arrays.Where(logWeights.Length, i => logWeights[i] > covered);
        return uncovered.Sum(i => Math.Exp(draws.LogWeights[i] - known.MedianLogWeight)) / logWeights.Length;
    }
}
