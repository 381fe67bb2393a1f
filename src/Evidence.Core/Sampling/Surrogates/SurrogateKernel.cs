using System.Collections.Immutable;

namespace Evidence.Sampling;

/// <summary>
/// Surrogate transitions (Liu, 2001): a chain makes many moves on a <see cref="Surrogate"/>, and one call decides
/// whether it keeps the last. The ratio of the true density to the surrogate's corrects for any error. Some chains make
/// a plain move instead, and so reach what the surrogate rules out. It learns from all of its calls.
/// </summary>
/// <param name="Plain">The moves on the likelihood itself.</param>
/// <param name="Inner">The moves on the surrogate.</param>
internal sealed record SurrogateKernel(PcnKernel Plain, PcnKernel Inner) : IMarkovKernel
{
    /// <summary>A thorough fit has this many times the surrogate's draws.</summary>
    private const int ThoroughDraws = 3;

    /// <summary>Neither kind of move dies out, so that its merit can still be measured.</summary>
    private const double LeastPlain = 0.1,
        MostPlain = 0.9;

    /// <summary>
    /// A transition that is accepted is worth this many plain moves that decorrelate as much on average.
    /// </summary>
    private const double Preference = 4;

    /// <summary>The moves that tune the inner step for the next transition.</summary>
    private const int TuningSweeps = 2;

    public Surrogate? Surrogate { get; private init; }

    /// <summary>Its components are fitted to the surrogate's draws, and so need no calls of their own.</summary>
    public ProposalFit Fit => Inner.Fit with { Components = 1 };

    public int CallsPerSweep => 1;

    public double Decorrelation { get; private init; } = 1;

    public int Stride => PlainShare < 0.5 ? DiffusingSweeps(Fit.Density.Dimension) / 2 : 1;

    private double PlainShare { get; init; } = LeastPlain;

    private ImmutableList<Population> Calls { get; init; } = [];

    public static SurrogateKernel OfPrior(int dimension) =>
        new(PcnKernel.OfPrior(dimension), PcnKernel.OfPrior(dimension));

    public IMarkovKernel Knowing(Population calls) =>
        Calls.Contains(calls) ? this : this with { Calls = Calls.Add(calls) };

    public IMarkovKernel Knowing(IMarkovKernel other) =>
        other is SurrogateKernel learnt ? this with { Calls = Calls.AddRange(learnt.Calls.Except(Calls)) } : this;

    public IMarkovKernel WithReference(Density reference) =>
        this with
        {
            Plain = (PcnKernel)Plain.WithReference(reference),
            Inner = (PcnKernel)Inner.WithReference(reference),
        };

    public IMarkovKernel Local(Density reference) =>
        this with
        {
            Plain = PcnKernel.Near(reference),
            Inner = PcnKernel.Near(reference),
        };

    public IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        Fitted(sample, target, distribution, isThorough: false);

    /// <summary>
    /// Fitted to the posterior with the care that a measurement repays, afresh or from its last surrogate.
    /// </summary>
    public SurrogateKernel Polished(WeightedPoints sample, TruncatedTarget target, bool isAfresh) =>
        Fitted(
            sample,
            target,
            TemperedDistribution.Posterior(target.Dimension),
            isThorough: true,
            isAfresh ? null : Surrogate
        );

    public Transition Sweep(RandomKey key, ChainStates chains)
    {
        chains = chains.Against(null);
        double[] ranks = key.Split("kinds").Uniforms(chains.Count);
        int[] plain = Arrays.Where(chains.Count, i => Surrogate is null || ranks[i] < PlainShare),
            screened = [.. Arrays.Indices(chains.Count).Except(plain)];
        SurrogateKernel tuned = this;
        double accepted = 0;
        if (plain.Length > 0)
        {
            (Metropolis step, PcnKernel adapted) = Plain.Step(key.Split("plain"), chains.Pick(plain));
            chains = chains.Replacing(plain, step.Chains.Against(null));
            tuned = tuned with { Plain = adapted, Calls = tuned.Calls.Add(step.Proposed) };
        }
        if (screened.Length > 0)
        {
            Metropolis step = Screened(key, chains.Pick(screened), out PcnKernel inner);
            chains = chains.Replacing(screened, step.Chains);
            accepted = step.AcceptanceRate;
            double merit = tuned.Plain.Decorrelation;
            tuned = tuned with
            {
                Inner = inner,
                Calls = tuned.Calls.Add(step.Proposed),
                PlainShare = Math.Clamp(
                    double.MaxNumber(merit / (merit + Preference * accepted), 0),
                    LeastPlain,
                    MostPlain
                ),
            };
        }
        double decorrelation = (accepted * screened.Length + tuned.Plain.Decorrelation * plain.Length) / chains.Count;
        return new(chains, tuned with { Decorrelation = decorrelation });
    }

