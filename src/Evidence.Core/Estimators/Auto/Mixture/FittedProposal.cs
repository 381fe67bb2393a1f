namespace Evidence.Estimators;

/// <summary>All that is known of where the posterior lies, and the proposal that follows from it.</summary>
/// <param name="Sample">The best posterior draws so far, with a kernel that was fitted to them.</param>
/// <param name="Target">The model, within a box round all that was explored.</param>
/// <param name="First">The first tempering run, whose hotter fits keep the measurement searching.</param>
internal sealed partial record FittedProposal(ChainSample Sample, TruncatedTarget Target, TemperingRun First)
{
    /// <summary>The prior's weight in the proposal, which bounds every weight by 50 times the likelihood.</summary>
    private const double PriorWeight = 0.02;

    /// <summary>
    /// n defensive components together weigh this times n/(n + 3), so the fit always keeps most of its own.
    /// </summary>
    private const double MostDefensiveWeight = 0.6;

    /// <summary>
    /// The weights of peaks' proposals, over the fit's and their mass. The best is the root of their inefficiency, and
    /// the periodogram's is poor, as it knows nothing of each peak's phase.
    /// </summary>
    private const double ClimbedWeight = 1,
        UnclimbedWeight = 8;

    /// <summary>Normals over new modes are replaced by a local fit if their efficiency is below this.</summary>
    private const double PoorNormals = 0.25;

    /// <summary>
    /// A local fit's part of its component. The normals keep the rest, in case the chains left a mode.
    /// </summary>
    private const double LocalWeight = 0.7;

    /// <summary>The hotter fits that the proposal holds, as temperatures before the last.</summary>
    private static readonly int[] HotterFits = [1, 2, 5];

    /// <summary>
    /// Components that cover places which a later fit might drop: modes, local fits and earlier fits.
    /// </summary>
    public Density[] Components { get; init; } = [];

    /// <summary>The lesser peaks of rugged axes, which only a scan has seen.</summary>
    public ScannedPeaks[] Unclimbed { get; init; } = [];

    /// <summary>Normals over the peaks that were climbed, each by its mass.</summary>
    private ScannedPeaks? Climbed { get; init; }

    /// <summary>A fit at a lower power about the known modes, which stands for a search of the tails.</summary>
    public Density? Heated { get; init; }

    /// <summary>The passes of <see cref="TailSearch"/> that have paid, which are a sign of more tails.</summary>
    public int TailsFound { get; init; }

    /// <summary>Each tempering run's own estimate.</summary>
    public Estimate[] Estimates { get; init; } = [];

    /// <summary>ln Z by the importance draws that last weighed new modes, which tempering may have missed.</summary>
    public double? LogWeighed { get; init; }

    /// <summary>What the searches for modes have looked at.</summary>
    public SearchRecord Searched { get; init; } = new();

    public Finding[] Findings { get; init; } = [];

    public ProposalFit Fit => Sample.Kernel.Fit;

    /// <summary>The effective size of a tempering run, by which other samples are sized.</summary>
    public double Size => First.Smc.Settings.Size;

    /// <summary>The fit and its defensive components.</summary>
    public ImportanceSampler Sampler => SamplerOf(Parts());

    public static FittedProposal Of(TemperingRun run)
    {
        ChainSample sample = run.Smc.Sample!;
        TruncatedTarget target = run.Smc.Target.Including(sample.Draws.Points);
        return new(Fitted(target, sample), target, run) { Estimates = [run.Estimate()!.Value] };
    }

    public FittedProposal With(params Finding[] findings) => this with { Findings = [.. Findings, .. findings] };

    /// <summary>With its kernel told of other calls.</summary>
    public FittedProposal Knowing(Population calls) =>
        this with
        {
            Sample = Sample with { Kernel = Sample.Kernel.Knowing(calls) },
        };

    public FittedProposal Knowing(IMarkovKernel other) =>
        this with
        {
            Sample = Sample with { Kernel = Sample.Kernel.Knowing(other) },
        };

    public FittedProposal With(Density component) => this with { Components = [.. Components, component] };

    /// <summary>
    /// The outcome of a run that ends here. Tempering errs low, by missing mass, so the highest is taken.
    /// </summary>
    public Outcome Unmeasured() =>
        new(
            new(
                Estimates.Select(estimate => estimate.LogValue).Append(LogWeighed ?? double.NegativeInfinity).Max(),
                null
            ),
            [Evidence.Diagnostics.Findings.NotMeasured]
        )
        {
            Draws = Sample.Draws,
        };

    public SearchSummary Summary() =>
        SearchSummary.Of(Searched, Target.Target.Model.Prior) with
        {
            UnfoundMass = Estimates.Length > 1 ? Searched.LatestMass : null,
            Symmetry = Target.Symmetry is { Levelling: null } exact ? exact : null,
        };

    public ProposalCoverage Coverage() => new(Sampler, Sample.Draws);

    /// <summary>
    /// A defensive mixture (Hesterberg, 1995) that adds the prior, and hotter fits, whose thicker shapes cover the ends
    /// of thin ridges.
    /// </summary>
    public ImportanceSampler Defensive(double hotterWeight) =>
        SamplerOf([
            .. Parts(),
            (PriorWeight, new PriorDensity(Target.Dimension)),
            .. HotterFits.Where(back => back < First.Fits.Length).Select(back => (hotterWeight, First.Fits[back])),
            .. Heated is null ? [] : new[] { (HotterFits.Length * hotterWeight, Heated) },
        ]);

