namespace Evidence.Estimators;

/// <summary>
/// Layered adaptive importance sampling (Martino, Elvira, Luengo and Corander, 2017): Markov chains place normal
/// kernels, one point is drawn from each, and Z is the mean of π over a mixture of some of those kernels.
/// </summary>
public sealed record Lais : KernelMethod
{
    /// <summary>
    /// A batch of 1,024 kernels covers a posterior in a few dimensions, and costs a million densities.
    /// </summary>
    private const int ChainCount = 64,
        StepsEach = 16;

    /// <summary>One list for every default, so that two methods with default options are equal.</summary>
    private static readonly IReadOnlyList<double> PosteriorOnly = [1];

    /// <summary>
    /// Which kernels the mixture holds. Time is cut into blocks of 16 steps, so that the cost stays in proportion to
    /// the draws.
    /// </summary>
    public LaisDenominator Denominator { get; init; }

    /// <summary>Positive powers of the likelihood, which the chains take in turn.</summary>
    public IReadOnlyList<double> Powers { get; init; } = PosteriorOnly;

    internal override MethodDescription Description =>
        new(
            "lais",
            Families.Sequential,
            "at most about 10 dimensions",
            "Curved or separate modes in a few dimensions; the chains need not mix.",
            Families.Cap
        );

    /// <summary>
    /// From the chains' states (the first of every chain, then the second, and so on), the kernels' covariance, a draw
    /// from each kernel, and ln π at it.
    /// </summary>
    public static Estimate Of(
        Points centres,
        int chains,
        double[,] covariance,
        Points draws,
        double[] logTargets,
        LaisDenominator denominator
    ) =>
        Importance.Of(
            new(logTargets),
            LogDenominators(centres, chains, Shapes.Of(covariance, "Lais.Of"), draws, denominator)
        );

    private protected override void Validate(Target target)
    {
        base.Validate(target);
        Require(
            Powers.Count > 0 && Powers.All(power => power is > 0 and < double.PositiveInfinity),
            "at least one power, and only positive ones"
        );
    }

    private protected override Batches Plan(Pilot pilot, Job job, Ellipsoid shape)
    {
        RandomKey start = job.Key.Split("chains");
        Temperature hottest = pilot.At(start.Split(1), Powers.Min());
        ChainStates first = pilot.Starts(start.Split(0), hottest.Draws, pilot.Path.At([.. Powers]), ChainCount);
        return new((1L + hottest.Kernel.CallsPerSweep) * ChainCount * StepsEach, Next);

        Batch Next(RandomKey key, IReadOnlyList<Batch> earlier)
        {
            ChainStates chains = earlier is [.., Batch last] ? last.Chains! : first;
            Points[] states = new Points[StepsEach];
            for (int step = 0; step < StepsEach; step++)
            {
                chains = hottest.Kernel.Sweep(key.Split(step), chains).Chains;
                states[step] = chains.Draws.Points;
            }
            Points centres = Points.Concat(states);
            Population draws = pilot.Target.Evaluate(KernelDensity.Around(key.Split("lower"), centres, shape));
            double[] logDenominators = LogDenominators(centres, ChainCount, shape, draws.Points, Denominator);
            KernelDensity oneMixture = new(centres.Pick(Groups(centres.Count, ChainCount, Denominator).First()), shape);
            return new(draws, logDenominators, oneMixture) { Chains = chains };
        }
    }

    internal static double[] LogDenominators(
        Points centres,
        int chains,
        Ellipsoid shape,
        Points draws,
        LaisDenominator denominator
    )
    {
        if (
            chains < 1
            || centres.Count % chains != 0
            || draws.Count != centres.Count
            || draws.Dimension != shape.Dimension
            || centres.Dimension != shape.Dimension
        )
            throw new EvidenceException(
                "Give chains of equal length and one draw for each of their states, all of the covariance's dimension."
            );
        double[] results = new double[draws.Count];
        foreach (int[] group in Groups(centres.Count, chains, denominator))
        {
            double[] logDensities = new KernelDensity(centres.Pick(group), shape).LogAt(draws.Pick(group));
            for (int i = 0; i < group.Length; i++)
                results[group[i]] = logDensities[i];
        }
        return results;
    }

    private static IEnumerable<int[]> Groups(int count, int chains, LaisDenominator denominator) =>
        Enumerable
            .Range(0, count)
            .GroupBy(i =>
                denominator switch
                {
                    LaisDenominator.Temporal => i % chains,
                    LaisDenominator.Spatial => i / chains,
                    LaisDenominator.Own => i,
                    _ => 0,
                }
            )
            .Select(group => group.ToArray());
}

/// <summary>The kernels whose mean divides a draw's weight in layered adaptive importance sampling.</summary>
public enum LaisDenominator
{
    /// <summary>All of them: the dearest and the best.</summary>
    Complete,

    /// <summary>Those of the draw's own chain.</summary>
    Temporal,

    /// <summary>Those of all chains at the draw's own step.</summary>
    Spatial,

    /// <summary>The draw's own kernel.</summary>
    Own,
}
