namespace Evidence.Estimators;

/// <summary>
/// Umbrella sampling: Z = Σ(π/u) / Σ(f/u) at draws of u. The best u is |π − Zf|, so each stage builds it from the
/// estimate of the stage before. A little of π + Zf is added, without which the variance is infinite.
/// </summary>
public sealed record Umbrella : ChainMethod
{
    /// <summary>The weight of π + Zf in u, which bounds both ratios by its reciprocal.</summary>
    private const double Floor = 0.1;

    /// <summary>The first stage needs only a rough Z, since the floor forgives its error.</summary>
    private const int FirstStageDraws = 2000;

    /// <summary>
    /// The number of stages, at least 2. The first is plain importance sampling, and only the last is reported.
    /// </summary>
    public int Stages { get; init; } = 2;

    internal override MethodDescription Description =>
        new(
            "umbrella",
            Families.OneProposal,
            "chains that mix",
            "When the fitted density overlaps the posterior poorly.",
            Families.Cap
        );

    /// <summary>ln(c₁/c₂) from ln q₁, ln q₂ and ln u at draws of u, which need not be normalised.</summary>
    public static Estimate Of(Series logFirsts, double[] logSeconds, double[] logUmbrellas) =>
        Aggregate.Ratio(logFirsts.Over(logUmbrellas), [.. logFirsts.With(logSeconds).Over(logUmbrellas).Values]);

    /// <summary>ln(|q₁ − rq₂| + (q₁ + rq₂)/10), from ln q₁ and ln(rq₂).</summary>
    internal static double LogUmbrella(double logFirst, double logScaledSecond) =>
        LogSpace.Add(
            LogSpace.Subtract(Math.Max(logFirst, logScaledSecond), Math.Min(logFirst, logScaledSecond)),
            Math.Log(Floor) + LogSpace.Add(logFirst, logScaledSecond)
        );

    private protected override void Validate(Target target) => Require(Stages >= 2, "at least 2 stages");

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        Density auxiliary = pilot.PosteriorNormals;
        RandomKey key = job.Key.Split("stages");
        long callsPerStage = job.Remaining / (3 * Stages);
        DirectRun first = new DirectRun(pilot.Target, pilot.Proposal).Grow(
            key.Split(1),
            Math.Clamp(callsPerStage, 1, FirstStageDraws)
        );
        IMarkovKernel kernel = pilot.At(key.Split("kernel"), 1, Moves).Kernel;
        ChainRun run = Stage(2, Aggregate.Mean(first.LogWeights()));
        for (int stage = 3; stage <= Stages; stage++)
        {
            ChainRun grown = run.Grow(
                key.Split(stage).Split(0),
                Math.Max(run.LeastCalls, Math.Min(run.FirstCalls, callsPerStage))
            );
            run = Stage(stage, Conclude(grown).Estimate!.Value);
        }
        return Refine(pilot, job, run, Conclude);

        ChainRun Stage(int stage, Estimate earlier)
        {
            double logRatio = double.IsFinite(earlier.LogValue) ? earlier.LogValue : pilot.Last.LogNormaliser;
            LogDensities umbrella = draws =>
                [
                    .. draws
                        .LogTargets()
                        .Zip(auxiliary.LogAt(draws.Points), (target, other) => LogUmbrella(target, logRatio + other)),
                ];
            return new(
                kernel,
                pilot.Starts(key.Split(stage).Split(1), pilot.Last.Draws, Distribution.Of(umbrella), PosteriorChains)
            );
        }

        Outcome Conclude(ChainRun grown)
        {
            Chains chains = grown.Chains;
            double[] logTargets = chains.Draws.LogTargets(),
                logUmbrellas = grown.States.Distribution.LogAt(chains.Draws);
            Estimate estimate = Of(
                chains.Along(logTargets),
                [.. chains.Along(auxiliary.LogAt(chains.Draws.Points)).Values],
                [.. chains.Along(logUmbrellas).Values]
            );
            return Concluded(chains, estimate, Checks.Overlap(estimate)) with
            {
                Weights = Weight.Ratio(logTargets, logUmbrellas),
            };
        }
    }
}
