using Evidence.Stages;

namespace Evidence;

public sealed partial record ModelComparison
{
    /// <summary>The posterior of a value that every model has, such as "rate" or "theta[2]", mixed by the models' probabilities.</summary>
    /// <exception cref="EvidenceException">A ranked model has no draws of it.</exception>
    public ParameterSummary Average(string name) => Mix(name, (model, posterior) => posterior.Names.Contains(name)
        ? posterior[name]
        : throw new EvidenceException($"\"{name}\" cannot be averaged: \"{model.Label}\" has no such value. It has: {Format.Names(posterior.Names)}."));

    /// <summary>The same for a quantity, such as a prediction, that is worked out from a model's label and its parameters.</summary>
    /// <exception cref="EvidenceException">A ranked model has no draws.</exception>
    public ParameterSummary Average(string name, Func<string, Point, double> quantity) => Mix(name, (model, posterior) =>
    {
        Likelihood likelihood = (posterior.Source ?? throw NoDraws(name, model)).Model.Likelihood;
        return [.. Enumerable.Range(0, posterior.Count).Select(draw => quantity(model.Label, likelihood.PointAt(posterior.Values, draw)))];
    });

    private static EvidenceException NoDraws(string name, ComparedModel model) =>
        new($"\"{name}\" cannot be averaged: \"{model.Label}\" has no posterior draws. Give its script in place of a saved result, and use a method that draws, such as auto.");

    private ParameterSummary Mix(string name, Func<ComparedModel, Posterior, double[]> draws)
    {
        List<double> values = [], shares = [];
        foreach (ComparedModel model in Models)
        {
            if (model.Probability is not double probability) continue;
            Posterior posterior = model.Result.Posterior is { Count: > 0 } drawn ? drawn : throw NoDraws(name, model);
            values.AddRange(draws(model, posterior));
            foreach (double share in posterior.Shares) shares.Add(probability * share);
        }
        return values.Count > 0 ? ParameterSummary.Of(name, [.. values], [.. shares]) : throw new EvidenceException($"\"{name}\" cannot be averaged: every model failed.");
    }
}
