namespace Evidence;

/// <summary>The evidence for the models that have a parameter, taken together, over those that lack it.</summary>
public sealed record ParameterInclusion
{
    private ParameterInclusion(string name) => Name = name;

    /// <summary>The name of the parameter, or of a formula's term.</summary>
    public string Name { get; }

    /// <summary>The total probability of the models that have it, before the data.</summary>
    public double PriorProbability { get; private init; }

    /// <summary>The same after the data.</summary>
    public double Probability { get; private init; }

    /// <summary>The standard error of that probability, to first order; null if a method gave none.</summary>
    public double? ProbabilityError => Probability * (1 - Probability) * LogBayesFactorError;

    /// <summary>ln of its posterior odds over its prior odds.</summary>
    public double LogBayesFactor { get; private init; }

    /// <summary>The standard error of that ln Bayes factor; null if a method gave none.</summary>
    public double? LogBayesFactorError { get; private init; }

    /// <summary>The name, the probability and the ln Bayes factor.</summary>
    public override string ToString() =>
        $"{Name}: probability {Format.Number(Probability, "G3")}, "
        + $"ln BF = {Format.WithError(LogBayesFactor, LogBayesFactorError)}";

    /// <summary>
    /// A result from another tool's draws, with no model, lists no priors. So does a point hypothesis, which is exact.
    /// </summary>
    internal static void RequireParameters(IEnumerable<EvidenceResult> results)
    {
        if (results.FirstOrDefault(result => result is { Priors.Count: 0, Estimate.StandardError: not 0 }) is { } bare)
            throw new EvidenceException(
                $"Inclusion probabilities need each model's parameters, but the result of \"{bare.Model}\" does not "
                    + "record them."
            );
    }

    /// <summary>In order of first appearance. Models that failed are left out of the prior odds too.</summary>
    internal static ParameterInclusion[] Among(IEnumerable<ComparedModel> all)
    {
        ComparedModel[] models = [.. all.Where(model => model.Score is not null)];
        RequireParameters(models.Select(model => model.Result));
        bool isByTerm = Array.TrueForAll(models, model => model.Result.Description is not null);
        string[][] free = Array.ConvertAll(models, model =>
            isByTerm
                ? [.. model.Result.Description!.Terms]
                : model
                    .Result.Priors.Where(prior => PriorWords.IsFree(prior.Value))
                    .Select(prior => prior.Key)
                    .ToArray()
        );
        return
        [
            .. from name in free.SelectMany(names => names).Distinct()
            let has = Array.ConvertAll(free, names => names.Contains(name))
            where has.Contains(false)
            select Of(name, models, has),
        ];
    }

    private static ParameterInclusion Of(string name, ComparedModel[] models, bool[] has)
    {
        double LogTotal(bool side, Func<ComparedModel, double> logWeight) =>
            LogSpace.Sum([.. models.Where((_, i) => has[i] == side).Select(logWeight)]);
        static double LogPrior(ComparedModel model) => Math.Log(model.PriorProbability);
        static double Logistic(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

        double with = LogTotal(true, model => model.LogWeight),
            without = LogTotal(false, model => model.LogWeight),
            priorOdds = LogTotal(true, LogPrior) - LogTotal(false, LogPrior);
        return new(name)
        {
            PriorProbability = Logistic(priorOdds),
            Probability = Logistic(with - without),
            LogBayesFactor = with - without - priorOdds,

            // The log odds move with a model's score by its share of its own side.
            LogBayesFactorError = Score.ErrorOf(Array.ConvertAll(models, model => model.Score), i =>
                has[i] ? Math.Exp(models[i].LogWeight - with) : -Math.Exp(models[i].LogWeight - without)
            ),
        };
    }
}