    /// <summary>
    /// A path of pCN moves from a proposal to the posterior. Its first power is so low that the proposal's typical
    /// draws hardly feel it, and its steps lengthen as 1/√power, with the width of what they sample.
    /// </summary>
    public AnnealedProposal Annealed(RandomKey key, ImportanceSampler sampler, int steps)
    {
        const int TrialDraws = 512;
        if (steps == 0)
            return new(sampler, []);

        double[] sorted = Arrays.Sorted(Array.FindAll(sampler.Draw(key, TrialDraws).LogWeights, double.IsFinite));
        double spread = sorted.Length == 0 ? 0 : sorted[^1] - sorted[sorted.Length / 2];
        IMarkovKernel kernel = Sample.Kernel.WithReference(sampler.Proposal);
        double[] powers = AnnealedProposal.Powers(
            kernel.Stride == 1 ? steps : 2 * steps / kernel.Stride + 1,
            curvature: 1 + Math.Log(1 + spread)
        );
        return new(sampler, [.. powers.Select(power => (power, KernelAt(power)))]);

        IMarkovKernel KernelAt(double power) =>
            kernel is PcnKernel tuned
                ? tuned with
                {
                    StepSize = Math.Min(1, tuned.StepSize / Math.Sqrt(power)),
                }
                : kernel;
    }

    /// <summary>Adds another run's draws and fits them all again.</summary>
    public FittedProposal Merged(FittedProposal other, bool keepsFits)
    {
        return this with
        {
            Sample = Fitted(Target, Sample.With(other.Sample)),
            Target = Target.Including(other.Sample.Draws.Points),
            Components = keepsFits ? [.. Components, Fit.Density, other.Fit.Density] : Components,
        };
    }

    /// <summary>Adds one component for new modes: their normals, with a local fit if those fit badly.</summary>
    public FittedProposal Covering(RandomKey key, List<Mode> modes)
    {
        const int DrawsPerMode = 20;
        FittedProposal wider = this with { Target = Target.Including(Mode.Centres(modes)) };
        Density normals = Mode.Mixture(modes);
        List<Mode> substantial = modes.FindAll(mode => mode.IsSubstantial);
        double mass = modes.Sum(mode => Math.Exp(mode.LogRelativeMass));
        if (Searched.HasRuggedAxis && mass > (Climbed?.Mass ?? 0) / 2)
            wider = wider with { Climbed = new(Math.Min(mass, 1), Mode.Mixture(modes, power: 1)) };
        if (substantial.Count == 0)
            return wider.With(normals);

        // A normal covers one order of exchangeable components, and only a fit covers them all.
        int count = (int)Size / 2 + DrawsPerMode * substantial.Count;
        WeightedDraws draws = new ImportanceSampler(wider.Target, Mode.Mixture(substantial, power: 1)).Draw(key, count);
        double efficiency = draws.Weights.EffectiveSize() / count;
        List<Mode> narrowed =
        [
            .. substantial
                .Where(mode => mode.Coverage == ModeCoverage.Lost && !Searched.HasRuggedAxis)
                .Select((mode, place) => mode.Narrowed(key.Split("narrowed").Split(place), wider.Target))
                .OfType<Mode>(),
        ];
        Density kept = narrowed.Count == 0 ? normals : new DensityMixture((1, normals), (1, Mode.Mixture(narrowed)));
        if (efficiency == 0 || (Target.Symmetry is null && (efficiency >= PoorNormals || Searched.HasRuggedAxis)))
            return wider.With(kept);
        IMarkovKernel local = wider.LocalFit(key.Split("local fit"), normals, draws.Draws.Positive(), rounds: 3);
        return wider.Knowing(local).With(new DensityMixture((1 - LocalWeight, kept), (LocalWeight, local.Fit.Density)));
    }

    private static ChainSample Fitted(TruncatedTarget target, ChainSample sample, double power = 1) =>
        sample with
        {
            Kernel = sample.Kernel.ThoroughlyFittedTo(
                sample.ToFit(),
                target,
                GeometricPath.FromPrior(target.Dimension).At(power)
            ),
        };

    private (double Weight, Density Density)[] Parts()
    {
        double weight = MostDefensiveWeight * Components.Length / (Components.Length + 3);
        (double Weight, Density Density)[] peaks =
        [
            .. Climbed is null ? [] : new[] { (ClimbedWeight * Climbed.Mass, Climbed.Proposal) },
            .. Unclimbed.Select(rest => (Math.Min(UnclimbedWeight * rest.Mass, 1), rest.Proposal)),
        ];
        double ofFit = (1 - weight) / (1 + peaks.Sum(part => part.Weight));
        return
        [
            (ofFit, Fit.Density),
            .. peaks.Select(part => (ofFit * part.Weight, part.Density)),
            .. Components.Select(component => (weight / Components.Length, component)),
        ];
    }

    private ImportanceSampler SamplerOf((double Weight, Density Density)[] parts) =>
        new(Target, parts.Length == 1 ? parts[0].Density : new DensityMixture(TransformedDensity.Joined(parts)));
}
