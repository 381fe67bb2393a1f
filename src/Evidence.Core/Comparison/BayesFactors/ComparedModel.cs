namespace Evidence;

/// <summary>
/// One model's place in a comparison. Its numbers are null if it failed, and its errors are null if a method gave none.
/// </summary>
public sealed record ComparedModel
{
    internal ComparedModel(string label, EvidenceResult result) => (Label, Result) = (label, result);

    /// <summary>The model's name, followed by its place among those given if another has the same name.</summary>
    public string Label { get; }

    /// <summary>The model's own evidence.</summary>
    public EvidenceResult Result { get; }

    /// <summary>
    /// ln of the Bayes factor against the baseline, or without one against the model that the data favour most.
    /// </summary>
    public double? LogBayesFactor { get; internal init; }

    /// <summary>The standard error of that ln Bayes factor, from both models' errors.</summary>
    public double? LogBayesFactorError { get; internal init; }

    /// <summary>The model's probability before the data.</summary>
    public double PriorProbability { get; internal init; }

    /// <summary>The model's probability after the data, supposing that one of the ranked models is right.</summary>
    public double? Probability { get; internal init; }

    /// <summary>The standard error of that probability, to first order.</summary>
    public double? ProbabilityError { get; internal init; }

    internal Score? Score { get; init; }

    /// <summary>
    /// ln of the posterior probability, but for a constant. It orders models whose probabilities round to zero.
    /// </summary>
    internal double LogWeight => Score is null ? double.NegativeInfinity : Score.Value + Math.Log(PriorProbability);

    /// <summary>The label, the ln Bayes factor, the probability and the verdict.</summary>
    public override string ToString() =>
        (LogBayesFactor, Probability) is (double factor, double probability)
            ? $"{Label}: ln BF = {Format.Difference(factor, LogBayesFactorError)}, "
                + $"probability {Format.Number(probability, "G3")}, {Result.Verdict.Word()}"
            : $"{Label}: no Bayes factor, {Result.Verdict.Word()}";
}
