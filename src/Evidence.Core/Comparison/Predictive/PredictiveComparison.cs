namespace Evidence;

/// <summary>Models ranked by their leave-one-out scores.</summary>
[TypeFormatterSource]
public sealed record PredictiveComparison
{
    private PredictiveComparison(PredictiveDifference[] models) =>
        (Models, Ranked) = (models, [.. models.OrderByDescending(model => model.Result.ElpdLoo?.Value)]);

    /// <summary>The models in the order given.</summary>
    public IReadOnlyList<PredictiveDifference> Models { get; }

    /// <summary>The models from the best predictor to the worst, then any without a score.</summary>
    public IReadOnlyList<PredictiveDifference> Ranked { get; }

    /// <summary>The worst verdict of the models.</summary>
    public Verdict Verdict => Models.Max(model => model.Result.Verdict);

    /// <summary>The decision, in one plain sentence.</summary>
    public string Conclusion
    {
        get
        {
            if (Ranked is not [{ } first, { ElpdLooDifference: { } gap } second, ..])
                return "There is no conclusion, because fewer than two models have a leave-one-out score.";
            Estimate lead = new(Math.Abs(gap.Value), gap.StandardError);
            string size = $"leave-one-out ELPD {lead.ToThreeDecimals()} higher";
            string claim =
                -gap.Value > 2 * gap.StandardError
                    ? $"\"{first.Label}\" predicts better than \"{second.Label}\" ({size})"
                    : $"The error is too large to tell whether \"{first.Label}\" predicts better than "
                        + $"\"{second.Label}\" ({size})";
            return claim + (Verdict >= Verdict.Suspect ? ", and a check failed, so do not rely on this." : ".");
        }
    }

    /// <summary>Compares results for the same observations, in the same order.</summary>
    /// <exception cref="EvidenceException">
    /// There are fewer than two, or their numbers of observations differ.
    /// </exception>
    public static PredictiveComparison Of(IEnumerable<PredictiveResult> results)
    {
        PredictiveResult[] all = [.. results];
        if (all.Length < 2)
            throw new EvidenceException($"A comparison needs at least two models, but has {all.Length}.");
        PredictiveResult best = all.MaxBy(result => result.ElpdLoo?.Value)!;
        RequireSameCount(all.Select(result => (result.Model, result.Pointwise.Count)));
        if (SameData.Check([.. all.Select(result => result.Fit).OfType<EvidenceResult>()]) is { } different)
            all = Array.ConvertAll(all, result => result with { Findings = [.. result.Findings, different] });
        string[] labels = Ranking.Labels(Array.ConvertAll(all, result => result.Model));
        return new([.. labels.Zip(all, Difference)]);

        PredictiveDifference Difference(string label, PredictiveResult result) =>
            new(label, result)
            {
                ElpdLooDifference = Gap(result, score => score.ElpdLoo),
                ElpdWaicDifference = Gap(result, score => score.ElpdWaic),
            };

        PredictiveScore? Gap(PredictiveResult result, Func<ObservationScore, double> of) =>
            PredictiveScore.Of(result.Pointwise.Zip(best.Pointwise), pair => of(pair.First) - of(pair.Second));
    }

    /// <summary>A line for each model from the best predictor down, then the conclusion.</summary>
    public override string ToString() => $"{string.Join('\n', Ranked)}\n{Conclusion}";

    /// <summary>Models with no terms are passed over.</summary>
    internal static void RequireSameCount(IEnumerable<(string Name, int Count)> models)
    {
        if (
            models.Where(model => model.Count > 0).DistinctBy(model => model.Count).ToArray()
            is [{ } first, { } second, ..]
        )
            throw new EvidenceException(
                $"\"{first.Name}\" has {first.Count} observations, but \"{second.Name}\" has {second.Count}. "
                    + "Scores can be compared only on the same data."
            );
    }
}
