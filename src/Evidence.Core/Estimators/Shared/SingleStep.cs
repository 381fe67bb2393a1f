namespace Evidence.Estimators;

/// <summary>A method that does all that is left of its work in one step.</summary>
internal sealed record SingleStep(string Name, Func<Job, Outcome> Work, Outcome? Result = null) : MethodState
{
    public override bool IsDone => Result is not null;

    public override string Stage => Name;

    public override MethodState Step(Job job) => this with { Result = Work(job) };

    public override Outcome Finish(Job job) => Result ?? new(null, []);
}
