namespace Evidence.Sampling;

/// <summary>
/// Counts the likelihood calls and gradients of one stage. It is scratch, owned by the stage that made it.
/// </summary>
internal sealed class CallCounter(Target target) : IEvaluator
{
    public long Calls { get; private set; }

    /// <summary>The same target, with its calls counted here.</summary>
    public Target Target => target.Through(this);

    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        Calls += values.Count;
        return target.Evaluator.Evaluate(likelihood, values);
    }

    public void CountGradients(long count, bool areUsers)
    {
        Calls += count;
        target.Evaluator.CountGradients(count, areUsers);
    }
}
