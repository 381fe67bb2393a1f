using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// The search for modes where there are too many dimensions for a full Hessian. L-BFGS climbs from the prior, in the
/// reference's coordinates. A hierarchy's joint density peaks in its funnel, far from the mass, so a maximum counts as
/// a mode only if Laplace's approximation gives it mass, and a chain started there does not join the others.
/// </summary>
internal static class DistantModes
{
    /// <summary>
    /// The climbs, and the draws of the prior whose best they start from. With the antipodes and probes, they fill a
    /// vector.
    /// </summary>
    private const int Climbs = 11,
        AntipodeClimbs = 2,
        PriorDraws = 64;

    /// <summary>In the reference's coordinates, a mode of like shape takes a few dozen rounds.</summary>
    private const int Rounds = 60;

    /// <summary>
    /// Laplace's approximation may err by this much in ln for each √dimension, besides its own error.
    /// </summary>
    private const double LaplaceRoom = 0.5;

    /// <summary>Chains from the maxima have this many windows of this many sweeps to join the others.</summary>
    private const int Windows = 12,
        Sweeps = 8;

    /// <summary>
    /// Climbs also start from draws that are shrunk by these factors, which finds a spike at the centre.
    /// </summary>
    private static readonly double[] Probes = [0.3, 0.1, 0.01];

    /// <summary>Whether there is a mode that the chains of a window lack.</summary>
    public static bool FindMode(RandomKey key, ChainWindow main, double effort)
    {
        TruncatedTarget target = main.Chains.States.Target;
        NormalReference reference = main.Chains.Kernel.Reference;
        ProposalCoverage known = new(new(target, reference), main.Draws);
        Population prior = Sample.FromPrior(key.Split("prior"), target.Target, (int)(effort * PriorDraws)).Positive();
        int[] best = [.. Arrays.Order(prior.LogLikelihoods).TakeLast((int)Math.Ceiling(effort * Climbs))];
        Points draws = reference.ToStandard(main.Chains.States.Draws.Points.Slice(0, Probes.Length));
        Points starts = Points.Concat(
            Lines.Along(new(draws.Count, draws.Dimension), draws, Probes),
            reference.ToStandard(Antipodes.Of(key.Split("antipodes"), main.Draws, AntipodeClimbs)),
            reference.ToStandard(prior.Points.Pick(best))
        );

        Objective objective = Objective.LogPosterior(target).In(reference);
        Bfgs bfgs = new(objective, Shape: null) { MostRounds = Rounds, LongestStep = double.MaxValue };
        List<Maximum> maxima = bfgs.Maximise(starts, objective.At(starts))
            .FindAll(maximum => double.IsFinite(maximum.Value));
        Points tops = Points.Concat([starts.Slice(0, 0), .. maxima.Select(maximum => maximum.Place)]);
        (double Value, double Error)[] logDeterminants = LogDeterminants.At(
            key.Split("hessians"),
            tops,
            objective.Gradients!,
            Arrays.Filled(target.Dimension, 1)
        );
        int[] massive = Arrays.Where(tops.Count, MayHaveMass);
        return massive.Length > 0
            && StayApart(key, main.Chains, reference.FromStandard(tops.Pick(massive)).Points, known);

        bool MayHaveMass(int i)
        {
            double logMass =
                maxima[i].Value + target.Dimension * StandardNormal.LogConstant - logDeterminants[i].Value / 2;
            return logMass + logDeterminants[i].Error + LaplaceRoom * Math.Sqrt(target.Dimension)
                > known.MedianLogWeight;
        }
    }

    /// <summary>Whether a chain from any of the points never comes to where the reference covers.</summary>
    private static bool StayApart(RandomKey key, WarmUpChains main, Points tops, ProposalCoverage known)
    {
        TruncatedTarget target = main.States.Target.Including(tops);
        WarmUpChains apart = WarmUpChains.Of(main.Kernel, new(target, main.States.Distribution, target.Evaluate(tops)));
        for (int number = 0; number < Windows && apart.Count > 0; number++)
        {
            ChainWindow window = apart.Run(key.Split(number), Sweeps, Sweeps);
            apart = window.Chains.Pick(
                Arrays.Where(apart.Count, chain => window.LogWeights(chain).Min() > known.LargestCovered)
            );
        }
        return apart.Count > 0;
    }
}
