namespace Evidence.Estimators;

/// <summary>A run that had to do without a gradient. It says what stood in the way, where that mattered.</summary>
internal sealed record WithoutGradient(MethodState Inner, string Obstacle) : WrappedState(Inner)
{
    /// <summary>A run that finishes in fewer calls than this had little to gain.</summary>
    private const long ManyCalls = 1_000_000;

    public override MethodState Step(Job job) => this with { Inner = Inner.Step(job) };

    public override Outcome Finish(Job job)
    {
        Outcome outcome = Inner.Finish(job);
        bool wasSupplied = job.Target.Model.Parts.Gradient is not null;
        bool mattered = wasSupplied || job.Spent > ManyCalls || Finding.Worst(outcome.Findings) != Verdict.Reliable;
        return mattered ? outcome.With(Findings.NoGradient(Obstacle)) : outcome;
    }
}
