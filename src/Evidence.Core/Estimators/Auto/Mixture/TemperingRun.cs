namespace Evidence.Estimators;

/// <summary>
/// A run of adaptive tempered SMC from the prior, with what it leaves for the mode search and the proposal.
/// </summary>
internal sealed record TemperingRun(TemperedSmc Smc)
{
    /// <summary>A search's draws of the prior cost this much of the calls before it.</summary>
    public const double PriorShare = 0.125;

    /// <summary>The fits that the proposal may ask for.</summary>
    private const int KeptFits = 6;

    /// <summary>With fewer effective draws than this, the last reweighting has no usable error.</summary>
    private const double FewestEffective = 10;

    /// <summary>A kernel that is still slow after this many refits is left to the climbs and the checks.</summary>
    private const int MostRepeats = 3;

    /// <summary>
    /// Where fits rest on a surrogate's draws, the particles need only teach it, so they may mix less, stride farther,
    /// and grow less with the modes.
    /// </summary>
    private const double LearningCorrelation = 0.5,
        LearningEssFraction = 0.35,
        LearningGrowth = 2;

    /// <summary>The early temperatures whose draws are kept, as they still cover modes that later ones lose.</summary>
    private static readonly int[] HotSteps = [0, 2, 5];

    /// <summary>The kernel's reference densities at the last few temperatures, the latest first.</summary>
    public Density[] Fits { get; private init; } = [];

    private Population[] HotDraws { get; init; } = [];

    /// <summary>For some temperatures, the draws that beat all their neighbours, the most prominent first.</summary>
    private Population[] LocalBests { get; init; } = [];

    private double[] Powers { get; init; } = [];

    private double[] MeanLogLikelihoods { get; init; } = [];

    public static TemperingRun Start(
        RandomKey key,
        TruncatedTarget target,
        IMarkovKernel kernel,
        double size,
        bool growsWithModes
    )
    {
        TemperingSettings settings = new(GeometricPath.FromPrior(target.Dimension), size) { MostRepeats = MostRepeats };
        if (kernel is SurrogateKernel)
            settings = settings with
            {
                MixedCorrelation = LearningCorrelation,
                EssFraction = LearningEssFraction,
                MostGrowth = LearningGrowth,
                MostRepeats = 1,
            };
        return new(new TemperedSmc(key, growsWithModes ? settings : settings with { MostGrowth = 1 }, target, kernel));
    }

    public TemperingRun Step(long allowance)
    {
        TemperedSmc next = Smc.Step(allowance);
        if (next.Steps == Smc.Steps)
            return this with { Smc = next };
        if (next.Power == Smc.Power && Powers.Length > 0)
            return this with { Smc = next, Fits = [next.Kernel.Fit.Density, .. Fits.Skip(1)] };

        // Neighbouring temperatures are much alike, so local bests are sought at ever longer intervals.
        Population before = Smc.Sample!.Draws;
        bool isSearched = Powers.Length == 0 || int.IsPow2(Powers.Length);
        int count = (int)(Smc.Settings.Size / NearestBetter.DrawsEach);
        return new(next)
        {
            Fits = [next.Kernel.Fit.Density, .. Fits.Take(KeptFits - 1)],
            HotDraws = HotSteps.Contains(Powers.Length) ? [.. HotDraws, before] : HotDraws,
            LocalBests = isSearched
                ? [.. LocalBests, NearestBetter.LocalBests(before, count, Smc.Target.Scheduler)]
                : LocalBests,
            Powers = [.. Powers, next.Power],
            MeanLogLikelihoods = [.. MeanLogLikelihoods, Statistics.Mean(next.Sample!.Draws.LogLikelihoods)],
        };
    }

    /// <summary>ln Z by this run alone, with what is left of the way taken in one step.</summary>
    public Estimate? Estimate()
    {
        if (Smc.Sample is null)
            return null;
        Weights weights = Smc.PosteriorWeights();
        (double logEvidence, double variance) = Smc.After(weights);
        double error = double.Hypot(Math.Sqrt(variance), Smc.Shortfall);
        return new(logEvidence, weights.EffectiveSize() < FewestEffective ? null : error);
    }

    public Curve[] Curves() =>
        Powers.Length < 2
            ? []
            : [new("Tempering", "power", "mean ln likelihood", Powers, MeanLogLikelihoods, IsLogHorizontal: true)];

    /// <summary>The search that follows this run, in bounded memory.</summary>
    public SearchPlan Plan(int climbs, double tolerance)
    {
        const double MostCoordinates = 2e6;
        IEnumerable<Population> byProminence =
            from rank in Enumerable.Range(0, climbs)
            from bests in LocalBests
            where rank < bests.Count
            select bests.Slice(rank, 1);
        return new(
            climbs,
            PriorDraws: (int)Math.Min(Smc.Calls * PriorShare, MostCoordinates / Smc.Target.Dimension),
            tolerance
        )
        {
            Starts = Population.Concat([.. byProminence.Take(climbs)]),
            HotDraws = HotDraws,
        };
    }
}
