namespace Evidence.Estimators;

/// <summary>
/// A method would spend its whole allowance on an improper posterior, so its draws are probed each time its calls have
/// doubled.
/// </summary>
internal sealed record ImproperWatch(MethodState Inner, long NextProbe, Finding? Found = null) : WrappedState(Inner)
{
    public override bool IsDone => Found is not null || Inner.IsDone;

    public static MethodState Around(MethodState state, Model model) =>
        model.Prior.Improper.Count > 0 ? new ImproperWatch(state, InfiniteEvidence.FirstProbe) : state;

    public override MethodState Step(Job job)
    {
        if (job.Spent < NextProbe)
            return this with { Inner = Inner.Step(job) };
        Outcome early = Inner.Finish(job);
        Finding? found = early.Findings.FirstOrDefault(ImproperPosterior.Is)
            ?? ImproperPosterior.AtEndOfRange(job.Target.Model, early);
        if (early.Draws is { } draws)
            found ??= ImproperPosterior.Probe(job.Target, draws, Math.Min(job.Spent / 4, job.Remaining), isEarly: true);
        return new ImproperWatch(Inner, 2 * job.Spent, found);
    }

    public override Outcome Finish(Job job) => Found is null ? Inner.Finish(job) : new(null, [Found]);
}
