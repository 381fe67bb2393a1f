namespace Evidence.Estimators;

/// <summary>
/// The first step of the default method on a model that may have latent values. It ends with their integral, or else
/// goes on to sample the whole model.
/// </summary>
/// <param name="Whole">The run on the whole model.</param>
/// <param name="Found">The integral, once there is one that serves.</param>
internal sealed record Structuring(Func<Job, MethodState> Whole, ReducedModel? Found = null) : MethodState
{
    /// <summary>
    /// Where a probability rounds to 0 or 1, a graph and its code round differently. A graph that differs at more of
    /// the prior than this is not worth a run.
    /// </summary>
    private const double MostDiffering = 0.25;

    public override bool IsDone => Found is not null;

    public override string Stage => "finding structure";

    /// <summary>The user's own function is called at draws of the prior, so its faults show as in any run.</summary>
    public override MethodState Step(Job job)
    {
        if (ReducedModel.Of(job.Target.Model) is not { } reduced)
            return Whole(job);
        Population draws = Sample.FromPrior(job.Key.Split("structure"), job.Target, GraphCheck.Calls(job)).Positive();
        double[] traced = reduced.LogLikelihoods(job.Target.ToValues(draws.Points), job.Target.Scheduler);
        int differing = GraphCheck.CountDiffering(draws, GraphCheck.AsTarget(job.Target, draws.Points, traced));
        return differing <= MostDiffering * draws.Count ? this with { Found = reduced } : Whole(job);
    }

    public override Outcome Finish(Job job) => new(null, []);
}
