namespace Evidence.Estimators;

/// <summary>
/// Warp-III bridge sampling (Meng and Schilling, 2002): the optimal bridge between a normal and the posterior averaged
/// with its mirror image through the mean. That average has the same Z and no skew, and costs two calls a draw.
/// </summary>
public sealed record WarpBridge : ChainMethod
{
    internal override MethodDescription Description =>
        new("warp-bridge", Families.TwoProposals, "chains that mix", "A skewed posterior with one mode.", Families.Cap);

    /// <summary>
    /// From ln(π/q) at posterior draws and at draws of q, and at the mirror image 2μ − θ of each. The proposal q must
    /// be symmetric about μ.
    /// </summary>
    public static FixedPoint Of(
        Series atTarget,
        double[] atTargetMirrored,
        Series atProposal,
        double[] atProposalMirrored
    ) => Bridge.Of(Averaged(atTarget, atTargetMirrored), Averaged(atProposal, atProposalMirrored));

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        Ellipsoid shape = Ellipsoid.Fit(pilot.Last.Draws.Points);
        PairedRun start = new(OnPosterior(pilot, job), new(pilot.Target, new NormalMixture(shape)));
        return Refine(pilot, job, new MirroredRun(start, shape, [], []), mirrored =>
        {
            Chains chains = mirrored.Run.Markov.Chains;
            (Series atPosterior, Series atProposal) = Bridge.LogRatios(mirrored.Run);
            FixedPoint bridge = Of(
                atPosterior,
                [.. chains.Along(mirrored.AtPosterior).Values],
                atProposal,
                mirrored.AtProposal
            );
            return Concluded(chains, bridge.Estimate, Checks.Bridge(bridge));
        });
    }

    private static Series Averaged(Series logValues, double[] logMirrored)
    {
        ReadOnlySpan<double> mirrored = logValues.With(logMirrored).Values;
        double[] logMeans = new double[logValues.Count];
        for (int i = 0; i < logMeans.Length; i++)
            logMeans[i] = LogSpace.Add(logValues.Values[i], mirrored[i]) - Math.Log(2);
        return logValues.With(logMeans);
    }

    /// <summary>Paired draws, with ln(π/q) at the mirror image of each.</summary>
    private sealed record MirroredRun(PairedRun Run, Ellipsoid Shape, double[] AtPosterior, double[] AtProposal)
        : IGrowing<MirroredRun>
    {
        public long LeastCalls => 2 * Run.LeastCalls;

        public long FirstCalls => 2 * Run.FirstCalls;

        public long Stored => Run.Stored;

        public MirroredRun Grow(RandomKey key, long calls)
        {
            PairedRun run = Run.Grow(key, calls / 2);
            return new(
                run,
                Shape,
                Extended(AtPosterior, run.Markov.Chains.Draws.Points),
                Extended(AtProposal, run.Direct.Draws.Points)
            );
        }

        private double[] Extended(double[] known, Points points)
        {
            Points mirrored = new(points.Count - known.Length, points.Dimension);
            for (int i = 0; i < mirrored.Count; i++)
            {
                Simd.AddScaled(mirrored.Row(i), 2, Shape.Mean);
                Simd.AddScaled(mirrored.Row(i), -1, points[known.Length + i]);
            }
            return [.. known, .. Weight.Importance(Run.Direct.Target.Evaluate(mirrored), Run.Direct.Density).LogValues];
        }
    }
}
