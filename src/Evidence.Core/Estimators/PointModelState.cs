namespace Evidence.Estimators;

/// <summary>
/// A model with no parameters, such as a point null hypothesis: Z is its likelihood, whatever the method.
/// </summary>
internal sealed record PointModelState(Population? Only = null) : MethodState
{
    public override bool IsDone => Only is not null;

    public override string Stage => "measuring";

    public override MethodState Step(Job job) => new PointModelState(job.Target.Evaluate(new Points(1, 0)));

    public override Outcome Finish(Job job) =>
        new(Only is null ? null : new Estimate(Only.LogLikelihoods[0], 0), []) { Draws = Only };
}
