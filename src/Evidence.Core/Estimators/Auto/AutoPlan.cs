namespace Evidence.Estimators;

/// <summary>What is fixed for one run of the default method.</summary>
/// <param name="Effort">The multiplier of the search.</param>
internal sealed record AutoPlan(double Effort)
{
    /// <summary>
    /// A surrogate's arithmetic takes some seconds, which a run repays if a call takes this many multiplications.
    /// </summary>
    private const double DearCall = 2e6;

    /// <summary>In more dimensions, the calls of a search are too few to learn from.</summary>
    private const int MostLearnt = 60;

    /// <summary>
    /// A usual run takes this many calls for each dimension and one, without a surrogate and with one.
    /// </summary>
    private const double PlainCalls = 8000,
        LearningCalls = 2000;

    /// <summary>With a surrogate, populations and climbs are this fraction of the usual.</summary>
    private const double LearningFraction = 0.25;

    /// <summary>The fewest particles for each dimension and one, from which a surrogate's shape can be told.</summary>
    private const int FewestParticles = 14;

    /// <summary>The least fraction of the usual draws that leaves the error and the checks sound.</summary>
    private const double LeastChecking = 0.25;

    /// <summary>Whether it learns a surrogate, to spare calls at the cost of arithmetic.</summary>
    public bool Learns { get; init; }

    /// <summary>Whether a limit on calls has lowered the effort.</summary>
    public bool IsBudgeted { get; init; }

    /// <summary>The fraction of the usual draws that a measurement and its checks must have.</summary>
    public double Checking { get; init; } = 1;

    /// <summary>The multiplier of the populations and the climbs.</summary>
    public double Sampling => Learns ? LearningFraction * Effort : Effort;

    /// <summary>Whether the model's gradient has been checked, and so may steer.</summary>
    public bool HasGradient { get; init; }

    /// <summary>What takes the fitted proposal, in place of the measurement.</summary>
    public Func<FrozenProposal, Job, MethodState>? UseProposal { get; init; }

    /// <summary>The plan for a job. It reads only the model and the options, so a seed gives the same bits.</summary>
    public static AutoPlan For(Job job, Auto options)
    {
        (Model model, int dimension) = (job.Target.Model, job.Target.Dimension);
        double callsEach = (job.IsBudget ? job.Remaining : double.PositiveInfinity) / (dimension + 1);
        // A joint density comes from compiled code.
        bool isDear = (model.Likelihood.IsExternal && model.Parts.Joint is null) || model.Likelihood.Cost > DearCall;
        bool learns = options.Surrogate
            ?? (dimension <= MostLearnt && (isDear || callsEach < options.Effort * PlainCalls));
        double effort = Math.Clamp(callsEach / (learns ? LearningCalls : PlainCalls), Auto.LeastEffort, options.Effort);
        double precision = learns ? Math.Pow(SearchPlan.LoosestTolerance / job.Tolerance, 2) : 1;
        return new(effort)
        {
            Learns = learns,
            IsBudgeted = effort < options.Effort,
            Checking = effort < Auto.ReducedEffort ? LeastChecking : Math.Clamp(precision, LeastChecking, 1),
        };
    }

    /// <summary>The effective size of a tempering run.</summary>
    public double SizeFor(int dimension) =>
        Math.Max(Sampling * TemperingSettings.SizeFor(dimension), Learns ? FewestParticles * (dimension + 1) : 0);

    /// <summary>The clues that a search could not follow to their end, and what a low effort gave up.</summary>
    public Finding[] FindingsOf(SearchRecord search, JointPrior prior) =>
        [
            .. MissedModes.Unfinished(search, prior),
            .. Effort < 1 ? [Findings.LowEffort(Effort, Effort < Auto.ReducedEffort)] : Array.Empty<Finding>(),
        ];
}
