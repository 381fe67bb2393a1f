namespace Evidence;

public sealed partial record ModelComparison
{
    /// <summary>
    /// The posterior of a value that every model has, such as "rate" or "theta[2]", mixed by the models' probabilities.
    /// </summary>
    /// <exception cref="EvidenceException">A ranked model has no draws of it.</exception>
    public ParameterSummary Average(string name) => AverageOf(name, null);

    /// <summary>The same for a value that some models lack, where it is taken as the one stated, such as 0.</summary>
    /// <exception cref="EvidenceException">No model has it, or a ranked model has no draws.</exception>
    public ParameterSummary Average(string name, double otherwise) =>
        Models.Any(model => model.Result.Posterior?.AllNames.Contains(name) != false)
            ? AverageOf(name, otherwise)
            : throw new EvidenceException($"\"{name}\" cannot be averaged: no model has it.");

    /// <summary>
    /// The same for a quantity, such as a prediction, that is worked out from a model's label and its parameters.
    /// </summary>
    /// <exception cref="EvidenceException">A ranked model has no draws.</exception>
    public ParameterSummary Average(string name, Func<string, Point, double> quantity) =>
        Mix(name, (model, posterior) =>
        {
            Likelihood likelihood = (posterior.Source ?? throw NoDraws(name, model.Label)).Model.Likelihood;
            return
            [
                .. Enumerable
                    .Range(0, posterior.Count)
                    .Select(draw => quantity(model.Label, likelihood.PointAt(posterior.Values, draw))),
            ];
        });

    internal ParameterSummary AverageOf(string name, double? otherwise) =>
        Mix(
            name,
            (model, posterior) => DrawsOf(name, model, posterior, otherwise),
            Models.Select(model => model.Result.Posterior?.CircleOf(name)).FirstOrDefault(circle => circle is not null)
        );

    internal static string HowToState(string name) =>
        "State its value where it is lacking, as in "
        + OptionName.Either($"Average(\"{name}\", 0).", $"--average {name}=0");

    internal static EvidenceException NoSuchValue(string name, string model, IReadOnlyCollection<string> values) =>
        new(
            $"\"{name}\" cannot be averaged: \"{model}\" has no such value. It has: "
                + $"{(values.Count > 0 ? Ranking.Few(values) : "none")}. {HowToState(name)}"
        );

    internal static EvidenceException NoDraws(string name, string model) =>
        new(
            $"\"{name}\" cannot be averaged: \"{model}\" has no posterior draws. "
                + "Give its script in place of a saved result, and use a method that draws, such as auto."
        );

    private static double[] DrawsOf(string name, ComparedModel model, Posterior posterior, double? otherwise)
    {
        if (posterior.AllNames.Contains(name))
            return posterior[name];
        bool hasFailure = model.Result.Findings.Any(Evidence.Diagnostics.Findings.DerivedFailedKind.Matches);
        if (hasFailure && AverageRequest.MayDerive((posterior.Source ?? posterior.Outer!.Source)!.Value.Model, name))
            throw new EvidenceException($"\"{name}\" cannot be averaged: it failed in \"{model.Label}\".");
        return otherwise is double stated
            ? Arrays.Filled(posterior.Count, stated)
            : throw NoSuchValue(name, model.Label, posterior.AllNames);
    }

    private ParameterSummary Mix(string name, Func<ComparedModel, Posterior, double[]> draws, Circle? circle = null)
    {
        List<double> values = [],
            weights = [];
        foreach (ComparedModel model in Models)
        {
            if (model.Probability is not double probability)
                continue;
            Posterior posterior = model.Result.Posterior is { Count: > 0 } drawn
                ? drawn
                : throw NoDraws(name, model.Label);
            values.AddRange(draws(model, posterior));
            weights.AddRange(posterior.Weights.Select(weight => probability * weight));
        }
        double[] mixed = [.. weights];
        return values.Count > 0
            ? ParameterSummary.OfFinite(name, circle?.Unwrapped([.. values], mixed) ?? [.. values], mixed)
            : throw new EvidenceException($"\"{name}\" cannot be averaged: every model failed.");
    }
}