    /// <summary>
    /// The inner moves are reversible and do not adapt, so their run is a reversible proposal. On the posterior itself
    /// it is long enough to diffuse into places that the reference lacks.
    /// </summary>
    private Metropolis Screened(RandomKey key, ChainStates chains, out PcnKernel tuned)
    {
        ChainStates start = OnSurrogate(chains.Target, chains.Distribution, chains.Draws.Points);
        tuned = (PcnKernel)Inner.Tune(key.Split("tuning"), start, TuningSweeps).Tuned;
        bool isPassing =
            chains.Distribution is TemperedDistribution { Power: < 1 } && Inner.IndependenceProbability > 0;
        int sweeps = isPassing ? 2 * Inner.MixingTime() : DiffusingSweeps(chains.Target.Dimension);
        ChainStates end = Inner.Run(key.Split("inner"), start, sweeps);
        Points proposals = end.Draws.Points.Copy();
        // A chain that never moved is refused with no call.
        foreach (int i in Arrays.Where(chains.Count, i => proposals[i].SequenceEqual(chains.Draws.Points[i])))
            proposals.Row(i)[0] = double.NaN;
        double[] corrections = [.. start.LogDensities.Zip(end.LogDensities, (before, after) => before - after)];
        return Metropolis.Decide(key.Split("decide"), chains, chains.At(proposals), corrections);
    }

    /// <summary>Local moves diffuse, so they need several for each dimension to get far.</summary>
    private static int DiffusingSweeps(int dimension) => 24 + 4 * dimension;

    /// <summary>A refused draw stands at the origin, with no call behind it.</summary>
    private Population AllCalls()
    {
        Population calls = Population.Concat([.. Calls]);
        return calls.Pick(Arrays.Where(calls.Count, i => calls.Points[i].ContainsAnyExcept(0)));
    }

    private ChainStates OnSurrogate(TruncatedTarget target, Distribution distribution, Points points)
    {
        TruncatedTarget standIn = target with { Surrogate = Surrogate };
        return new(standIn, distribution, standIn.Evaluate(points));
    }

    /// <summary>
    /// Learns the surrogate again, and fits the reference to many draws of that, which cost no calls.
    /// </summary>
    private SurrogateKernel Fitted(
        WeightedPoints sample,
        TruncatedTarget target,
        Distribution distribution,
        bool isThorough,
        Surrogate? earlier = null
    )
    {
        Population calls = AllCalls();
        RandomKey key = new(calls.Count);
        double power = (distribution as TemperedDistribution)?.Power ?? 1;
        PcnKernel rough = (PcnKernel)Inner.FittedTo(sample, target, distribution);
        SurrogateKernel learnt = this with
        {
            Surrogate = earlier?.Learning(key, calls) ?? Surrogate.Fit(key, calls, sample, target, power, isThorough),
            Inner = rough,
        };
        if (learnt.Surrogate is not null && PlainShare < MostPlain)
        {
            double size = TemperingSettings.SizeFor(target.Dimension) * (isThorough ? ThoroughDraws : 1);
            int[] starts = Sample.Resample(
                key,
                [.. sample.Weights.Select(weight => Math.Log(weight))],
                ChainSample.ChainsFor(size)
            );
            int sweeps = DiffusingSweeps(target.Dimension) / 2;
            ChainSample draws = ChainSample.Of(
                key.Split("draws"),
                // Local moves reach past the reference, which the fit then follows.
                isThorough ? rough with { IndependenceProbability = LeastPlain } : rough,
                learnt.OnSurrogate(target, distribution, sample.Points.Pick(starts)),
                sweeps,
                isThorough ? sweeps : 2
            );
            learnt = learnt with
            {
                Inner = (PcnKernel)(
                    isThorough
                        ? draws.Kernel.ThoroughlyFittedTo(draws.ToFit(), target, distribution)
                        : draws.Kernel.FittedTo(draws.ToFit(), target, distribution)
                ),
            };
        }
        return learnt with { Plain = Plain with { Fit = learnt.Inner.Fit } };
    }
}
