namespace Evidence.Sampling;

/// <summary>
/// The one seam through which likelihoods are called: serially, on threads, over MPI or from a checkpoint.
/// </summary>
internal interface IEvaluator
{
    /// <summary>The log-likelihood at each point, which is on the user's scale, in a new array.</summary>
    double[] Evaluate(Likelihood likelihood, Points values);

    /// <summary>Told of gradients before they are taken, and whether they are calls of the user's own code.</summary>
    void CountGradients(long count, bool areUsers) { }
}

/// <summary>Calls the likelihood on the calling thread.</summary>
internal sealed class SerialEvaluator : IEvaluator
{
    public static readonly SerialEvaluator Instance = new();

    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        double[] results = new double[values.Count];
        likelihood.Evaluate(values, 0, results);
        return results;
    }
}
