namespace Evidence.Estimators;

/// <summary>A state that adds something to another method's steps, and reports that method's progress.</summary>
internal abstract record WrappedState(MethodState Inner) : MethodState
{
    public override bool IsDone => Inner.IsDone;

    public override string Stage => Inner.Stage;

    public override Estimate? Current => Inner.Current;

    public override long? CallsLeft(Job job) => Inner.CallsLeft(job);

    public override MethodState? Hurried(Job job) => Inner.Hurried(job) is { } next ? this with { Inner = next } : null;
}
