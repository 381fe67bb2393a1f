namespace Evidence.Estimators;

/// <summary>
/// Annealed importance sampling in both directions along one frozen path, from fresh draws of the reference and from
/// the states of posterior chains. The optimal bridge joins the two sets of weights (Bennett, 1976; Crooks, 2000).
/// </summary>
/// <param name="Key">The randomness.</param>
/// <param name="Path">The reference and the path.</param>
/// <param name="Kernel">The kernel of the posterior chains.</param>
/// <param name="Chains">Their states.</param>
internal sealed record TwoWayAnnealing(
    RandomKey Key,
    AnnealedProposal Path,
    HamiltonianKernel Kernel,
    ChainStates Chains
) : IGrowing<TwoWayAnnealing>
{
    /// <summary>The first rounds. With 64 chains, they give enough pairs for the error to be steady.</summary>
    public const int FirstRounds = 8;

    /// <summary>The sweeps of those rounds, which give R-hat its power and the posterior its draws.</summary>
    private const int FirstSweeps = 32;

    /// <summary>Rounds that are annealed side by side, to make a batch for the threads.</summary>
    private const int RoundsAtOnce = 4;

    /// <summary>With no annealing a forward draw is one call, so it takes this many for each backward one.</summary>
    private const int PlainDrawsEach = 8;

    public double[] Forward { get; private init; } = [];

    public ChainMoments Moments { get; private init; } = ChainMoments.None;

    public Reservoir? Kept { get; private init; }

    public long Divergences { get; private init; }

    public long Trajectories => (long)Moments.Length * Chains.Count;

    public bool HasDiverged => Divergences > Thresholds.Divergent * Trajectories;

    /// <summary>The backward log weights, in their chains.</summary>
    public Series Backward =>
        new(
            [.. Enumerable.Range(0, Chains.Count).SelectMany(chain => Rounds.Select(round => round[chain]))],
            [.. Enumerable.Repeat(Rounds.Length, Chains.Count)]
        );

    public FixedPoint Bridge => Aggregate.Bridge(Backward, new(Forward), Backward.EffectiveSize() / Backward.Count);

    public bool MayYetMix => HamiltonianPolicy.MayYetMix(Moments.RHat(), (double)Spent! / FirstCalls, HasDiverged);

    public long LeastCalls => CallsOfRound(Rounds.Length) * (Rounds.Length == 0 ? 2 : 1);

    public long FirstCalls => FirstRounds * CallsOfRound(0);

    public long Stored => 2L * Forward.Length;

    public long? Spent => Enumerable.Range(0, Rounds.Length).Sum(CallsOfRound);

    /// <summary>For each round, the backward log weight of each chain.</summary>
    private double[][] Rounds { get; init; } = [];

    private int ForwardEach => Path.Moves.Length == 0 ? PlainDrawsEach : 1;

    /// <summary>
    /// The sweeps between a chain's backward runs. After the first rounds they cost a sixth of the annealing, and are
    /// fewest where the runs' own moves part them.
    /// </summary>
    private int Thinning => ThinningAfter(Rounds.Length);

    private int ThinningAfter(int rounds) =>
        Math.Max(
            FirstSweeps / FirstRounds - (rounds < FirstRounds ? 0 : Path.Moves.Length / 2),
            1 + Path.Moves.Length / 3
        );

    private long CallsOfRound(int round) =>
        Chains.Count * ((1 + ForwardEach) * Path.CallsPerDraw - 1 + ThinningAfter(round) * Kernel.CallsPerSweep);

    /// <summary>
    /// Equal strides in the power suit normal log weights; half of the spacing is a cosine, whose short strides at both
    /// ends suit the tails. Steps lengthen towards the reference, where the kicks are weaker.
    /// </summary>
    public static AnnealedProposal PathFor(TruncatedTarget target, HamiltonianKernel kernel, int steps)
    {
        // The wide directions that call for long trajectories open up only near the posterior.
        double duration = Math.Sqrt(kernel.Duration * HamiltonianKernel.QuarterTurn);
        IEnumerable<(double, IMarkovKernel)> moves =
            from step in Enumerable.Range(1, steps)
            let fraction = step / (steps + 1.0)
            let power = (fraction + Math.Pow(Math.Sin(fraction * Math.PI / 2), 2)) / 2
            let size = Math.Min(HamiltonianKernel.QuarterTurn, kernel.StepSize / Math.Sqrt(Math.Max(power, 0.25)))
            select (power, (IMarkovKernel)(kernel with { StepSize = size, Duration = duration }));
        return new(new(target, kernel.Reference), [.. moves]);
    }

    /// <summary>
    /// Sweeps the chains under their frozen kernel, so that they forget their warm-up. While trajectories diverge, some
    /// region is too narrow for the step, which is shortened. The path keeps its own steps, since it is valid with any.
    /// </summary>
    public TwoWayAnnealing Settled()
    {
        const int Sweeps = 6;
        const int MostShortenings = 4;
        const double Shortening = 0.6;
        TwoWayAnnealing run = this;
        for (int shortenings = 0; shortenings < MostShortenings; shortenings++)
        {
            TwoWayAnnealing swept = Enumerable
                .Range(0, Sweeps)
                .Aggregate(run, (chains, sweep) => chains.Swept(Key.Split("settle").Split(shortenings).Split(sweep)));
            run = run with { Chains = swept.Chains };
            if (swept.Divergences <= Thresholds.Divergent / 2 * swept.Trajectories)
                break;
            run = run with { Kernel = run.Kernel with { StepSize = Shortening * run.Kernel.StepSize } };
        }
        return run;
    }

    public TwoWayAnnealing Grow(RandomKey key, long calls)
    {
        TwoWayAnnealing grown = this;
        for (long left = calls / CallsOfRound(Rounds.Length); left > 0; left -= RoundsAtOnce)
            grown = grown.Adding((int)Math.Min(left, RoundsAtOnce));
        return grown;
    }

    private TwoWayAnnealing Swept(RandomKey key)
    {
        Trajectories moved = Kernel.Move(key, Chains, Arrays.Filled(Chains.Count, Kernel.StepSize));
        return this with
        {
            Chains = moved.Chains,
            Moments = Moments.Adding(moved.Chains),
            Divergences = Divergences + moved.Divergences,
        };
    }

    private TwoWayAnnealing Adding(int rounds)
    {
        RandomKey key = Key.Split(Rounds.Length);
        TwoWayAnnealing next = this;
        List<Population> states = [];
        List<Population> starts = [];
        for (int sweep = 1; sweep <= rounds * Thinning; sweep++)
        {
            next = next.Swept(key.Split(sweep));
            if (sweep % Thinning == 0)
                starts.Add(next.Chains.Draws);
            if (sweep % Thinning < FirstSweeps / FirstRounds)
                states.Add(next.Chains.Draws);
        }

        double[] backward = Path.Backward(key.Split("backward"), Population.Concat([.. starts]));
        Population fresh = Path.Target.Draw(key.Split("fresh"), Kernel.Reference, ForwardEach * backward.Length);
        Population posterior = Population.Concat([.. states]);
        return next with
        {
            Forward = [.. Forward, .. Path.Forward(key.Split("forward"), fresh).LogWeights],
            Rounds = [.. Rounds, .. backward.Chunk(Chains.Count)],
            Kept = Reservoir.Add(Kept, key.Split("keep"), Path.Target.Unshared(posterior), new double[posterior.Count]),
        };
    }
}
