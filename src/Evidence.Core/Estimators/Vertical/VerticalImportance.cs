namespace Evidence.Estimators;

/// <summary>
/// Vertical-likelihood importance sampling (Polson and Scott, 2014): Z = Σ(ℓ/W) / Σ(1/W) at draws of prior × W(ℓ), for
/// any positive function W of the likelihood.
/// </summary>
public sealed record VerticalImportance : ChainMethod
{
    /// <summary>
    /// ln W as a function of ln ℓ. Null gives W = Σ ℓ^β/Z(β) over the pilot's ladder, which spreads the draws evenly
    /// from the prior to the posterior and bounds both sums' terms.
    /// </summary>
    public Func<double, double>? LogWeightFunction { get; init; }

    internal override MethodDescription Description =>
        new(
            "vertical-importance",
            Families.Vertical,
            "chains that cross between prior and posterior",
            "One run that spans every likelihood level.",
            Families.WalkingCap
        );

    /// <summary>From ln ℓ and ln W at each draw.</summary>
    public static Estimate Of(Series logLikelihoods, double[] logWeightFunction) =>
        NormalizedImportance.Of(logLikelihoods, new double[logLikelihoods.Count], logWeightFunction);

    /// <summary>
    /// Draws of the prior count the mass of positive likelihood, which the chains are kept to, and show whether they
    /// reach all of it.
    /// </summary>
    internal static PairedRun WithPrior(Pilot pilot, ChainRun chains) =>
        new(chains, new(pilot.Target, pilot.Path.Reference));

    internal static Outcome Conclude(Pilot pilot, PairedRun run, Func<double, double> logWeightFunction)
    {
        Chains chains = run.Markov.Chains;
        double[] logLikelihoods = [.. chains.Draws.LogLikelihoods],
            logFunction = Array.ConvertAll(logLikelihoods, value => logWeightFunction(value));
        Weights weights = Weight.Ratio(logLikelihoods, logFunction);
        Series sorted = chains.Along(logFunction);
        Estimate estimate = Aggregate.Product(
            Of(chains.Along(logLikelihoods), [.. sorted.Values]),
            Aggregate.PositiveFraction(run.Direct.Draws)
        );
        Finding[] findings =
        [
            .. Checks.Tail(chains.Along([.. weights.LogValues])),
            .. Checks.Tail(sorted.Select(value => -value)),
            .. Checks.Depth(chains.Draws, run.Direct.Draws),
        ];
        Outcome outcome = Concluded(chains, estimate, [.. findings.DistinctBy(finding => finding.Code)]);
        return outcome with { Weights = weights, Curves = [Curves.Tempering(pilot)] };
    }

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        Func<double, double> logFunction = LogWeightFunction ?? (value => LogSumOverLadder(pilot, value));
        double[] Density(Population draws) =>
            [
                .. draws
                    .LogPriors()
                    .Select(
                        (logPrior, i) =>
                            double.IsFinite(draws.LogLikelihoods[i])
                                ? logPrior + logFunction(draws.LogLikelihoods[i])
                                : double.NegativeInfinity
                    ),
            ];

        // Proposals come from the fits at all powers, so a chain can cross the whole range in one move.
        const int TuningSweeps = 4;
        RandomKey key = job.Key.Split("chains");
        Population spread = Population.Concat([.. pilot.Temperatures.Select(temperature => temperature.Draws)]);
        DensityMixture fits = new([.. pilot.Temperatures.Select(temperature => (1.0, temperature.Kernel.Fit.Density))]);
        IMarkovKernel kernel = pilot.At(key.Split(0), 1, Moves).Kernel.WithReference(fits);
        ChainStates starts = pilot.Starts(key.Split(1), spread, Distribution.Of(Density), PosteriorChains);
        Transition tuning = kernel.Tune(key.Split(2), starts, TuningSweeps);
        return Refine(pilot, job, WithPrior(pilot, new(tuning.Tuned, tuning.Chains)), run =>
            Conclude(pilot, run, logFunction)
        );
    }

    /// <summary>ln Σ ℓ^β/Z(β) over the pilot's temperatures.</summary>
    private static double LogSumOverLadder(Pilot pilot, double logLikelihood)
    {
        Span<double> terms = stackalloc double[pilot.Temperatures.Length];
        for (int k = 0; k < terms.Length; k++)
            terms[k] = pilot.Temperatures[k].Power * logLikelihood - pilot.Temperatures[k].LogNormaliser;
        return LogSpace.Sum(terms);
    }
}
