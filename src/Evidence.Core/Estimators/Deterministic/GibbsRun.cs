namespace Evidence.Estimators;

/// <summary>
/// Chib's reduced runs: for each block, chains that hold the earlier blocks at θ*. They call no likelihood, so a sweep
/// is counted as a call.
/// </summary>
/// <param name="Blocks">The conditionals.</param>
/// <param name="Posterior">The pilot's draws, the highest of which is θ*.</param>
/// <param name="Point">θ* on the user's scale.</param>
/// <param name="LogTarget">ln π(θ*) on that scale.</param>
/// <param name="Runs">For each block, its chains.</param>
internal sealed record GibbsRun(
    IReadOnlyList<GibbsBlock> Blocks,
    Population Posterior,
    double[] Point,
    double LogTarget,
    GibbsRun.Chain[][] Runs
) : IGrowing<GibbsRun>
{
    private const int ChainCount = 16,
        WarmUp = 100;

    /// <summary>
    /// Each chain's sweeps in the shortest round, and in the first, which gives 4,000 terms to check.
    /// </summary>
    private const int FewestSweeps = 8,
        FirstSweeps = 250;

    /// <summary>Far more than is stored, so that the limit on memory also limits sweeps, to about 250,000.</summary>
    private const long StoredPerSweep = 128;

    public long LeastCalls => FewestSweeps * ChainCount;

    public long FirstCalls => FirstSweeps * ChainCount;

    public long Stored => StoredPerSweep * ChainCount * Runs[0][0].LogDensities.Length;

    public static GibbsRun Start(Target target, Population posterior, IReadOnlyList<GibbsBlock> blocks)
    {
        int best = Arrays.Order(posterior.LogTargets())[^1];
        Points values = target.ToValues(posterior.Points);
        JointPrior prior = target.Model.Prior;
        double logTarget =
            prior.LogDensity(values, best)
            + posterior.LogLikelihoods[best]
            - prior.LogImproperFactor(posterior.Points[best]);
        Chain Started(int block, int chain) =>
            new(
                [
                    .. values[best][..Offset(blocks, block)],
                    .. values[chain * values.Count / ChainCount][Offset(blocks, block)..],
                ],
                []
            );
        return new(
            blocks,
            posterior,
            [.. values[best]],
            logTarget,
            [
                .. blocks.Select(
                    (_, block) => Enumerable.Range(0, ChainCount).Select(chain => Started(block, chain)).ToArray()
                ),
            ]
        );
    }

    public GibbsRun Grow(RandomKey key, long calls) =>
        this with
        {
            Runs =
            [
                .. Runs.Select(
                    (run, block) =>
                        run.Select(
                                (chain, index) =>
                                    Extended(key.Split(block).Split(index), chain, block, (int)(calls / ChainCount))
                            )
                            .ToArray()
                ),
            ],
        };

    public Outcome Conclude()
    {
        Series[] runs = Array.ConvertAll(Runs, run =>
            Series.OfChains(Array.ConvertAll(run, chain => chain.LogDensities))
        );
        Finding[] findings =
        [
            .. runs.SelectMany(run =>
                    Checks.Tail(run).Concat(Checks.Mixing(run.With(LogSpace.Normalize(run.Values)).RHat()))
                )
                .DistinctBy(finding => finding.Code),
        ];
        return new(Chib.OfGibbs(LogTarget, runs), findings) { Draws = Posterior };
    }

    private static int Offset(IReadOnlyList<GibbsBlock> blocks, int block) =>
        blocks.Take(block).Sum(earlier => earlier.Length);

    private Chain Extended(RandomKey key, Chain chain, int first, int sweeps)
    {
        double[] state = [.. chain.State],
            logDensities = new double[sweeps];
        int start = Offset(Blocks, first),
            end = start + Blocks[first].Length,
            warmUp = chain.LogDensities.Length == 0 ? WarmUp : 0;
        for (int sweep = -warmUp; sweep < sweeps; sweep++)
        {
            for (int block = first, offset = start; block < Blocks.Count; offset += Blocks[block++].Length)
            {
                double[] drawn = Blocks[block].Draw(key.Split(sweep + warmUp).Split(block), [.. state]);
                if (drawn.Length != Blocks[block].Length)
                    throw new EvidenceException(
                        $"Gibbs block {block} has length {Blocks[block].Length}, but drew {drawn.Length} values."
                    );
                drawn.CopyTo(state, offset);
            }
            if (sweep >= 0)
                logDensities[sweep] = Blocks[first].LogDensity([.. Point.AsSpan(0, end), .. state.AsSpan(end)]);
        }
        return new(state, [.. chain.LogDensities, .. logDensities]);
    }

    /// <summary>Where a chain is, and ln of the conditional density at θ* after each of its sweeps.</summary>
    internal sealed record Chain(double[] State, double[] LogDensities);
}
