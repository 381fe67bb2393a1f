namespace Evidence;

/// <summary>Models ranked by their leave-one-out scores.</summary>
[TypeFormatterSource]
public sealed record PredictiveComparison
{
    private PredictiveComparison(PredictiveDifference[] models) =>
        (Models, Ranked) = (models, [.. models.OrderByDescending(model => model.Result.Loo?.Value)]);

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
            if (Ranked is not [{ } first, { Loo: { } gap } second, ..])
                return "There is no conclusion, because fewer than two models have a leave-one-out score.";
            string size = $"leave-one-out ELPD {Conclusions.WithError(new(Math.Abs(gap.Value), gap.StandardError))} higher";
            string claim = -gap.Value > 2 * gap.StandardError
                ? $"\"{first.Label}\" predicts better than \"{second.Label}\" ({size})"
                : $"The error is too large to tell whether \"{first.Label}\" predicts better than \"{second.Label}\" ({size})";
            return claim + (Verdict >= Verdict.Suspect ? ", and a check failed, so do not rely on this." : ".");
        }
    }

    /// <summary>Compares results for the same observations, in the same order.</summary>
    /// <exception cref="EvidenceException">There are fewer than two, or their numbers of observations differ.</exception>
    public static PredictiveComparison Of(IEnumerable<PredictiveResult> results)
    {
        PredictiveResult[] all = [.. results];
        if (all.Length < 2) throw new EvidenceException($"A comparison needs at least two models, but has {all.Length}.");
        PredictiveResult best = all.MaxBy(result => result.Loo?.Value)!;
        RequireSameCount(all.Select(result => (result.Model, result.Pointwise.Count)));
        string[] labels = Ranking.Labels(Array.ConvertAll(all, result => result.Model));
        return new([.. all.Select((result, i) => new PredictiveDifference(labels[i], result)
        {
            Loo = PredictiveScore.Of(result.Pointwise.Zip(best.Pointwise), pair => pair.First.Loo - pair.Second.Loo),
            Waic = PredictiveScore.Of(result.Pointwise.Zip(best.Pointwise), pair => pair.First.Waic - pair.Second.Waic),
        })]);
    }

    /// <summary>Models with no terms are passed over.</summary>
    internal static void RequireSameCount(IEnumerable<(string Name, int Count)> models)
    {
        if (models.Where(model => model.Count > 0).DistinctBy(model => model.Count).ToArray() is [{ } first, { } second, ..])
            throw new EvidenceException(
                $"\"{first.Name}\" has {first.Count} observations, but \"{second.Name}\" has {second.Count}. Scores can be compared "
                + "only on the same data.");
    }
}

/// <summary>
/// One model's scores less those of the model with the best leave-one-out score. The errors come from the differences at each
/// observation.
/// </summary>
public sealed record PredictiveDifference
{
    internal PredictiveDifference(string label, PredictiveResult result) => (Label, Result) = (label, result);

    /// <summary>The model's name, followed by its place among those given if another has the same name.</summary>
    public string Label { get; }

    /// <summary>The model's own scores.</summary>
    public PredictiveResult Result { get; }

    /// <summary>The difference in leave-one-out ELPD, so at most 0.</summary>
    public PredictiveScore? Loo { get; internal init; }

    /// <summary>The difference in ELPD by WAIC.</summary>
    public PredictiveScore? Waic { get; internal init; }
}
