namespace Evidence.Estimators;

/// <summary>A method that does all that is left of its work in one step.</summary>
/// <param name="Name">Its stage.</param>
/// <param name="Work">The step.</param>
/// <param name="Before">What is known without it.</param>
internal sealed record SingleStep(string Name, Func<Job, Outcome> Work, Outcome? Before = null) : MethodState
{
    public override bool IsDone => false;

    public override string Stage => Name;

    public override Estimate? Current => Before?.Vouched;

    public override MethodState Step(Job job) => new Finished(Work(job));

    public override Outcome Finish(Job job) => Before?.With(Findings.Unfinished) ?? new(null, []);
}

/// <summary>A step that leads to other states.</summary>
internal sealed record Next(string Name, Func<Job, MethodState> Work) : MethodState
{
    public override bool IsDone => false;

    public override string Stage => Name;

    public override MethodState Step(Job job) => Work(job);

    public override Outcome Finish(Job job) => new(null, []);
}
