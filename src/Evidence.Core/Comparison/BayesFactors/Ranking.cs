namespace Evidence.Comparison;

/// <summary>From scores to Bayes factors and probabilities, with their errors.</summary>
internal static class Ranking
{
    /// <summary>The names that fit a sentence.</summary>
    private const int MostNamed = 5;

    public static ComparedModel[] Place(
        IReadOnlyList<EvidenceResult> results,
        IReadOnlyList<Score?> scores,
        ComparisonOptions options
    )
    {
        IReadOnlyList<double>? priorWeights = options.PriorProbabilities;
        double[] priors = LogSpace.Normalize(
            priorWeights is null ? new double[results.Count] : [.. priorWeights.Select(weight => Math.Log(weight))]
        );
        double[] probabilities = LogSpace.Normalize([
            .. scores.Select((score, i) => score is null ? double.NegativeInfinity : score.Value + Math.Log(priors[i])),
        ]);
        string[] labels = Labels([.. results.Select(result => result.Model)]);
        Score? reference = scores.Where((_, i) => labels[i] == options.Baseline).FirstOrDefault()
            ?? scores.MaxBy(score => score?.Value);
        return [.. results.Select(Placed)];

        ComparedModel Placed(EvidenceResult result, int i)
        {
            Estimate? factor = scores[i]?.Over(reference!);
            return new(labels[i], result)
            {
                Score = scores[i],
                LogBayesFactor = factor?.LogValue,
                LogBayesFactorError = factor?.StandardError,
                PriorProbability = priors[i],
                Probability = factor is null ? null : probabilities[i],
                ProbabilityError = factor is null ? null : ProbabilityError(i, scores, probabilities),
            };
        }
    }

    /// <summary>Names made distinct by their places.</summary>
    public static string[] Labels(string[] names) =>
        [.. names.Select((name, i) => names.AsSpan().Count(name) > 1 ? $"{name} #{i + 1}" : name)];

    /// <summary>Whether the order of two models is within two standard errors of being the other way round.</summary>
    public static bool AreTooClose(ComparedModel first, ComparedModel second) =>
        first.Score is { } above
        && second.Score is { } below
        && first.LogWeight - second.LogWeight <= 2 * (above.Over(below).StandardError ?? 0);

    public static IEnumerable<Finding> Check(IReadOnlyList<ComparedModel> ranked)
    {
        string[] failed = [.. ranked.Where(model => model.Score is null).Select(model => model.Label)];
        if (failed.Length > 0 && failed.Length < ranked.Count)
            yield return Findings.ModelFailed.Saying(
                $"There is no number for {Few(failed)}, so the probabilities are among the other models only."
            );

        int[] close = Arrays.Where(ranked.Count - 1, i => AreTooClose(ranked[i], ranked[i + 1]));
        string likewise =
            close.Length > 1 ? $", and likewise for {close.Length - 1} more of the neighbours in the ranking" : "";
        if (close is [int first, ..])
            yield return Findings.TooCloseToRank.Saying(
                $"The error is too large to rank \"{ranked[first].Label}\" against \"{ranked[first + 1].Label}\""
                    + $"{likewise}."
            );

        if (SameData.Check([.. ranked.Select(model => model.Result)]) is { } different)
            yield return different;
    }

    /// <summary>The first few of what may be hundreds of names.</summary>
    public static string Few(IReadOnlyCollection<string> names) => Format.Names(names, MostNamed);

    /// <summary>∂pᵢ/∂sⱼ = pᵢ(δᵢⱼ − pⱼ).</summary>
    private static double? ProbabilityError(int index, IReadOnlyList<Score?> scores, double[] probabilities) =>
        probabilities[index] * Score.ErrorOf(scores, other => (other == index ? 1 : 0) - probabilities[other]);
}
