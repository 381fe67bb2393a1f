namespace Evidence.Estimators;

/// <summary>One step, which leads to other states.</summary>
/// <param name="Name">Its stage.</param>
/// <param name="Work">The step.</param>
/// <param name="Before">What is known without it.</param>
internal sealed record Next(string Name, Func<Job, MethodState> Work, Outcome? Before = null) : MethodState
{
    public override bool IsDone => false;

    public override string Stage => Name;

    public override Estimate? Current => Before?.Vouched;

    public override MethodState Step(Job job) => Work(job);

    public override Outcome Finish(Job job) => Before?.With(Findings.Unfinished) ?? new(null, []);
}
