namespace Evidence.Estimators;

/// <summary>
/// The optimal bridge between supplied draws of a model's posterior and fresh draws of mixtures fitted to them.
/// </summary>
internal static class SuppliedBridge
{
    /// <summary>The fresh draws of each fold's proposal: at first at least, and in all at most.</summary>
    private const int FewestFresh = 1000,
        MostFresh = 100_000;

    /// <summary>With fewer effective draws than this, the chains may not have been down every tail.</summary>
    private const int WellExplored = 400;

    /// <summary>A wide normal then takes this weight in the proposal, at this multiple of the draws' spread.</summary>
    private const double WideWeight = 0.15,
        WideScale = 2.5;

    /// <summary>The draws are in the target's coordinates. Fresh ones are added until the tolerance is met.</summary>
    public static Outcome Run(Job job, Folds folds, Mixing mixing, string[] axisNames)
    {
        SuppliedDraws draws = folds.Draws;
        IScheduler scheduler = job.Target.Scheduler;
        Density[] proposals =
        [
            .. Enumerable.Range(0, Folds.Count).Select(fold => Fit(job.Target, folds, fold, mixing)),
        ];
        Series atDraws = draws
            .Along(draws.LogDensities)
            .Over(folds.Map((fold, points) => proposals[fold].LogAt(points, scheduler)));
        double efficiency = Math.Min(
            1,
            Math.Min(folds.RelativeEfficiency, new Weights(draws.LogWeights).EffectiveSize() / draws.Count)
        );

        int searching = MissedMass.Calls(job.Target.Dimension);
        bool canSearch = job.Remaining >= 2 * searching;
        long calls = Math.Min((long)MostFresh * Folds.Count, job.Remaining - (canSearch ? searching : 0));
        int first = Math.Clamp(draws.Count, FewestFresh * Folds.Count, SuppliedDraws.MostChecked);
        Job drawing = job with { MaxEvaluations = job.Spent + calls };
        return MethodState.RunToEnd(drawing, Start).Finish(job);

        WeightedBridge BridgeTo(FreshDraws fresh) =>
            WeightedBridge.Of(draws, atDraws, new(fresh.LogRatios), efficiency);

        MethodState Start(Job counted) =>
            new Refinement<FreshDraws>(
                new(counted.Target, proposals, first),
                fresh => new(BridgeTo(fresh).Estimate, []),
                (fresh, _, _) => new Finished(Conclude(fresh, BridgeTo(fresh)))
            )
            {
                IsEnough = (_, outcome, _) => !(outcome.Estimate?.StandardError > job.Tolerance),
            };

        Outcome Conclude(FreshDraws fresh, WeightedBridge bridge)
        {
            if (!double.IsFinite(bridge.Estimate.LogValue))
                return new(null, [Findings.NoOverlap]);
            List<Finding> findings = [.. mixing.Require(Thresholds.FewestBridgeDraws)];
            if (!bridge.IsConverged || !(bridge.Estimate.StandardError <= Thresholds.OverlapError))
                findings.Add(Findings.PoorFit);
            if (Compare(draws, atDraws, fresh, bridge, mixing) is { Holds: false } agreement)
                findings.Add(Findings.NotFromModel(agreement.Describe(axisNames)));
            else if (canSearch)
                findings.AddRange(
                    MissedMass.Search(
                        job.Key.Split("search"),
                        job.Target,
                        proposals,
                        draws,
                        atDraws,
                        bridge.Estimate,
                        mixing,
                        job.Tolerance
                    )
                );
            else
                findings.Add(Findings.SearchStopped($"Raise {OptionName.MaxEvaluations}."));
            return new(bridge.Estimate, findings);
        }
    }

    /// <summary>The proposal for one fold's draws, fitted to the others.</summary>
    private static Density Fit(Target target, Folds folds, int fold, Mixing mixing)
    {
        SuppliedDraws training = folds.Training(fold, target.Dimension);
        Points points = training.AllPoints();
        Density fit = folds.Fit(training, points, target.Scheduler);
        if (mixing.EffectiveSize >= WellExplored)
            return fit;
        Ellipsoid wide = Ellipsoid.Fit(points, LogSpace.Normalize(training.LogWeights)).Scaled(WideScale);
        return new DensityMixture((1 - WideWeight, fit), (WideWeight, new NormalMixture(wide)));
    }

    /// <summary>Weighted by the other side's fraction, both sets of draws follow the bridge density.</summary>
    private static Agreement Compare(
        SuppliedDraws draws,
        Series atDraws,
        FreshDraws fresh,
        WeightedBridge bridge,
        Mixing mixing
    )
    {
        Population first = fresh.First!;
        int[] places = draws.ThinnedPlaces(SuppliedDraws.MostChecked);
        SuppliedDraws some = draws.Pick(places);
        double[] logWeights = Arrays.Plus(some.LogWeights, Arrays.Pick(bridge.LogFractionsAtDraws, places));
        return Agreement.Between(
            some,
            new(some.AllPoints(), logWeights, some.LogDensities, Arrays.Pick(atDraws.Values, places)),
            new(
                first.Points,
                bridge.LogFractionsAtFresh[..first.Count],
                first.LogTargets(),
                fresh.LogRatios[..first.Count]
            ),
            mixing.EffectiveSize
        );
    }

    /// <summary>As many draws of each proposal. Only the first round's points are kept.</summary>
    private sealed record FreshDraws(Target Target, Density[] Proposals, long FirstCalls) : IGrowing<FreshDraws>
    {
        public Population? First { get; private init; }

        /// <summary>ln(prior × likelihood / proposal) at every draw.</summary>
        public double[] LogRatios { get; private init; } = [];

        public long LeastCalls => Proposals.Length;

        public long Stored => LogRatios.Length;

        public long? Spent => LogRatios.Length;

        /// <summary>
        /// A round at most doubles the draws, since the supplied ones may limit the error whatever is added.
        /// </summary>
        public FreshDraws Grow(RandomKey key, long calls)
        {
            long most = Math.Min(SuppliedDraws.MostChecked, Math.Max(FirstCalls, LogRatios.Length));
            int each = (int)Math.Min(calls, most) / Proposals.Length;
            Population[] parts =
            [
                .. Proposals.Select((proposal, fold) => Sample.From(key.Split(fold), Target, proposal, each)),
            ];
            IEnumerable<double> logRatios = parts
                .Zip(Proposals, Weight.Importance)
                .SelectMany(weights => weights.LogValues.ToArray());
            return this with { First = First ?? Population.Concat(parts), LogRatios = [.. LogRatios, .. logRatios] };
        }
    }
}
