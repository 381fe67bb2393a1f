namespace Evidence.Sampling;

/// <summary>Reads a log-likelihood that is NaN as zero likelihood.</summary>
internal sealed class NaNAsZeroEvaluator(IEvaluator inner) : IEvaluator
{
    public double[] Evaluate(Likelihood likelihood, Points values) =>
        Array.ConvertAll(inner.Evaluate(likelihood, values), value =>
            double.IsNaN(value) ? double.NegativeInfinity : value
        );

    public void CountGradients(long count, bool areUsers) => inner.CountGradients(count, areUsers);
}
