namespace Evidence.Estimators;

/// <summary>
/// The step from a search that has been given up to a measurement. Until it is made, the search answers.
/// </summary>
internal sealed record Shortcut(MethodState From, Func<Job, MethodState> Work) : MethodState
{
    public override bool IsDone => false;

    public override string Stage => "measuring";

    public override Estimate? Current => From.Current;

    public override MethodState Step(Job job) => Work(job);

    public override Outcome Finish(Job job) => From.Finish(job);
}
