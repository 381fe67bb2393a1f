namespace Evidence.Comparison;

/// <summary>A model's standing, such as ln Z: the difference of two scores is a ln Bayes factor.</summary>
/// <param name="Value">The score.</param>
/// <param name="Error">The error that is this model's alone; null if it is unknown.</param>
/// <param name="Common">What each of some independent errors of unit size adds. They are the same errors for every
/// model, such as the choice of training sets.</param>
internal sealed record Score(double Value, double? Error, double[] Common)
{
    public static Score? Of(EvidenceResult result) =>
        result.LogEvidence is double value ? new(value, result.StandardError, []) : null;

    /// <summary>ln of the ratio of two evidences from independent runs.</summary>
    public static Score? Ratio(EvidenceResult above, EvidenceResult below) =>
        above.LogEvidence - below.LogEvidence is double value
            ? new(value, Errors.Combine(above.StandardError, below.StandardError), [])
            : null;

    /// <summary>To first order, the error of a function of the scores, given its derivative in each.</summary>
    public static double? ErrorOf(IReadOnlyList<Score?> scores, Func<int, double> derivativeIn)
    {
        double? variance = 0;
        double[] common = new double[scores.First(score => score is not null)!.Common.Length];
        for (int i = 0; i < scores.Count; i++)
        {
            if (scores[i] is not { } score)
                continue;
            double derivative = derivativeIn(i);
            variance += derivative * derivative * score.Error * score.Error;
            Simd.AddScaled(common, derivative, score.Common);
        }
        return Errors.Root(variance + Simd.Dot(common, common));
    }

    public Estimate Over(Score other) =>
        ReferenceEquals(this, other)
            ? new(0, Error is null ? null : 0)
            : new(
                Value - other.Value,
                Errors.Combine(Error, other.Error, Math.Sqrt(Simd.SquaredDistance(Common, other.Common)))
            );
}

/// <summary>The score of each model, null where it has none, with what was noticed and how they were made.</summary>
internal sealed record Scoring(IReadOnlyList<Score?> Scores, IReadOnlyList<Finding> Findings, BayesFactor BayesFactor)
{
    /// <summary>The likelihood calls beyond those of the models' own results.</summary>
    public long ExtraEvaluations { get; init; }

    public static Scoring Plain(IReadOnlyList<EvidenceResult> results) =>
        new([.. results.Select(Score.Of)], [], new BayesFactor.Plain());
}
