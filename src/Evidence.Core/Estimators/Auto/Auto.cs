namespace Evidence.Estimators;

/// <summary>
/// The default method. It searches by tempering and by climbing until nothing new turns up, fits a proposal, measures
/// by importance sampling with fresh draws, and checks the result, refitting the proposal or annealing from it as
/// needed.
/// </summary>
public sealed record Auto : Method
{
    /// <summary>Below this effort the search is not repeated, and the measurement is shorter.</summary>
    internal const double ReducedEffort = 0.5;

    internal const double LeastEffort = 0.1;

    private const double MostEffort = 1000;

    /// <summary>Some minutes of a cheap likelihood, for each unit of effort.</summary>
    private const double CallsPerEffort = 30_000_000;

    /// <summary>
    /// How hard to search for modes, from 0.1 to 1000. It multiplies the populations, the climbs and the scans, and so
    /// the cost. Values below 1 are for slow likelihoods with one mode.
    /// </summary>
    public double Effort { get; init; } = 1;

    /// <summary>
    /// Whether to learn a surrogate of the likelihood, which spares most of the calls at the cost of some seconds of
    /// arithmetic. By default it does for a likelihood in another process, and under a tight limit on calls.
    /// </summary>
    public bool? Surrogate { get; init; }

    /// <summary>False samples the whole model, as for one whose code cannot be traced.</summary>
    internal bool Integrates { get; init; } = true;

    internal override MethodDescription Description =>
        new(
            "auto",
            "Default",
            "any model",
            "Always, unless you have a reason to use another.",
            (long)(CallsPerEffort * Effort)
        );

    /// <summary>
    /// The importance-sampling proposal that this method fits to a target, after its search for modes and its refits.
    /// <see cref="Sample.From"/> gives zero likelihood to the few draws that fall beyond the bounds of a prior.
    /// </summary>
    /// <exception cref="EvidenceException">The likelihood failed, or was zero at every point tried.</exception>
    public Density Proposal(RandomKey key, Target target)
    {
        if (target.Dimension == 0)
            throw new EvidenceException($"The model \"{target.Model.Name}\" has no parameters to sample.");
        Job job = new(key, target, Tolerance: 1, Description.DefaultCap);
        return
            MethodState.RunToEnd(job, job => FitProposal(job, (proposal, _) => new Fitted(proposal.Sampler)))
                is Fitted fitted
            ? new BoxedDensity(fitted.Sampler.Proposal, fitted.Sampler.Target.Box)
            : throw new EvidenceException(
                $"No proposal could be fitted to \"{target.Model.Name}\". Estimate its evidence to see why."
            );
    }

    internal override MethodState Start(Job job) => Start(job, Plan(job));

    /// <summary>The steps up to a proposal that passes its checks, or the best that refitting gives.</summary>
    internal MethodState FitProposal(Job job, Func<FrozenProposal, Job, MethodState> then) =>
        Start(job, Plan(job) with { UseProposal = then });

    private MethodState Start(Job job, AutoPlan plan) =>
        job.Target.Dimension < Target.LeastDimensionForGradient
            ? new AutoLoop(new MixtureRegions(plan))
            : new Next("differentiating", now => Differentiated(now, plan));

    /// <summary>Hamiltonian chains if there is a gradient and it passes its check, and else a mixture.</summary>
    private MethodState Differentiated(Job job, AutoPlan plan)
    {
        RandomKey key = job.Key.Split("hamiltonian");
        AutoLoop mixture = new(new MixtureRegions(plan));
        if (ModelGradient.Of(job.Target.Model, out string? obstacle) is null)
            return new WithoutGradient(mixture, obstacle!);
        if (WarmUp.Starts(key.Split(0), job.Target, plan.Effort) is not { } starts)
            return mixture;
        Points best = NearestBetter.Best(starts, starts.Count / 2).Points;
        if (job.Target.GradientObstacle(key.Split(1), best) is string disagreement)
            return new WithoutGradient(mixture, disagreement);
        Target target = job.Target.WithGradient();
        // A gradient spares more calls than a surrogate would, so a budget is shared out again.
        AutoPlan steered = AutoPlan.For(job, this with { Surrogate = false }) with
        {
            HasGradient = true,
            UseProposal = plan.UseProposal,
        };
        // A proposal for use elsewhere must cover every image.
        int[][] signs = plan.UseProposal is null ? FreeSigns.Find(key.Split(2), target) : [];
        return new AutoLoop(new HamiltonianRegions(steered, WarmUp.From(target, starts, signs)));
    }

    private AutoPlan Plan(Job job) =>
        Effort is >= LeastEffort and <= MostEffort
            ? AutoPlan.For(job, this)
            : throw new EvidenceException(
                $"The effort must be from {Format.Number(LeastEffort)} to {MostEffort}, but is {Format.Number(Effort)}."
            );

    private sealed record Fitted(ImportanceSampler Sampler) : Finished(new Outcome(null, []));
}
