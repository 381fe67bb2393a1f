namespace Evidence.Estimators;

/// <summary>
/// A run of a method between two steps. States are immutable, so a step that is interrupted leaves the one before it
/// whole, and <see cref="Finish"/> must give an honest outcome from any of them.
/// </summary>
internal abstract record MethodState
{
    public abstract bool IsDone { get; }

    /// <summary>What the next step does, in a word or two for the progress line.</summary>
    public abstract string Stage { get; }

    /// <summary>The estimate so far, if there is one, with an error only if that holds. It must be cheap.</summary>
    public virtual Estimate? Current => null;

    /// <summary>A guess at the likelihood calls still needed, if one can be made.</summary>
    public virtual long? CallsLeft(Job job) => null;

    /// <summary>
    /// Where to go instead of searching on, when time or calls are running out; null if there is no shorter way to an
    /// estimate. It must be cheap, and leave its work to that state's step.
    /// </summary>
    public virtual MethodState? Hurried(Job job) => null;

    /// <summary>
    /// Steps a run within another stage, until it is done or has passed its limit, and gives its last state.
    /// </summary>
    public static MethodState RunToEnd(Job job, Func<Job, MethodState> start)
    {
        CallCounter counter = new(job.Target);
        Job counted = job with { Target = counter.Target };
        MethodState state = start(counted);
        while (!state.IsDone && counter.Calls <= job.Remaining)
            state = state.Step(counted with { Spent = job.Spent + counter.Calls });
        return state;
    }

    public abstract MethodState Step(Job job);

    /// <summary>Calls no likelihood.</summary>
    public abstract Outcome Finish(Job job);
}
