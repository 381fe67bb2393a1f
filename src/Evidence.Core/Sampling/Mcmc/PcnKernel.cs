using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>
/// Preconditioned Crank–Nicolson (pCN) moves about a fitted reference density (Cotter, Roberts, Stuart and White,
/// 2013), mixed with independence proposals from it. Both are reversible with respect to the reference, so the nearer
/// it is to the distribution, the longer the steps that are accepted, in any dimension.
/// </summary>
internal sealed record PcnKernel(ProposalFit Fit) : IMarkovKernel
{
    /// <summary>Above a random walk's 23 %, since the steps vary about the tuned one.</summary>
    private const double TargetAcceptance = 0.4;

    /// <summary>The change in ln(step size) for each unit by which the acceptance rate misses its target.</summary>
    private const double AdaptationRate = 2;

    /// <summary>Neither kind of move dies out, so that its acceptance rate can still be measured.</summary>
    private const double LeastIndependence = 0.1,
        MostIndependence = 0.85;

    /// <summary>This fraction of the pCN steps are far below the tuned one, for chains in narrow places.</summary>
    private const double ShortFraction = 0.15;

    /// <summary>
    /// Rounds of expectation–maximisation. A passing fit need not converge, but one that is measured with sets the
    /// efficiency.
    /// </summary>
    private const int FitRounds = 2,
        ThoroughRounds = 8;

    /// <summary>
    /// The probability of an independence proposal. It starts high, as the first references fit well.
    /// </summary>
    public double IndependenceProbability { get; init; } = 0.8;

    /// <summary>s in x′ = √(1 − s²) x + s ξ, for x and ξ measured from the centre of the reference.</summary>
    public double StepSize { get; init; } = 0.7;

    /// <summary>
    /// Whether the reference is fitted under changes of coordinates, or is a plain mixture of normals.
    /// </summary>
    public bool UsesTransforms { get; init; } = true;

    public double Decorrelation { get; private init; } = 1;

    public int CallsPerSweep => 1;

    private bool IsLocal => IndependenceProbability == 0;

    /// <summary>A kernel that is yet to be fitted, and so proposes from the prior.</summary>
    public static PcnKernel OfPrior(int dimension) => new(ProposalFit.Of(new PriorDensity(dimension)));

    /// <summary>Short moves alone, which explore a neighbourhood however little mass the reference gives it.</summary>
    public static PcnKernel Near(Density reference) =>
        new(ProposalFit.Of(reference)) { IndependenceProbability = 0, StepSize = 0.3 };

    public IMarkovKernel WithReference(Density reference) => this with { Fit = Fit with { Density = reference } };

    public IMarkovKernel FittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        this with
        {
            Fit = UsesTransforms
                ? ProposalFit.Of(sample, target.Target.Model.Prior, FitRounds, target.Scheduler, target.Symmetry)
                : ProposalFit.Of(MixtureFit.Normals(sample, target.Scheduler).WithHeavyTails()),
        };

    public IMarkovKernel ThoroughlyFittedTo(WeightedPoints sample, TruncatedTarget target, Distribution distribution) =>
        this with
        {
            Fit = ProposalFit.Of(sample, target.Target.Model.Prior, ThoroughRounds, target.Scheduler, target.Symmetry),
        };

    public Transition Sweep(RandomKey key, ChainStates chains)
    {
        (Metropolis step, PcnKernel adapted) = Step(key, chains);
        return new(step.Chains, adapted);
    }

    /// <summary>A sweep, with what it proposed.</summary>
    public (Metropolis Step, PcnKernel Adapted) Step(RandomKey key, ChainStates chains)
    {
        double?[] steps = StepSizes(key.Split(3), chains.Count);
        Metropolis step = Metropolis.Step(key.Split(2), chains, Propose(key, chains, steps), Fit.Density);
        return (step, Adapted(steps, step.Accepted));
    }

    /// <summary>The pCN step of each chain, or null for an independence proposal.</summary>
    [MethodImpl(Simd.Hot)]
    private double?[] StepSizes(RandomKey key, int count)
    {
        double[] uniforms = key.Uniforms(count);
        double?[] steps = new double?[count];
        for (int i = 0; i < count; i++)
        {
            double rank = (uniforms[i] - IndependenceProbability) / (1 - IndependenceProbability);
            if (rank <= 0)
                continue;

            // The multiple rises as a square from 0 to ½ over the short steps, and then in a line to 1.7.
            double multiple = rank < ShortFraction ? 22 * rank * rank : 0.5 + 1.4 * (rank - ShortFraction);
            steps[i] = double.MinNative(1, StepSize * multiple);
        }
        return steps;
    }

    [MethodImpl(Simd.Hot)]
    private Points Propose(RandomKey key, ChainStates chains, double?[] steps)
    {
        int[] local = Arrays.Where(steps.Length, i => steps[i].HasValue);
        int[] independent = Arrays.Where(steps.Length, i => !steps[i].HasValue);
        double[] sizes = Array.ConvertAll(local, i => steps[i].GetValueOrDefault());
        IScheduler scheduler = chains.Target.Scheduler;

        Points proposals = new(chains.Count, chains.Target.Dimension);
        proposals.Scatter(
            local,
            Fit.Density.ProposePcn(key.Split(0), chains.Draws.Points.Pick(local), sizes, scheduler)
        );
        proposals.Scatter(independent, Fit.Density.Draw(key.Split(1), independent.Length, scheduler));
        return proposals;
    }

    /// <summary>Aims the step at the target acceptance, and favours the kind of move that decorrelates more.</summary>
    [MethodImpl(Simd.Hot)]
    private PcnKernel Adapted(double?[] steps, int[] accepted)
    {
        // A kind of move that no chain made then has a rate of 0.
        const double NoMoves = 1e-9;
        double independent = NoMoves;
        double local = NoMoves;
        foreach (double? step in steps)
        {
            if (step.HasValue)
                local++;
            else
                independent++;
        }

        double independentAccepted = 0;
        double localAccepted = 0;
        double localDecorrelation = 0;
        foreach (int chain in accepted)
        {
            if (steps[chain] is double step)
            {
                localAccepted++;
                localDecorrelation += 1 - Math.Sqrt(1 - step * step);
            }
            else
            {
                independentAccepted++;
            }
        }

        double probability = Preference(independentAccepted / independent, localDecorrelation / local);
        double stepSize = StepSize * Math.Exp(AdaptationRate * (localAccepted / local - TargetAcceptance));
        return this with
        {
            IndependenceProbability = IsLocal ? 0 : Math.Clamp(probability, LeastIndependence, MostIndependence),
            StepSize = Math.Clamp(stepSize, 1e-8, IsLocal ? 0.5 : 1),
            Decorrelation = (independentAccepted + localDecorrelation) / steps.Length,
        };
    }

    /// <summary>
    /// The independence moves' part of the two kinds' merits. Their acceptance is squared, because the chains that take
    /// them are mostly those that were in easy places.
    /// </summary>
    private static double Preference(double independenceAcceptance, double localDecorrelation)
    {
        const double LocalWeight = 0.25;
        const double LeastLocalMerit = 0.005;
        double merit = independenceAcceptance * independenceAcceptance;
        return merit / (merit + LocalWeight * localDecorrelation + LeastLocalMerit);
    }
}
